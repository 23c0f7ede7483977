//! A line of JSON for each word.

use std::fmt::{self, Write};

use super::escape::Json;
use crate::format::text::PageText;
use crate::geometry::Rect;

pub(super) fn write(out: &mut String, index: usize, text: &PageText) -> fmt::Result {
    for word in text.placed_words() {
        let (page, paragraph, line) = (index + 1, word.paragraph + 1, word.line + 1);
        let (text, Rect { left, top, right, bottom }) = (Json(word.zone.text()), word.zone.bounds());
        write!(out, r#"{{"page": {page}, "paragraph": {paragraph}, "line": {line}, "#)?;
        writeln!(out, r#""text": {text}, "box": [{left}, {top}, {right}, {bottom}]}}"#)?;
    }
    Ok(())
}
