//! An outline as a list of `{"title", "target", "page", "children"}`.

use serde::{Deserialize, Serialize};

use super::{PageNumber, pretty, read_items};
use crate::document::Document;
use crate::error::Result;
use crate::format::outline::{Bookmark, Outline};
use crate::import::input::Input;

#[derive(Serialize, Deserialize)]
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
pub fn outline_json(document: &Document, outline: &Outline) -> Result<String> {
    pretty(&entries(document, &outline.bookmarks))
}

fn entries(document: &Document, bookmarks: &[Bookmark]) -> Vec<Entry> {
    let entry = |bookmark: &Bookmark| Entry {
        title: bookmark.title.clone(),
        target: Some(bookmark.target.clone()),
        page: document.resolve_link(&bookmark.target, None).map(PageNumber::of),
        children: Some(entries(document, &bookmark.children)),
    };
    bookmarks.iter().map(entry).collect()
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
