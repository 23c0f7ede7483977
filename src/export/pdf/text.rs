//! The operators that set a page's text invisibly over its picture.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::font;
use super::lines::{Line, Word};
use crate::geometry::{Point, Rect, Rotation, Size};

/// Appends to `content`, whose units are the pixels of the page before `rotation`. Returns the characters used.
pub(super) fn write(
    content: &mut Vec<u8>,
    lines: &[Line],
    stored: Size,
    rotation: Rotation,
) -> io::Result<BTreeSet<char>> {
    let mut setter =
        Setter { content, font: None, stretch: 100, origin: Point::default(), characters: BTreeSet::new() };
    if lines.is_empty() {
        return Ok(setter.characters);
    }
    setter.content.extend(b"BT 3 Tr\n");
    for lines in lines.chunk_by(|a, b| a.turn == b.turn) {
        setter.orient(rotation.then(lines[0].turn), stored)?;
        lines.iter().try_for_each(|line| setter.line(&line.words))?;
    }
    setter.content.extend(b"ET\n");
    Ok(setter.characters)
}

/// Tracks the text state, so as to write only what changes.
struct Setter<'a> {
    content: &'a mut Vec<u8>,
    /// The plane and the size.
    font: Option<(u8, u32)>,
    /// In per cent.
    stretch: u64,
    /// The start of the last word, with rows counted from the top.
    origin: Point,
    characters: BTreeSet<char>,
}

impl Setter<'_> {
    /// Puts the origin at the top left corner of the page as it is after `turn`.
    fn orient(&mut self, turn: Rotation, Size { width, height }: Size) -> io::Result<()> {
        self.origin = Point::default();
        match turn {
            Rotation::Upright => writeln!(self.content, "1 0 0 1 0 {height} Tm"),
            Rotation::Clockwise90 => writeln!(self.content, "0 1 -1 0 0 0 Tm"),
            Rotation::Clockwise180 => writeln!(self.content, "-1 0 0 -1 {width} 0 Tm"),
            Rotation::Clockwise270 => writeln!(self.content, "0 -1 1 0 {width} {height} Tm"),
        }
    }

    /// Words share a baseline and a size, which is how readers know a line, as far as they stay over their pictures.
    fn line(&mut self, words: &[Word]) -> io::Result<()> {
        let mut start = 0;
        while start < words.len() {
            let (count, band) = level_run(&words[start..]);
            for index in start..start + count {
                self.word(&words[index], band, width(words, index, band.height()))?;
            }
            start += count;
        }
        Ok(())
    }

    fn word(&mut self, word: &Word, band: Rect, width: u32) -> io::Result<()> {
        let size = band.height();
        let origin = Point::new(word.bounds.left, band.bottom - (size * font::DESCENT as u32 / 1000) as i32);
        write!(self.content, "{} {} Td", origin.x - self.origin.x, self.origin.y - origin.y)?;
        self.origin = origin;

        let natural: u64 = word.text.chars().map(|character| font::width(character) as u64 * u64::from(size)).sum();
        let stretch = ((100_000 * u64::from(width) + natural / 2) / natural).max(1);
        if std::mem::replace(&mut self.stretch, stretch) != stretch {
            write!(self.content, " {stretch} Tz")?;
        }
        let characters: Vec<char> = word.text.chars().chain(word.spaced.then_some(' ')).collect();
        characters.chunk_by(|&a, &b| font::plane(a) == font::plane(b)).try_for_each(|run| self.show(run, size))
    }

    fn show(&mut self, characters: &[char], size: u32) -> io::Result<()> {
        let plane = font::plane(characters[0]);
        if self.font.replace((plane, size)) != Some((plane, size)) {
            write!(self.content, "/{} {size} Tf", font::resource_name(plane))?;
        }
        // Raw bytes compress better than hexadecimal. Only these four mean anything within a string.
        self.content.push(b'(');
        for byte in characters.iter().flat_map(|&character| font::code(character).to_be_bytes()) {
            match byte {
                b'(' | b')' | b'\\' => self.content.extend([b'\\', byte]),
                b'\r' => self.content.extend(b"\\r"),
                _ => self.content.push(byte),
            }
        }
        self.content.extend(b")Tj\n");
        self.characters.extend(characters);
        Ok(())
    }
}

/// How many of the first words lie in a band not much higher than the highest, and that band.
fn level_run(words: &[Word]) -> (usize, Rect) {
    let (mut band, mut highest) = (words[0].bounds, words[0].bounds.height());
    for (index, word) in words.iter().enumerate().skip(1) {
        let wider = band.union(word.bounds);
        highest = highest.max(word.bounds.height());
        if wider.height() > 2 * highest {
            return (index, band);
        }
        band = wider;
    }
    (words.len(), band)
}

/// Readers find spaces by the gaps, whatever the characters say. So a word yields a little to its
/// neighbour on the right if a space parts them, and closes a small gap if none does.
fn width(words: &[Word], index: usize, size: u32) -> u32 {
    let (Rect { left, right, .. }, size) = (words[index].bounds, size as i32);
    let mut neighbors = [index + 1, index.wrapping_sub(1)].into_iter().filter_map(|other| words.get(other));
    let end = match neighbors.find(|other| other.bounds.left > left).map(|other| other.bounds.left) {
        Some(next) if words[index].spaced => (next - size / 5).clamp(left.midpoint(right), right),
        Some(next) if next - right < size / 2 => next,
        _ => right,
    };
    (end - left).max(1) as u32
}
