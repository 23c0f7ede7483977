//! Rows of cells under a header, as programs and spreadsheets save them.

use super::input::{Input, error_on_line};
use crate::error::Result;

/// A spreadsheet may put a title above the header.
const MOST_LINES_ABOVE: usize = 8;

pub(super) struct Table {
    first_line: usize,
    delimiter: char,
    /// In lower case.
    names: Vec<String>,
    /// With tabs, most programs never quote, so that their `"Oh"` is a word with quotation marks.
    quotes_cells: bool,
}

pub(super) struct Row<'a> {
    pub(super) line: usize,
    names: &'a [String],
    cells: Vec<String>,
}

impl Row<'_> {
    /// That in the first of these columns that the table has. A row may end before its empty cells.
    pub(super) fn cell(&self, names: &[&str]) -> Option<&str> {
        let column = names.iter().find_map(|name| self.names.iter().position(|other| other == name))?;
        Some(self.cells.get(column).map_or("", |cell| cell))
    }
}

impl Table {
    /// The table whose header has a name of each of the `columns`.
    pub(super) fn find(input: &Input, columns: &[&[&str]]) -> Option<Self> {
        input.lines().take(MOST_LINES_ABOVE).find_map(|(first_line, line)| {
            let delimiter = ['\t', ';', ',', '|'].into_iter().find(|&delimiter| line.contains(delimiter))?;
            let quotes_cells = delimiter != '\t' || line.contains('"');
            let mut table = Self { first_line, delimiter, names: Vec::new(), quotes_cells };
            table.names = table.cells(&line.to_lowercase());
            columns.iter().all(|names| table.names.iter().any(|name| names.contains(&&**name))).then_some(table)
        })
    }

    /// One with tabs that has these columns and does not say so.
    pub(super) fn without_header(names: &[&str]) -> Self {
        Self {
            first_line: 1,
            delimiter: '\t',
            names: names.iter().map(|&name| name.into()).collect(),
            quotes_cells: false,
        }
    }

    /// Without empty rows, and the headers of files that were joined.
    pub(super) fn rows(&self, input: &Input) -> impl Iterator<Item = Result<Row<'_>>> {
        input.lines().filter(|&(line, _)| line >= self.first_line).filter_map(|(line, text)| {
            let cells = self.cells(text);
            let is_header = cells.len() == self.names.len()
                && cells.iter().zip(&self.names).all(|(a, b)| a.eq_ignore_ascii_case(b));
            let fail = |cause: &str| Some(Err(error_on_line(line, cause)));
            if is_header || cells.iter().all(String::is_empty) {
                None
            } else if self.quotes_cells && text.matches('"').count() % 2 == 1 {
                fail("a quotation mark is not closed on its line")
            } else if cells.iter().skip(self.names.len()).any(|cell| !cell.is_empty()) {
                fail("the row has more cells than the header")
            } else {
                Some(Ok(Row { line, names: &self.names, cells }))
            }
        })
    }

    fn cells(&self, line: &str) -> Vec<String> {
        let mut in_quotes = false;
        let ends_cell = |character| {
            in_quotes ^= self.quotes_cells && character == '"';
            character == self.delimiter && !in_quotes
        };
        let unquoted = |cell: &str| match cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')) {
            Some(inner) if self.quotes_cells || inner.contains("\"\"") => inner.replace("\"\"", "\""),
            _ => cell.to_owned(),
        };
        line.split(ends_cell).map(str::trim).map(unquoted).collect()
    }
}
