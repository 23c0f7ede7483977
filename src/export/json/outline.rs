//! An outline as nested lists.

use std::io::{self, Write};

use serde_json::Value;

use super::in_memory;
use crate::document::Document;
use crate::format::outline::{Bookmark, Outline};

/// An outline as JSON, which `import::outline` reads back.
///
/// It is a list of `{"title", "target", "page", "children"}`. `page` counts from 1, and is null
/// where the target is no page of `document`.
pub fn outline_json(document: &Document, outline: &Outline) -> String {
    in_memory(|out| write_outline_json(document, outline, out))
}

/// Writes the JSON of [`outline_json`] a bookmark at a time.
pub fn write_outline_json(document: &Document, outline: &Outline, mut out: impl Write) -> io::Result<()> {
    /// Indenting deeper would make the text grow with the square of the depth.
    const DEEPEST_INDENT: usize = 16;
    write!(out, "[")?;
    let mut entries = outline.iter().peekable();
    while let Some((depth, Bookmark { title, target, .. })) = entries.next() {
        let indent = "  ".repeat(depth.min(DEEPEST_INDENT) + 1);
        let page = Value::from(document.resolve_link(target, None).map(|index| index + 1));
        let (title, target) = (Value::from(title.as_str()), Value::from(target.as_str()));
        write!(out, "\n{indent}{{\"title\": {title}, \"target\": {target}, \"page\": {page}, \"children\": [")?;
        match entries.peek() {
            Some(&(next, _)) if next > depth => {}
            Some(&(next, _)) => write!(out, "{},", "]}".repeat(depth - next + 1))?,
            None => writeln!(out, "{}", "]}".repeat(depth + 1))?,
        }
    }
    write!(out, "]")
}
