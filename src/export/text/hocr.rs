//! hOCR: XHTML whose `title` attributes hold the boxes.

use std::fmt::{self, Display, Write};

use super::escape::Xml;
use super::{lines, paragraphs};
use crate::document::Page;
use crate::format::text::layout::PlacedWord;
use crate::format::text::{PageText, ZoneKind};
use crate::geometry::Rect;

pub(super) const HEADER: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml">
<head>
 <title></title>
 <meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>
 <meta name="ocr-system" content="djvukit"/>
 <meta name="ocr-capabilities" content="ocr_page ocr_par ocr_line ocrx_word"/>
</head>
<body>
"#;
pub(super) const FOOTER: &str = "</body>\n</html>\n";

pub(super) fn write(out: &mut String, page: &Page, text: &PageText) -> fmt::Result {
    let (index, dpi, whole) = (page.index(), page.dpi(), bbox(text.page_size().into()));
    let number = index + 1;
    writeln!(
        out,
        r#"<div class="ocr_page" id="page_{number}" title="{whole}; ppageno {index}; scan_res {dpi} {dpi}">"#
    )?;
    for paragraph in paragraphs(&text.placed_words()) {
        writeln!(out, r#" <p class="ocr_par" title="{}">"#, bbox(PlacedWord::bounds(paragraph)))?;
        lines(paragraph).try_for_each(|line| write_line(out, line))?;
        writeln!(out, " </p>")?;
    }
    writeln!(out, "</div>")
}

fn write_line(out: &mut String, line: &[PlacedWord<'_>]) -> fmt::Result {
    writeln!(out, r#"  <span class="ocr_line" title="{}">"#, bbox(PlacedWord::bounds(line)))?;
    for PlacedWord { zone, .. } in line {
        if zone.kind() < ZoneKind::Word {
            writeln!(out, "   {}", Xml(zone.text()))?;
        } else {
            writeln!(out, r#"   <span class="ocrx_word" title="{}">{}</span>"#, bbox(zone.bounds()), Xml(zone.text()))?;
        }
    }
    writeln!(out, "  </span>")
}

/// hOCR has no negative coordinates.
fn bbox(rect: Rect) -> impl Display {
    let [left, top, right, bottom] = [rect.left, rect.top, rect.right, rect.bottom].map(|edge| edge.max(0));
    fmt::from_fn(move |f| write!(f, "bbox {left} {top} {right} {bottom}"))
}
