//! The operators that set a page's text invisibly over its picture.
//!
//! Exact places and widths would cost twice as much as the letters. So a word may be off by about a tenth of its
//! height, which lets most words keep the stretch of the one before, and follow it by a space or a round distance.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::ops::RangeInclusive;

use super::font;
use super::lines::TextLine;
use super::runs::{LEAST_GAP, Slot, TextRun, runs};
use crate::geometry::{Point, Rotation, Size};

/// How far a word's start and its width may be off, in ems.
const START_SLACK: f64 = 0.07;
const WIDTH_SLACK: f64 = 0.1;
/// Keeps a string within PDF's limit.
const LONGEST_STRING: usize = 16_000;

/// Appends to `content`, whose units are the pixels of the page before `rotation`. Returns the characters used.
pub(super) fn write(
    content: &mut Vec<u8>,
    lines: &[TextLine],
    stored: Size,
    rotation: Rotation,
) -> io::Result<BTreeSet<char>> {
    let mut setter = Setter {
        content,
        font: None,
        stretch: 100,
        origin: Point::default(),
        end: None,
        is_in_array: false,
        string_length: None,
        characters: BTreeSet::new(),
    };
    if lines.is_empty() {
        return Ok(setter.characters);
    }
    setter.content.extend(b"BT 3 Tr\n");
    for lines in lines.chunk_by(|a, b| a.turn == b.turn) {
        setter.orient(rotation.then(lines[0].turn), stored)?;
        runs(lines).iter().try_for_each(|run| setter.run(run))?;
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
    stretch: u32,
    /// The start of the last run, with rows counted from the top.
    origin: Point,
    /// Where that run ended.
    end: Option<f64>,
    /// Whether the operand of a `TJ` is open, and a string within it.
    is_in_array: bool,
    string_length: Option<usize>,
    characters: BTreeSet<char>,
}

impl Setter<'_> {
    /// Puts the origin at the top left corner of the page as it is after `turn`.
    fn orient(&mut self, turn: Rotation, Size { width, height }: Size) -> io::Result<()> {
        (self.origin, self.end) = (Point::default(), None);
        match turn {
            Rotation::Upright => writeln!(self.content, "1 0 0 1 0 {height} Tm"),
            Rotation::Clockwise90 => writeln!(self.content, "0 1 -1 0 0 0 Tm"),
            Rotation::Clockwise180 => writeln!(self.content, "-1 0 0 -1 {width} 0 Tm"),
            Rotation::Clockwise270 => writeln!(self.content, "0 -1 1 0 {width} {height} Tm"),
        }
    }

    fn run(&mut self, TextRun { origin, size, slots }: &TextRun<'_>) -> io::Result<()> {
        let start = Point::new(self.clear_of_last_run(*origin, *size), origin.y);
        write!(self.content, "{} {} Td", start.x - self.origin.x, self.origin.y - start.y)?;
        self.origin = start;
        // In ems from the origin.
        let mut pen = f64::from(start.x - origin.x) / f64::from(*size);
        for (index, slot) in slots.iter().enumerate() {
            self.stretch_for(slot, pen, &slots[index + 1..])?;
            slot.text
                .chars()
                .chain(slot.spaced.then_some(' '))
                .try_for_each(|character| self.show(character, *size))?;
            pen += self.stretched(slot.natural_width);
            if let Some(next) = slots.get(index + 1) {
                pen = self.advance(pen, slot.spaced, next.start)?;
            }
        }
        self.end = slots.last().filter(|slot| slot.spaced).map(|_| f64::from(origin.x) + pen * f64::from(*size));
        self.close_array();
        self.content.push(b'\n');
        Ok(())
    }

    /// Where to start a run, so that readers do not glue it to one that it touches or overlaps a little, as an index does.
    fn clear_of_last_run(&self, origin: Point, size: u32) -> i32 {
        let (Some(end), Some((_, last_size))) = (self.end, self.font) else { return origin.x };
        let (em, drop) = (f64::from(size.max(last_size)), origin.y.abs_diff(self.origin.y));
        // In ems. The lower the run, the sooner readers take it for a new line.
        let glued_overlap = match drop {
            _ if 2 * drop <= last_size => 2.0,
            _ if drop <= last_size => 0.25,
            _ => return origin.x,
        };
        let is_glued = f64::from(origin.x) >= end - glued_overlap * em;
        if is_glued { origin.x.max((end + LEAST_GAP * em).ceil() as i32) } else { origin.x }
    }

    fn stretched(&self, width: f64) -> f64 {
        width * f64::from(self.stretch) / 100.0
    }

    /// Keeps the stretch if it will do. Otherwise takes a round one that suits as many words ahead as possible.
    fn stretch_for(&mut self, slot: &Slot<'_>, pen: f64, ahead: &[Slot<'_>]) -> io::Result<()> {
        let mut range = stretches(slot, pen);
        if range.contains(&self.stretch) {
            return Ok(());
        }
        for other in ahead.iter().map(|slot| stretches(slot, slot.start)) {
            let common = *range.start().max(other.start())..=*range.end().min(other.end());
            if common.is_empty() {
                break;
            }
            range = common;
        }
        let middle = range.start().midpoint(*range.end());
        let mut rounded = [50, 10, 5].into_iter().map(|step| (middle + step / 2) / step * step);
        self.stretch = rounded.find(|stretch| range.contains(stretch)).unwrap_or(middle);
        self.close_array();
        write!(self.content, " {} Tz", self.stretch)
    }

    /// Moves on from the `end` of a word and its space to about `start`, and returns where that is.
    fn advance(&mut self, end: f64, spaced: bool, start: f64) -> io::Result<f64> {
        let pen = end + if spaced { self.stretched(font::natural_width(" ")) } else { 0.0 };
        let earliest = end + if spaced { LEAST_GAP } else { 0.0 };
        // Readers find spaces by the gaps, whatever the characters say.
        let slack = if spaced { START_SLACK } else { 3.0 * WIDTH_SLACK };
        if pen >= earliest && (pen - start.max(earliest)).abs() <= slack {
            return Ok(pen);
        }
        let thousandth = self.stretched(0.001);
        let step = [100.0, 10.0].into_iter().find(|step| step * thousandth <= 2.0 * START_SLACK).unwrap_or(1.0);
        let steps = |to: f64| (to - pen) / (step * thousandth);
        let distance = step * steps(start).round().max(steps(earliest).ceil());
        if distance != 0.0 {
            self.close_string();
            write!(self.content, "{}", -distance)?;
        }
        Ok(pen + distance * thousandth)
    }

    fn show(&mut self, character: char, size: u32) -> io::Result<()> {
        let plane = font::plane(character);
        if self.font.replace((plane, size)) != Some((plane, size)) {
            self.close_array();
            write!(self.content, "/{} {size} Tf", font::resource_name(plane))?;
        }
        if self.string_length == Some(LONGEST_STRING) {
            self.close_string();
        }
        if !std::mem::replace(&mut self.is_in_array, true) {
            self.content.push(b'[');
        }
        if self.string_length.is_none() {
            self.content.push(b'(');
        }
        *self.string_length.get_or_insert(0) += 1;
        // Raw bytes compress better than hexadecimal. Only these four mean anything within a string.
        for byte in font::code(character).to_be_bytes() {
            match byte {
                b'(' | b')' | b'\\' => self.content.extend([b'\\', byte]),
                b'\r' => self.content.extend(b"\\r"),
                _ => self.content.push(byte),
            }
        }
        self.characters.insert(character);
        Ok(())
    }

    fn close_string(&mut self) {
        if self.string_length.take().is_some() {
            self.content.push(b')');
        }
    }

    fn close_array(&mut self) {
        self.close_string();
        if std::mem::take(&mut self.is_in_array) {
            self.content.extend(b"]TJ");
        }
    }
}

/// The stretches with which a word that starts at `pen` ends about where it should. Never empty.
fn stretches(slot: &Slot<'_>, pen: f64) -> RangeInclusive<u32> {
    // Readers take letters that all but coincide for one that is printed twice to look bold.
    const LEAST: f64 = 25.0;
    let percent = |end: f64| {
        (100.0 * (end - pen) / slot.natural_width).max(LEAST.min(100.0 * slot.width() / slot.natural_width)).max(1.0)
    };
    let most = percent(slot.latest_end.min(slot.end + WIDTH_SLACK)) as u32;
    (percent(slot.end - WIDTH_SLACK).ceil() as u32).min(most)..=most
}
