//! An outline from a spreadsheet, with a header that names its columns.

use std::collections::HashMap;

use super::levels::depths;
use super::page::Page;
use crate::error::Result;
use crate::import::input::{Input, error_on_line, excerpt};
use crate::import::table::Table;

const TITLE: &[&str] = &["title", "heading", "bookmark"];
const TARGET: &[&str] = &["target", "page", "label"];
const LEVEL: &[&str] = &["level", "depth"];

/// A bookmark as it was typed.
pub(super) struct Typed {
    pub(super) line: usize,
    pub(super) depth: usize,
    pub(super) title: String,
    pub(super) target: String,
}

pub(super) fn table(input: &Input) -> Option<Table> {
    Table::find(input, &[TITLE, TARGET])
}

/// Levels count from any number. Without them, the indentation tells.
pub(super) fn read(input: &Input, table: &Table) -> Result<Vec<Typed>> {
    let rows = table.rows(input).collect::<Result<Vec<_>>>()?;
    let mut indented = HashMap::new();
    if rows.first().is_some_and(|row| row.cell(LEVEL).is_none()) {
        indented.extend(input.lines().map(|(line, _)| line).zip(depths(input)?));
    }
    let mut bookmarks = Vec::new();
    for row in rows {
        let level = |cell: &str| {
            let complaint =
                |_| error_on_line(row.line, format!("the level must be a number, and is {}", excerpt(cell)));
            cell.trim_end_matches(".0").parse().map_err(complaint)
        };
        let depth = row.cell(LEVEL).map_or_else(|| Ok(indented[&row.line]), level)?;
        let [title, target] = [TITLE, TARGET].map(|names| row.cell(names).unwrap_or_default().to_owned());
        bookmarks.push(Typed { line: row.line, depth, title, target });
    }
    let top = bookmarks.iter().map(|bookmark| bookmark.depth).min().unwrap_or(0);
    let has_folios = bookmarks.iter().filter_map(|it| Page::parse(&it.target)).any(|page| page.runs_backwards());
    for bookmark in &mut bookmarks {
        bookmark.depth -= top;
        if let Some(page) = Page::parse(&bookmark.target) {
            bookmark.target = page.label(has_folios);
        }
    }
    Ok(bookmarks)
}
