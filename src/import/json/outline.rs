//! An outline as a list of `{"title", "target", "page", "children"}`.

use serde::Deserialize;
use serde_json::Value;

use super::{PageNumber, read_items};
use crate::document::Document;
use crate::error::Result;
use crate::format::outline::{Bookmark, Outline};
use crate::import::input::Input;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Entry {
    title: String,
    target: Option<String>,
    page: Option<PageNumber>,
    children: Option<Vec<Entry>>,
}

/// An outline as JSON, which [`import::outline`](crate::import::outline) reads back.
///
/// It is a list of `{"title", "target", "page", "children"}`. `page` counts from 1, and is null
/// where the target is no page of `document`.
pub fn outline_json(document: &Document, outline: &Outline) -> String {
    /// Indenting deeper would make the text grow with the square of the depth.
    const DEEPEST_INDENT: usize = 16;
    let mut json = String::from("[");
    let mut entries = outline.iter().peekable();
    while let Some((depth, Bookmark { title, target, .. })) = entries.next() {
        let indent = "  ".repeat(depth.min(DEEPEST_INDENT) + 1);
        let page = Value::from(document.resolve_link(target, None).map(|index| index + 1));
        let (title, target) = (Value::from(title.as_str()), Value::from(target.as_str()));
        json += &format!("\n{indent}{{\"title\": {title}, \"target\": {target}, \"page\": {page}, \"children\": [");
        match entries.peek() {
            Some(&(next, _)) if next > depth => {}
            Some(&(next, _)) => json += &("]}".repeat(depth - next + 1) + ","),
            None => json += &("]}".repeat(depth + 1) + "\n"),
        }
    }
    json + "]"
}

pub(in crate::import) fn read(input: &Input) -> Result<Outline> {
    Ok(bookmarks(read_items(input)?).into())
}

fn bookmarks(entries: Vec<Entry>) -> Vec<Bookmark> {
    let bookmark = |Entry { title, target, page, children }| Bookmark {
        title,
        target: PageNumber::target_or(target, page),
        children: bookmarks(children.unwrap_or_default()),
    };
    entries.into_iter().map(bookmark).collect()
}
