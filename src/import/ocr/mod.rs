//! hOCR and ALTO. Each says what an element stands for; the zones are put together here.

mod alto;
mod hocr;
mod markup;

use std::collections::HashSet;
use std::mem;

use super::input::Input;
use super::pages::{Frame, ImportedText};
use crate::error::{Error, Result};
use crate::format::text::{TextBuilder, ZoneKind};
use crate::geometry::{Rect, Size};
use markup::Markup;

/// What an element stands for.
enum Role {
    /// `number` is as the file counts.
    Page { size: Size, number: Option<usize> },
    /// `text` is what its attributes hold.
    Zone { kind: ZoneKind, bounds: Option<Rect>, text: String },
    /// The end of the word before.
    Suffix(String),
    /// Its content is not the page's text.
    Ignored,
    /// Its content counts as its parent's.
    Transparent,
}

pub(super) fn read(input: &Input) -> Result<Vec<ImportedText>> {
    let mut assembler = Assembler::default();
    let (mut is_alto, mut in_unit, mut in_pixels) = (false, false, true);
    markup::walk(input, |event| match event {
        Markup::Start(element) => {
            is_alto |= element.name == "alto";
            in_unit = element.name == "measurementunit";
            assembler.start(if is_alto { alto::role(element, in_pixels)? } else { hocr::role(element)? })
        }
        Markup::Text(text) if is_alto => {
            in_pixels &= !mem::take(&mut in_unit) || text.trim() == "pixel";
            Ok(())
        }
        Markup::Text(text) => {
            assembler.text(text);
            Ok(())
        }
        Markup::End => assembler.end(),
    })?;
    if assembler.pages.is_empty() {
        return Err(Error::invalid_input("the markup has no ocr_page of hOCR and no Page of ALTO"));
    }
    Ok(numbered(assembler.pages, is_alto))
}

/// hOCR counts from 0, and ALTO from 1 unless it has a 0. Numbers that repeat, as in files that were
/// joined, say nothing.
fn numbered(mut pages: Vec<ImportedText>, is_alto: bool) -> Vec<ImportedText> {
    let numbers: HashSet<usize> = pages.iter().filter_map(|page| page.page).collect();
    let (are_sound, first) = (numbers.len() == pages.len(), usize::from(is_alto && !numbers.contains(&0)));
    for page in &mut pages {
        page.page = page.page.filter(|_| are_sound).map(|number| number - first);
    }
    pages
}

/// The box with the corners (x0, y0) and (x1, y1).
pub(super) fn rounded_box(corners: [f64; 4]) -> Rect {
    let [x0, y0, x1, y1] = corners.map(|edge| edge.round() as i32);
    Rect::from_edges(x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1))
}

#[derive(Default)]
struct Assembler {
    pages: Vec<ImportedText>,
    /// The page being read, and its number.
    page: Option<(TextBuilder, Option<usize>)>,
    /// For each open element that is not ignored, whether it has an entry in `zones`.
    elements: Vec<bool>,
    ignored_depth: usize,
    zones: Vec<Pending>,
    /// The last word, held back in case a suffix follows.
    word: Option<(Rect, String)>,
}

/// A zone that goes to the builder once it is known whether it holds text or other zones.
struct Pending {
    kind: ZoneKind,
    bounds: Option<Rect>,
    text: String,
    has_children: bool,
}

impl Assembler {
    fn start(&mut self, role: Role) -> Result<(), String> {
        let in_word = self.zones.last().is_some_and(|zone| zone.kind == ZoneKind::Word);
        let depth = self.zones.len();
        match role {
            _ if self.ignored_depth > 0 || matches!(role, Role::Ignored) => {
                self.ignored_depth += 1;
                return Ok(());
            }
            Role::Page { .. } if self.page.is_some() => return Err("a page begins inside another".to_owned()),
            Role::Page { size, number } => {
                self.page = Some((TextBuilder::new(size), number));
                self.zones.push(Pending {
                    kind: ZoneKind::Page,
                    bounds: Some(size.into()),
                    text: String::new(),
                    has_children: false,
                });
            }
            Role::Zone { .. } if self.page.is_none() => return Err("there is text outside any page".to_owned()),
            Role::Zone { kind, bounds, text } if !in_word => {
                self.flush(true);
                self.zones.push(Pending { kind, bounds, text, has_children: false });
            }
            Role::Suffix(suffix) => self.word.iter_mut().for_each(|(_, word)| word.push_str(&suffix)),
            _ => {}
        }
        self.elements.push(self.zones.len() > depth);
        Ok(())
    }

    fn text(&mut self, text: &str) {
        let Some(zone) = self.zones.last_mut().filter(|_| self.ignored_depth == 0) else { return };
        // Between the characters of a word, a line break is only the layout of the markup.
        if zone.kind != ZoneKind::Word || !(text.contains('\n') && text.trim().is_empty()) {
            zone.text.push_str(text);
        }
    }

    fn end(&mut self) -> Result<(), String> {
        if self.ignored_depth > 0 {
            self.ignored_depth -= 1;
        } else if self.elements.pop() == Some(true) {
            self.flush(false);
            match (self.zones.pop().map(|zone| zone.kind), &mut self.page) {
                (Some(ZoneKind::Page), page) => {
                    let done = page.take().map(|(text, page)| ImportedText {
                        page,
                        text: text.finish(),
                        frame: Frame::Displayed,
                    });
                    self.pages.extend(done);
                }
                (Some(kind), Some((builder, _))) => drop(builder.end(kind)),
                _ => {}
            }
        }
        Ok(())
    }

    /// Hands the builder all that the innermost zone has gathered.
    fn flush(&mut self, child_follows: bool) {
        let around = self.zones.iter().rev().find_map(|zone| zone.bounds).unwrap_or_default();
        let (Some((builder, _)), Some(zone)) = (&mut self.page, self.zones.last_mut()) else { return };
        if let Some((bounds, word)) = self.word.take() {
            builder.push(ZoneKind::Word, bounds, &word);
        }
        if child_follows && !mem::replace(&mut zone.has_children, true) {
            builder.begin(zone.kind, zone.bounds);
        }
        let text = mem::take(&mut zone.text).split_ascii_whitespace().collect::<Vec<_>>().join(" ");
        if zone.kind == ZoneKind::Word {
            self.word = Some((around, text));
        } else if !text.is_empty() {
            builder.push(if zone.has_children { ZoneKind::Word } else { zone.kind }, around, &text);
        }
    }
}
