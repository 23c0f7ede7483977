//! Reads text layers, outlines, annotations and metadata from the files that other tools write and
//! that people type.
//!
//! Each function tells the format from the content. Files may be UTF-8, UTF-16 or UTF-32, with or
//! without a byte-order mark, and have any line ends. An error names the line and the cause.
//!
//! ```
//! let outline = djvukit::import::outline(b"Preface ..... iv\r\nPart one\r\n\tBeginnings  12\r\n")?;
//! assert_eq!(outline.bookmarks[0].target, "#iv");
//! assert_eq!(outline.bookmarks[1].children[0].title, "Beginnings");
//! # Ok::<(), djvukit::Error>(())
//! ```

#[cfg(feature = "edit")]
mod assign;
mod djvused;
pub(crate) mod input;
mod json;
pub(crate) mod ocr;
mod pages;
pub(crate) mod script;
mod table;
#[cfg(test)]
mod tests;
mod typed;

use std::collections::BTreeMap;

#[cfg(feature = "edit")]
pub(crate) use assign::assign_pages;
pub use pages::{ImportedAnnotations, ImportedText};

use crate::error::{Error, Result};
use crate::format::outline::Outline;
use input::Input;
use ocr::djvu_xml;

/// Reads text layers from hOCR, ALTO, PAGE XML, DjVuXML, Tesseract's TSV, the JSON lines of
/// [`TextFormat::Words`](crate::export::TextFormat::Words), or djvused's s-expressions and scripts.
///
/// ```
/// use djvukit::{Rect, Rotation, Size};
///
/// let hocr = br#"<div class="ocr_page" title="bbox 0 0 100 200">
///     <span class="ocrx_word" title="bbox 10 10 40 20">Hello</span></div>"#;
/// let pages = djvukit::import::text(hocr)?;
/// let text = pages[0].fit(Size::new(200, 400), Rotation::Upright)?;
/// assert_eq!(text.words().next().unwrap().bounds(), Rect::from_edges(20, 20, 80, 40));
/// # Ok::<(), djvukit::Error>(())
/// ```
pub fn text(bytes: &[u8]) -> Result<Vec<ImportedText>> {
    let input = Input::decode(bytes)?;
    let pages = if input.content().starts_with('<') {
        ocr::read(&input)?
    } else if input.is_json() {
        json::words::read(&input)?
    } else if djvused::is_script(&input) || input.starts_with_form("") {
        djvused::text(&input)?
    } else if let Some(table) = ocr::tsv::table(&input) {
        ocr::tsv::read(&input, &table)?
    } else {
        return Err(input.unknown_format("hOCR, ALTO, PAGE XML, DjVuXML, TSV, JSON lines of words or s-expressions"));
    };
    if pages.is_empty() {
        return Err(Error::invalid_input("the file holds no page of text"));
    }
    Ok(pages)
}

/// Reads an outline from the JSON of [`outline_json`](crate::export::outline_json), djvused's
/// `(bookmarks ...)`, indented lines that each hold a title and then a page or a URL, or a table with
/// the columns `title`, `page` and perhaps `level`.
pub fn outline(bytes: &[u8]) -> Result<Outline> {
    let input = Input::decode(bytes)?;
    if input.is_json() {
        json::outline::read(&input)
    } else if djvused::is_script(&input) || input.starts_with_form("bookmarks") {
        djvused::outline(&input)
    } else if input.content().is_empty() || is_other_format(&input) {
        Err(input.unknown_format("an outline as JSON, as (bookmarks ...) or as indented lines"))
    } else {
        typed::outline(&input)
    }
}

/// Almost any line could be a title, so a wrong file has to be told by its marks.
fn is_other_format(input: &Input) -> bool {
    ["<?xml", "<html", "\"title\":", "(bookmarks", "(maparea ", "(page 0 0 "]
        .iter()
        .any(|mark| input.text().contains(mark))
}

/// Reads annotations from the JSON of [`annotations_json`](crate::export::annotations_json), from
/// DjVuXML, or from djvused's s-expressions and scripts.
pub fn annotations(bytes: &[u8]) -> Result<Vec<ImportedAnnotations>> {
    let input = Input::decode(bytes)?;
    if input.is_json() {
        json::annotations(&input)
    } else if djvused::is_script(&input) || input.starts_with_form("") {
        djvused::annotations(&input)
    } else if input.content().starts_with('<') {
        djvu_xml::annotations(&input)
    } else {
        Err(input.unknown_format("annotations as JSON, as DjVuXML or as s-expressions"))
    }
}

/// Reads metadata from a JSON object (or its `metadata` member, as `djvukit info --json` prints it),
/// from `(metadata ...)`, or from lines such as `Title "A Book"`, `Title: A Book` and `Title=A Book`.
pub fn metadata(bytes: &[u8]) -> Result<BTreeMap<String, String>> {
    let input = Input::decode(bytes)?;
    if input.is_json() {
        json::metadata(&input)
    } else if djvused::is_script(&input) || input.starts_with_form("") {
        djvused::metadata(&input)
    } else if input.content().is_empty() {
        Err(input.unknown_format("metadata"))
    } else {
        typed::metadata(&input)
    }
}
