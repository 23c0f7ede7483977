//! An outline as a list of `{"title", "target", "page", "children"}`.

use serde::Deserialize;

use super::read_items;
use crate::error::Result;
use crate::format::outline::{Bookmark, Outline};
use crate::import::input::Input;
use crate::json::PageNumber;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct JsonBookmark {
    title: String,
    target: Option<String>,
    page: Option<PageNumber>,
    children: Option<Vec<JsonBookmark>>,
}

pub(in crate::import) fn read(input: &Input) -> Result<Outline> {
    Ok(bookmarks(read_items(input)?).into())
}

fn bookmarks(entries: Vec<JsonBookmark>) -> Vec<Bookmark> {
    let bookmark = |JsonBookmark { title, target, page, children }| Bookmark {
        children: bookmarks(children.unwrap_or_default()),
        ..Bookmark::new(title, PageNumber::target_or(target, page))
    };
    entries.into_iter().map(bookmark).collect()
}
