//! hOCR: HTML whose classes name the zones, and whose titles hold their boxes.

use std::mem;

use super::block::{Block, in_lines};
use super::markup::{self, Content, Element, Syntax};
use super::{box_around, number, numbered};
use crate::error::Result;
use crate::format::text::{PageText, ZoneKind};
use crate::geometry::{Rect, Size};
use crate::import::input::excerpt;
use crate::import::pages::{Frame, ImportedText};

/// A browser sets these apart from the text around them.
const BREAKING_ELEMENTS: [&str; 15] =
    ["br", "hr", "p", "div", "li", "dt", "dd", "tr", "td", "th", "h1", "h2", "h3", "h4", "h5"];

pub(super) fn read(markup: &str) -> Result<Vec<ImportedText>> {
    let (mut pages, mut outside, mut is_ocropus) = (Vec::new(), Element::default(), false);
    let is_wanted = |element: &Element| element.name == "meta" || kind_of(element).is_some();
    markup::read(markup, Syntax::Html, is_wanted, |element| {
        match kind_of(&element) {
            Some(ZoneKind::Page) => pages.push(page(&element, is_ocropus)?),
            Some(_) => outside.content.push(Content::Element(element)),
            None => is_ocropus |= element.attribute("content").is_some_and(|it| it.to_lowercase().contains("ocropus")),
        }
        Ok(())
    })?;
    match outside.children().next() {
        Some(_) if pages.is_empty() => pages.push(page(&outside, is_ocropus)?),
        Some(stray) => return Err(stray.error("there is text outside any page")),
        None => {}
    }
    Ok(numbered(pages, false))
}

pub(super) fn kind_of(element: &Element) -> Option<ZoneKind> {
    element.attribute("class")?.split_whitespace().find_map(|class| match class {
        "ocr_page" => Some(ZoneKind::Page),
        "ocr_column" => Some(ZoneKind::Column),
        "ocr_carea" | "ocrx_block" => Some(ZoneKind::Region),
        "ocr_par" | "ocrx_par" => Some(ZoneKind::Paragraph),
        "ocr_line" | "ocrx_line" | "ocr_header" | "ocr_footer" | "ocr_caption" | "ocr_textfloat" | "ocr_pageno" => {
            Some(ZoneKind::Line)
        }
        "ocrx_word" | "ocr_word" => Some(ZoneKind::Word),
        _ => None,
    })
}

fn page(element: &Element, is_ocropus: bool) -> Result<ImportedText> {
    let root = block(element, ZoneKind::Page)?;
    let size = root.bounds.map_or_else(Size::default, |page| Rect { left: 0, top: 0, ..page }.size());
    let text = root.into_page(size);
    let frame =
        if size.area() == 0 && counts_upwards(&text, is_ocropus) { Frame::FromBottom } else { Frame::Displayed };
    let number = property(element, "ppageno").and_then(|numbers| numbers.first().map(|&number| number as usize));
    Ok(ImportedText::new(number, text, frame))
}

/// OCRopus gives no box for the page, and most of its versions count rows from the bottom. The order of the lines tells.
fn counts_upwards(text: &PageText, is_ocropus: bool) -> bool {
    let tops: Vec<_> =
        text.zones().filter(|zone| zone.kind() == ZoneKind::Line).map(|line| line.bounds().top).collect();
    let falling = tops.array_windows().filter(|[top, next]| next < top).count();
    let rising = tops.array_windows().filter(|[top, next]| next > top).count();
    if is_ocropus { falling >= rising } else { falling >= 2 && falling > 3 * rising }
}

fn block(element: &Element, kind: ZoneKind) -> Result<Block> {
    let mut block = Block::new(kind, bounds(element)?);
    gather(&mut block, element)?;
    if block.children.is_empty() {
        block.text = in_lines(&block.text);
    } else {
        set_text_apart(&mut block);
    }
    Ok(block)
}

fn gather(zone: &mut Block, element: &Element) -> Result<()> {
    let in_word = zone.kind == ZoneKind::Word;
    let line_break = if zone.kind < ZoneKind::Line { "\n" } else { " " };
    for content in &element.content {
        match content {
            // Between the characters of a word, a line break is only the layout of the markup.
            Content::Text(text) if in_word && text.contains('\n') && text.trim().is_empty() => {}
            Content::Text(text) => zone.text.push_str(&text.replace('\n', " ")),
            Content::Element(child) if is_ignored(child) => {}
            Content::Element(child) => match kind_of(child) {
                Some(ZoneKind::Page) => return Err(child.error("a page begins inside another")),
                // A word whose end tag is missing holds the next ones, which have boxes of their own.
                Some(kind) if !in_word || property(child, "bbox").is_some() => {
                    set_text_apart(zone);
                    zone.children.push(block(child, kind)?);
                }
                _ => {
                    let border = if BREAKING_ELEMENTS.contains(&&*child.name) { line_break } else { "" };
                    zone.text.push_str(border);
                    gather(zone, child)?;
                    zone.text.push_str(border);
                }
            },
        }
    }
    Ok(())
}

/// Text that stands beside other zones becomes one, with its parent's box.
fn set_text_apart(zone: &mut Block) {
    let text = in_lines(&mem::take(&mut zone.text));
    if !text.is_empty() {
        zone.children.push(Block { text, ..Block::new(ZoneKind::Word, None) });
    }
}

/// Tesseract lists the readings that it rejected under these ids; the standard puts them in `<del>`.
fn is_ignored(element: &Element) -> bool {
    let id = element.attribute("id").unwrap_or_default();
    ["lstm_choices_", "timestep", "symbol_"].iter().any(|start| id.starts_with(start))
        || matches!(&*element.name, "del" | "script" | "style" | "template")
}

fn bounds(element: &Element) -> Result<Option<Rect>> {
    match property(element, "bbox") {
        Some(corners) if corners.len() != 4 => {
            let title = excerpt(element.attribute("title").unwrap_or_default());
            Err(element.error(format!("a bbox needs four numbers, and the title is {title}")))
        }
        corners => Ok(corners.or_else(|| property(element, "poly")).and_then(|points| box_around(&points))),
    }
}

/// The numbers after `name` in the title. Its properties should be parted by semicolons, and are by commas too.
fn property(element: &Element, name: &str) -> Option<Vec<f64>> {
    let outside_quotes = element.attribute("title")?.split('"').step_by(2);
    let words = outside_quotes.flat_map(|part| part.split([';', ',']).flat_map(str::split_whitespace));
    let mut words = words.skip_while(|&word| word != name);
    words.next().map(|_| words.map_while(number).collect())
}
