//! A line of JSON for each word.

use std::fmt::{self, Write};

use super::escape::Json;
use super::{lines, paragraphs};
use crate::format::text::{PageText, ZoneKind};
use crate::geometry::Rect;

pub(super) fn write(out: &mut String, index: usize, text: &PageText) -> fmt::Result {
    let mut words = text.placed_words();
    // Other zones stand in only on a page that has no words, so that rows are of one kind.
    if words.iter().any(|word| word.zone.kind() == ZoneKind::Word) {
        words.retain(|word| word.zone.kind() == ZoneKind::Word);
    }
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
