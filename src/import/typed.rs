//! Outlines and metadata as a person types them.

use std::collections::BTreeMap;

use super::input::{Input, error_on_line, excerpt};
use crate::error::Result;
use crate::format::outline::{Bookmark, Outline};
use crate::format::sexpr::{Dialect, Reader};
use crate::limits::Limits;

pub(super) fn outline(input: &Input) -> Result<Outline> {
    let has_columns = input.lines().any(|(_, line)| Entry::of(line).is_set_apart);
    let mut outline = Outline::default();
    for ((number, line), depth) in input.lines().zip(depths(input)?) {
        let fail = |cause: &str| error_on_line(number, cause);
        if depth >= Limits::new().outline_depth {
            return Err(fail("the bookmarks nest too deep"));
        }
        let Entry { title, target, is_set_apart } = Entry::of(line);
        if has_columns && !is_set_apart && target.starts_with(char::is_numeric) && is_numbered_heading(title) {
            return Err(fail(&format!(
                "in {}, {target} may be the page or part of the title; put a tab before a page, \
                 or a tab and # after a title that has none",
                excerpt(line)
            )));
        }
        let target = match target {
            "" | "#" => String::new(),
            _ if is_address(target) => target.to_owned(),
            page => format!("#{page}"),
        };
        outline.append(depth, Bookmark::new(title.split_whitespace().collect::<Vec<_>>().join(" "), target));
    }
    Ok(outline)
}

/// Whether a number after it could well belong to it, as in "Part 1".
fn is_numbered_heading(title: &str) -> bool {
    !title.contains(char::is_whitespace)
}

/// The depth of each line. It is sure only if all the widths of a tab that make sense agree on it.
fn depths(input: &Input) -> Result<Vec<usize>> {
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

struct Entry<'a> {
    title: &'a str,
    /// As typed; empty if there is none.
    target: &'a str,
    /// Whether more than a space stands between the two.
    is_set_apart: bool,
}

impl<'a> Entry<'a> {
    fn of(line: &'a str) -> Self {
        let line = line.trim();
        let line = ["- ", "* ", "• "].iter().find_map(|bullet| line.strip_prefix(bullet)).unwrap_or(line).trim();
        // As `djvukit outline` prints it.
        if let Some((rest, page)) = line.strip_suffix(')').and_then(|line| line.rsplit_once("(page "))
            && is_number(page)
        {
            let (title, target) = rest.trim().rsplit_once('\t').unwrap_or((rest, page));
            return Self { title: title.trim(), target, is_set_apart: true };
        }
        if let Some((title, target)) = line.rsplit_once('\t').filter(|(_, last)| is_address(last.trim())) {
            return Self { title: title.trim(), target: target.trim(), is_set_apart: true };
        }
        Self::ending_in_target(line).unwrap_or(Self { title: line, target: "", is_set_apart: false })
    }

    fn ending_in_target(line: &'a str) -> Option<Self> {
        let last_word = line.rsplit(char::is_whitespace).next()?;
        let after_dots = last_word.rsplit_once("..").or_else(|| last_word.rsplit_once('…'));
        let target = after_dots.filter(|_| !is_address(last_word)).map_or(last_word, |(_, page)| page);
        let before = &line[..line.len() - target.len()];
        let trimmed = before.trim_end_matches(|last: char| last.is_whitespace() || matches!(last, '.' | '…' | '·'));
        // One full stop is the title's own.
        let is_leader = before[trimmed.len()..].trim().len() > 1;
        let title = if is_leader { trimmed } else { before.trim_end() };
        let separator = &before[title.len()..];
        let has_tab = separator.contains('\t');
        let is_set_apart = has_tab || separator.chars().count() > 1;
        let is_label = (is_set_apart && is_roman(target)) || (has_tab && target.contains(char::is_numeric));
        let is_target = is_number(target) || is_address(target) || is_label;
        (is_target && !title.is_empty()).then_some(Self { title, target, is_set_apart })
    }
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_roman(word: &str) -> bool {
    !word.is_empty() && ["ivxlc", "IVXLC"].iter().any(|digits| word.chars().all(|digit| digits.contains(digit)))
}

fn is_address(word: &str) -> bool {
    word.starts_with('#') || word.starts_with("mailto:") || word.contains("://") || word.starts_with("?page")
}

pub(super) fn metadata(input: &Input) -> Result<BTreeMap<String, String>> {
    let mut metadata = BTreeMap::new();
    for (number, line) in input.lines().filter(|(_, line)| !line.trim_start().starts_with('#')) {
        let line = line.trim_start();
        let malformed = || error_on_line(number, format!("expected a key and a value, found {}", excerpt(line)));
        // A key that a tab follows may hold a colon, as `dc:title` does.
        let before_tab =
            line.find('\t').filter(|&end| !line[..end].contains([' ', '=', '"']) && !line[..end].ends_with(':'));
        let end = before_tab.or(line.find([':', '=', '"'])).filter(|&end| end > 0).ok_or_else(malformed)?;
        let (key, rest) = (line[..end].trim_end().trim_matches('|'), line[end..].trim_start());
        let value = rest.strip_prefix([':', '=']).unwrap_or(rest).trim_start();
        let value = unquote(value).unwrap_or_else(|| value.to_owned());
        if metadata.insert(key.to_owned(), value.clone()).is_some_and(|earlier| earlier != value) {
            return Err(error_on_line(number, format!("{} has another value above; a key has one", excerpt(key))));
        }
    }
    Ok(metadata)
}

/// The string, if that is all that `value` is.
fn unquote(value: &str) -> Option<String> {
    let mut reader = Reader::new(value.as_bytes(), Dialect::New, 0);
    reader.next()?.ok()?.string().filter(|_| reader.next().is_none())
}
