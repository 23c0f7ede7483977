//! Text layers as plain text, JSON lines, hOCR, ALTO, DjVuXML and s-expressions.

mod alto;
mod djvu_xml;
mod escape;
mod hocr;
mod options;
mod sexpr;
mod words;

use std::fmt;
use std::io::Write;

use crate::document::{Document, Page};
use crate::error::{Result, Warning, tolerate};
use crate::format::text::PageText;
use crate::format::text::layout::PlacedWord;
use crate::job::Job;
use crate::named::named;
pub use options::TextOptions;

/// A file format for text layers.
///
/// ```
/// use djvukit::{Document, export::TextFormat};
///
/// let mut file = Vec::new();
/// TextFormat::Hocr.write(&Document::open("testdata/sample.djvu")?, &mut file)?;
/// let hocr = String::from_utf8(file).unwrap();
/// assert!(hocr.contains(">Paper</span>"));
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TextFormat {
    /// [`PageText::plain`], with a form feed after each page.
    Plain,
    /// A line of JSON for each word, in which pages, and a page's paragraphs and lines, count from 1:
    /// `{"page": 1, "paragraph": 1, "line": 1, "text": "Hello", "box": [left, top, right, bottom]}`.
    /// On a page without word zones, its lines or larger zones stand in for them.
    Words,
    /// hOCR 1.2, as XHTML.
    Hocr,
    /// ALTO 4.
    Alto,
    /// The s-expressions of djvused. Alone among the formats, they count rows from the bottom of
    /// the unrotated page.
    Sexpr,
    /// DjVuXML as the Internet Archive has it, with the whole tree of zones.
    DjvuXml,
}

named!(TextFormat, "text format", {
    Plain => "plain",
    Words => "words",
    Hocr => "hocr",
    Alto => "alto",
    Sexpr => "sexpr" | "djvused",
    DjvuXml => "djvuxml" | "xml",
});

impl TextFormat {
    /// Writes the text of all pages, and gives the damage met. A page that cannot be read is left without text.
    ///
    /// [`TextOptions`] chooses the pages, and takes a [`Job`].
    pub fn write(self, document: &Document, out: impl Write) -> Result<Vec<Warning>> {
        let (pages, mut warnings) = (Vec::from_iter(0..document.page_count()), Vec::new());
        TextOptions::new(self).write_pages(document, pages, &Job::new(), out, |page| -> Result<()> {
            warnings.extend(tolerate(page)?.map_or_else(|damage| vec![damage.into()], |text| text.warnings().to_vec()));
            Ok(())
        })?;
        Ok(warnings)
    }

    /// What comes before the first page.
    pub fn header(self) -> &'static str {
        match self {
            Self::Hocr => hocr::HEADER,
            Self::Alto => alto::HEADER,
            Self::DjvuXml => djvu_xml::HEADER,
            _ => "",
        }
    }

    /// One page with its `text`.
    pub fn page(self, page: &Page, text: &PageText) -> String {
        let mut out = String::new();
        let written = match self {
            Self::Plain => return text.plain() + "\x0c",
            Self::Words => words::write(&mut out, page.index(), text),
            Self::Hocr => hocr::write(&mut out, page, text),
            Self::Alto => alto::write(&mut out, page.index(), text),
            Self::Sexpr => sexpr::write(&mut out, page.rotation(), text),
            Self::DjvuXml => djvu_xml::write(&mut out, page, text),
        };
        debug_assert_eq!(written, Ok::<(), fmt::Error>(()), "a string takes any text");
        out
    }

    /// What stands for a page that cannot be read, so that the later pages keep their numbers.
    pub fn lost_page(self) -> &'static str {
        match self {
            Self::Plain => "\x0c",
            Self::Sexpr => sexpr::NO_TEXT,
            Self::DjvuXml => djvu_xml::NO_TEXT,
            _ => "",
        }
    }

    /// What comes after the last page.
    pub fn footer(self) -> &'static str {
        match self {
            Self::Hocr => hocr::FOOTER,
            Self::Alto => alto::FOOTER,
            Self::DjvuXml => djvu_xml::FOOTER,
            _ => "",
        }
    }
}

fn paragraphs<'a, 'b>(words: &'a [PlacedWord<'b>]) -> impl Iterator<Item = &'a [PlacedWord<'b>]> {
    words.chunk_by(|a, b| a.paragraph == b.paragraph)
}

fn lines<'a, 'b>(words: &'a [PlacedWord<'b>]) -> impl Iterator<Item = &'a [PlacedWord<'b>]> {
    words.chunk_by(|a, b| a.line == b.line)
}
