//! The characters of a page, in the order in which they are drawn.

use std::collections::HashSet;

use hayro_interpret::font::{Glyph, GlyphRun};
use hayro_interpret::hayro_cmap::{BfString, WritingMode};
use hayro_interpret::kurbo::{Affine, Point, Rect, Vec2};

use super::draw::UNITS_PER_EM;
use crate::error::Result;
use crate::limits::{Budget, Limits};
use crate::unicode::decompose_compatible;

/// A box reaches so far above and below the baseline, in ems.
const ASCENT: f64 = 0.8;
const DESCENT: f64 = 0.2;

/// What one glyph stands for, and where. Lengths are in points.
#[derive(Clone, Debug)]
pub(super) struct Letter {
    pub(super) text: String,
    pub(super) origin: Point,
    /// Of the line, with a length of 1.
    pub(super) direction: Vec2,
    pub(super) advance: f64,
    pub(super) em: f64,
    pub(super) bounds: Rect,
}

pub(super) struct Letters {
    pub(super) all: Vec<Letter>,
    /// How many glyphs stand for no known character.
    pub(super) unknown: usize,
    /// Each glyph's code, place and size, since bold and outlined text is drawn twice.
    seen: HashSet<(u32, [i64; 3])>,
    /// The open spans of marked content: the first letter of each, and the text that replaces its own.
    spans: Vec<(usize, Option<String>)>,
    budget: Budget,
}

impl Letters {
    pub(super) fn new(limits: &Limits) -> Self {
        Self {
            all: Vec::new(),
            unknown: 0,
            seen: HashSet::new(),
            spans: Vec::new(),
            budget: Budget::for_content(limits),
        }
    }

    pub(super) fn add(&mut self, run: &GlyphRun<'_, '_>, to_page: Affine) -> Result<()> {
        // A Type 3 font may be drawn in any unit, so its em is guessed where its glyphs are far wider.
        let widths = run.glyphs().iter().filter(|&glyph| matches!(**glyph, Glyph::Type3(_))).map(|glyph| width(glyph));
        let guessed_em = Some(1.5 * widths.fold(0.0, f64::max)).filter(|&em| em > 6.0 * UNITS_PER_EM);
        for glyph in run.glyphs() {
            let placed = to_page * glyph.transform();
            let ([a, b, c, d, ..], origin) = (placed.as_coeffs(), placed * Point::ZERO);
            let (across, mut up) = (Vec2::new(a, b), Vec2::new(c, d) * UNITS_PER_EM);
            if let Some(em) = guessed_em {
                up = Vec2::new(b, -a) * em;
            }
            let (em, step) = (up.length(), across * width(glyph));
            let place = [origin.x / em, origin.y / em, em].map(|measure| (8.0 * measure).round() as i64);
            if !em.is_normal() || !across.length().is_normal() || !self.seen.insert((glyph.char_code(), place)) {
                continue;
            }
            let bounds = Rect::from_points(origin - up * DESCENT, origin + step + up * ASCENT)
                .union(Rect::from_points(origin + up * ASCENT, origin + step - up * DESCENT));
            let (origin, direction, advance) = match run.writing_mode() {
                WritingMode::Vertical => (origin + step / 2.0 + up * ASCENT, -up / em, em),
                _ => (origin, across / across.length(), step.length()),
            };
            let text = text_of(glyph);
            self.unknown += usize::from(text.is_none() && self.spans.last().is_none_or(|(_, text)| text.is_none()));
            let text = text.unwrap_or_default();
            self.budget.charge_bytes((2 * size_of::<Letter>() + text.len()) as u64)?;
            self.all.push(Letter { text, origin, direction, advance, em, bounds });
        }
        Ok(())
    }

    pub(super) fn begin_span(&mut self, replacement: Option<String>) -> Result<()> {
        self.budget.charge_bytes(64 + replacement.as_ref().map_or(0, String::len) as u64)?;
        self.spans.push((self.all.len(), replacement));
        Ok(())
    }

    /// Deals the replacement out to the span's glyphs.
    pub(super) fn end_span(&mut self) {
        let Some((first, Some(replacement))) = self.spans.pop() else { return };
        let (letters, count) = (&mut self.all[first..], replacement.chars().count() as u64);
        let [head, ..] = &*letters else { return };
        let runs_forward = (letters[letters.len() - 1].origin - head.origin).dot(head.direction) > 0.0;
        let is_reversed = runs_forward && replacement.chars().any(is_right_to_left);
        letters.iter_mut().for_each(|letter| letter.text.clear());
        for (position, character) in (0..).zip(replacement.chars()) {
            let index = (position * letters.len() as u64 / count) as usize;
            letters[if is_reversed { letters.len() - 1 - index } else { index }].text.push(character);
        }
    }
}

fn width(glyph: &Glyph<'_>) -> f64 {
    let width = match glyph {
        Glyph::Outline(glyph) => glyph.advance_width(),
        Glyph::Type3(glyph) => glyph.advance_width(),
    };
    width.map_or(UNITS_PER_EM / 2.0, f64::from)
}

fn text_of(glyph: &Glyph<'_>) -> Option<String> {
    let stated = match glyph.as_unicode() {
        Some(BfString::Char(character)) => character.to_string(),
        Some(BfString::String(text)) => text,
        // Bitmap fonts have no names for their glyphs, but mostly ASCII's codes, and TeX's for ligatures.
        None if matches!(glyph, Glyph::Type3(_)) => match glyph.char_code() {
            code @ 11..=15 => ["ff", "fi", "fl", "ffi", "ffl"][code as usize - 11].to_owned(),
            code @ 32..=126 => char::from(code as u8).to_string(),
            _ => return None,
        },
        None => return None,
    };
    let mut text = String::new();
    for character in stated.chars() {
        match character {
            // Ligatures and the shaped forms of Arabic and Hebrew letters.
            '\u{FB00}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}' => {
                decompose_compatible(character, |part| text.push(part))
            }
            _ if character.is_control() && !character.is_whitespace() => {}
            _ => text.push(character),
        }
    }
    Some(text)
}

/// Whether it is a letter of Hebrew, Arabic or a script that is written like them.
pub(super) fn is_right_to_left(character: char) -> bool {
    matches!(character, '\u{590}'..='\u{8FF}' | '\u{FB1D}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}')
        && !character.is_numeric()
}
