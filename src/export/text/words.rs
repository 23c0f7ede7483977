//! A line of JSON for each word.

use std::fmt::{self, Write};

use super::escape::Json;
use super::{lines, paragraphs};
use crate::format::text::PageText;
use crate::geometry::Rect;

pub(super) fn write(out: &mut String, index: usize, text: &PageText) -> fmt::Result {
    let words = text.listed_words();
    let numbered =
        (1..).zip(paragraphs(&words)).flat_map(|(number, words)| lines(words).map(move |line| (number, line)));
    for (line, (paragraph, words)) in (1..).zip(numbered) {
        let place = format!(r#""page": {}, "paragraph": {paragraph}, "line": {line}"#, index + 1);
        for word in words {
            let (text, Rect { left, top, right, bottom }) = (Json(word.zone.text()), word.zone.bounds());
            writeln!(out, r#"{{{place}, "text": {text}, "box": [{left}, {top}, {right}, {bottom}]}}"#)?;
        }
    }
    Ok(())
}
