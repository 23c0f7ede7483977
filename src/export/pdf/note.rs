//! Drawing a note: its text in Helvetica, which every reader has, or else an icon that opens it.

use std::io::{self, Write};

use pdf_writer::{Dict, Name};

use super::appearance::edges;
use super::font;
use crate::geometry::Rect;

/// In points. The largest that fits is taken.
const SIZES: [f32; 6] = [12.0, 10.0, 8.0, 7.0, 6.0, 5.0];
const LEADING: f32 = 1.2;
/// Helvetica is this much wider than the invisible font's letters, with a little to spare.
const WIDTH_FACTOR: f32 = 1.2;
/// What Windows-1252 has from 0x80 on, where it differs from Latin-1.
const BEYOND_LATIN_1: &str = "€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ";

pub(super) struct NoteLayout {
    bounds: Rect,
    /// In pixels.
    pub(super) size: f32,
    lines: Vec<Vec<u8>>,
}

impl NoteLayout {
    /// `None` if the font lacks a character, or the box is too small.
    pub(super) fn new(text: &str, bounds: Rect, dpi: f32) -> Option<Self> {
        let text: Vec<u8> = text.chars().map(code).collect::<Option<_>>()?;
        SIZES.into_iter().find_map(|points| {
            let size = points * dpi / 72.0;
            let lines = wrap(&text, bounds.width() as f32 / size - 0.4)?;
            (lines.len() as f32 * LEADING * size <= bounds.height() as f32).then_some(Self { bounds, size, lines })
        })
    }

    pub(super) fn draw(&self, operators: &mut Vec<u8>, [red, green, blue]: [f32; 3]) -> io::Result<()> {
        let ([left, top, ..], size) = (edges(self.bounds), self.size);
        let (x, y, leading) = (left + 0.2 * size, top + 0.25 * size, LEADING * size);
        write!(operators, "BT/Helv {size:.1} Tf {red} {green} {blue} rg {leading:.1} TL {x:.1} {y:.1} Td")?;
        for line in &self.lines {
            write!(operators, "<{}>'", line.iter().map(|byte| format!("{byte:02X}")).collect::<String>())?;
        }
        writeln!(operators, " ET")
    }
}

fn code(character: char) -> Option<u8> {
    match character {
        '\n' | ' '..='~' | '\u{a0}'..='\u{ff}' => Some(character as u8),
        _ if character.is_control() => Some(b' '),
        _ => BEYOND_LATIN_1.chars().position(|known| known == character).map(|index| 0x80 + index as u8),
    }
}

/// `width` is in ems. `None` if a word is longer.
fn wrap(text: &[u8], width: f32) -> Option<Vec<Vec<u8>>> {
    let measure =
        |text: &[u8]| text.iter().map(|&code| f32::from(font::width(code.into()))).sum::<f32>() * WIDTH_FACTOR / 1000.0;
    let mut lines = Vec::new();
    for paragraph in text.split(|&code| code == b'\n') {
        let (mut line, mut used) = (Vec::new(), 0.0);
        for word in paragraph.split_inclusive(|&code| code == b' ') {
            let needed = Some(measure(word.trim_ascii_end())).filter(|&needed| needed <= width)?;
            if used + needed > width {
                lines.push(std::mem::take(&mut line));
                used = 0.0;
            }
            line.extend(word);
            used += measure(word);
        }
        lines.push(line);
    }
    Some(lines)
}

pub(super) fn describe_font(resources: &mut Dict<'_>) {
    let mut fonts = resources.insert(Name(b"Font")).dict();
    let mut font = fonts.insert(Name(b"Helv")).dict();
    font.pair(Name(b"Type"), Name(b"Font")).pair(Name(b"Subtype"), Name(b"Type1"));
    font.pair(Name(b"BaseFont"), Name(b"Helvetica")).pair(Name(b"Encoding"), Name(b"WinAnsiEncoding"));
}

/// A yellow slip with three lines on it, a quarter of an inch wide, at the top left corner of `note`. Returns its box.
pub(super) fn draw_icon(operators: &mut Vec<u8>, note: Rect, dpi: f32) -> io::Result<Rect> {
    let side = (dpi / 4.0) as u32;
    let bounds = Rect::from_xywh(0, 0, side, side).translated(note.left, note.top);
    let ([left, _, _, bottom], scale) = (edges(bounds), side as f32 / 20.0);
    write!(operators, "{scale} 0 0 {scale} {left} {bottom} cm 1 .9 .3 rg .3 G 1 1 18 18 re B ")?;
    writeln!(operators, "5 14 m 15 14 l 5 10 m 15 10 l 5 6 m 12 6 l S")?;
    Ok(bounds)
}
