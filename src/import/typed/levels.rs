//! The depth of each line of an indented outline.

use super::entry::as_printed;
use crate::error::Result;
use crate::import::input::{Input, error_on_line};

/// The depth of each line. It is sure only if all the widths of a tab that make sense agree on it.
pub(super) fn depths(input: &Input) -> Result<Vec<usize>> {
    let readings = [4, 8, 2].map(|tab_width| depths_with(input, tab_width));
    let mut possible = readings.iter().flatten();
    let Some(first) = possible.next() else { return readings[0].clone() };
    match possible.find_map(|other| input.lines().zip(first.iter().zip(other)).find(|(_, (a, b))| a != b)) {
        Some(((number, _), _)) => Err(error_on_line(
            number,
            "the level is unclear, as tabs and spaces are mixed; indent with one or the other",
        )),
        None => Ok(first.clone()),
    }
}

fn depths_with(input: &Input, tab_width: usize) -> Result<Vec<usize>> {
    let advance = |column: usize, blank| (column + 1).next_multiple_of(if blank == '\t' { tab_width } else { 1 });
    let mut open: Vec<usize> = Vec::new();
    let depth_of = |(number, line): (usize, &str)| {
        // The tab after an empty title is no indentation.
        let line = as_printed(line.trim_end()).map_or(line, |(title, _)| title);
        let width = line.chars().take_while(|blank| blank.is_whitespace()).fold(0, advance);
        if open.last().is_none_or(|&last| width > last) {
            open.push(width);
        }
        let depth =
            open.binary_search(&width).map_err(|_| error_on_line(number, "the indentation matches no line above"))?;
        open.truncate(depth + 1);
        Ok(depth)
    };
    input.lines().map(depth_of).collect()
}
