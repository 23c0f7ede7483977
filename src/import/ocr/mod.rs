//! What OCR programs write: hOCR, ALTO, PAGE XML, DjVuXML and Tesseract's TSV.

mod alto;
mod block;
pub(crate) mod djvu_xml;
mod hocr;
mod markup;
mod page_xml;
#[cfg(test)]
mod tests;
mod tokens;
pub(super) mod tsv;

use std::collections::HashSet;

use super::input::Input;
use super::pages::ImportedText;
use crate::error::{Error, Result};
use crate::geometry::{Rect, Size};
use markup::Element;

type Reader = fn(&str) -> Result<Vec<ImportedText>>;

/// Reads any of the formats that are markup.
pub(super) fn read(input: &Input) -> Result<Vec<ImportedText>> {
    let markup = tokens::without_cdata(input.text());
    let reader = markup::first(&markup, |element: &Element| match &*element.name {
        "alto" => Some(alto::read as Reader),
        "pcgts" => Some(page_xml::read as Reader),
        "djvuxml" => Some(djvu_xml::text as Reader),
        _ => hocr::kind_of(element).map(|_| hocr::read as Reader),
    });
    reader.ok_or_else(|| Error::invalid_input("the markup is none of hOCR, ALTO, PAGE XML and DjVuXML"))?(&markup)
}

/// Turns the numbers of pages into indices. A format that counts from 1 may still have a 0. Numbers that repeat, as in
/// files that were joined, say nothing.
fn numbered(mut pages: Vec<ImportedText>, counts_from_one: bool) -> Vec<ImportedText> {
    let numbers: HashSet<usize> = pages.iter().filter_map(|page| page.page).collect();
    let (are_sound, first) = (numbers.len() == pages.len(), usize::from(counts_from_one && !numbers.contains(&0)));
    for page in &mut pages {
        page.page = page.page.filter(|_| are_sound).map(|number| number - first);
    }
    pages
}

/// Programs that follow the locale write a decimal comma.
fn number(text: &str) -> Option<f64> {
    let text = text.trim();
    text.parse().or_else(|_| text.replace(',', ".").parse()).ok().filter(|number: &f64| number.is_finite())
}

/// The box with the corners (x0, y0) and (x1, y1).
pub(super) fn rounded_box(corners: [f64; 4]) -> Rect {
    let [x0, y0, x1, y1] = corners.map(|edge| edge.round() as i32);
    Rect::from_edges(x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1))
}

/// The box around points that are listed as x, y, x, y and so on.
fn box_around(coordinates: &[f64]) -> Option<Rect> {
    coordinates.as_chunks().0.iter().map(|&[x, y]| rounded_box([x, y, x, y])).reduce(Rect::union)
}

/// The size in two attributes; empty unless both are there.
fn size_of(element: &Element, width: &str, height: &str) -> Result<Size> {
    let sides = element.number(width)?.zip(element.number(height)?);
    Ok(sides.map_or_else(Size::default, |(width, height)| rounded_box([0.0, 0.0, width, height]).size()))
}
