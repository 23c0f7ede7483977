//! ALTO, the XML of libraries' OCR.

use std::fmt::{self, Display, Write};

use super::escape::Xml;
use super::{lines, paragraphs};
use crate::format::text::PageText;
use crate::format::text::layout::PlacedWord;
use crate::geometry::{Rect, Size};

pub(super) const HEADER: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
<Description><MeasurementUnit>pixel</MeasurementUnit></Description>
<Layout>
"#;
pub(super) const FOOTER: &str = "</Layout>\n</alto>\n";

pub(super) fn write(out: &mut String, index: usize, text: &PageText) -> fmt::Result {
    let (number, Size { width, height }) = (index + 1, text.page_size());
    writeln!(out, r#"<Page ID="page_{number}" PHYSICAL_IMG_NR="{number}" WIDTH="{width}" HEIGHT="{height}">"#)?;
    writeln!(out, " <PrintSpace {}>", position(text.page_size().into()))?;
    for (block, paragraph) in (1..).zip(paragraphs(&text.placed_words())) {
        writeln!(out, r#"  <TextBlock ID="block_{number}_{block}" {}>"#, position(PlacedWord::bounds(paragraph)))?;
        lines(paragraph).try_for_each(|line| write_line(out, line))?;
        writeln!(out, "  </TextBlock>")?;
    }
    writeln!(out, " </PrintSpace>\n</Page>")
}

fn write_line(out: &mut String, line: &[PlacedWord<'_>]) -> fmt::Result {
    writeln!(out, "   <TextLine {}>", position(PlacedWord::bounds(line)))?;
    for (count, PlacedWord { zone, .. }) in (1..).zip(line) {
        let space = if count < line.len() { "<SP/>" } else { "" };
        writeln!(out, r#"    <String {} CONTENT="{}"/>{space}"#, position(zone.bounds()), Xml(zone.text()))?;
    }
    writeln!(out, "   </TextLine>")
}

fn position(rect: Rect) -> impl Display {
    let (Rect { left, top, .. }, Size { width, height }) = (rect, rect.size());
    fmt::from_fn(move |f| write!(f, r#"HPOS="{left}" VPOS="{top}" WIDTH="{width}" HEIGHT="{height}""#))
}
