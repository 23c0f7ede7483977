//! An indented outline. A number is a page only where it is set off as those of the other lines are.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::columns::{self, Typed};
use super::entry::{Separator, TypedEntry, TypedTarget, as_printed, is_address};
use super::levels::depths;
use super::page::Page;
use crate::error::Result;
use crate::format::outline::{Bookmark, Outline};
use crate::import::input::{Input, error_on_line, excerpt};
use crate::limits::Limits;

const YEARS: RangeInclusive<u32> = 1000..=2100;
/// A number that looks like a year is a page if it comes this soon after the page before.
const LONGEST_CHAPTER: u32 = 300;
/// A separator that titles may hold too must be this many times as common as those that they may not.
const MAJORITY: usize = 4;

struct TypedLine<'a> {
    number: usize,
    text: &'a str,
    entry: Option<TypedEntry<'a>>,
}

impl TypedLine<'_> {
    fn page(&self) -> Option<&Page> {
        if let TypedTarget::Page(page) = &self.entry.as_ref()?.target { Some(page) } else { None }
    }
}

pub(in crate::import) fn outline(input: &Input) -> Result<Outline> {
    let bookmarks = columns::table(input).map_or_else(|| indented(input), |table| columns::read(input, &table))?;
    let marks_pages = bookmarks.iter().any(|bookmark| bookmark.target.starts_with('#'));
    let mut outline = Outline::default();
    for Typed { line, depth, title, target } in bookmarks {
        if depth >= Limits::new().outline_depth {
            return Err(error_on_line(line, "the bookmarks nest too deep"));
        }
        let target = match &*target {
            "" | "#" => String::new(),
            _ if is_address(&target) || is_relative_url(&target, marks_pages) => target,
            page => format!("#{page}"),
        };
        outline.append(depth, Bookmark::new(title.split_whitespace().collect::<Vec<_>>().join(" "), target));
    }
    Ok(outline)
}

fn indented(input: &Input) -> Result<Vec<Typed>> {
    let lines = input.lines().map(|(number, text)| (number, without_bullet(text)));
    let lines: Vec<_> = lines.map(|(number, text)| TypedLine { number, text, entry: TypedEntry::of(text) }).collect();
    let mut style = Style::of(&lines)?;
    let bookmark = |(line, depth): (&TypedLine<'_>, usize)| {
        let (title, target) = style.read(line);
        Typed { line: line.number, depth, title, target }
    };
    Ok(lines.iter().zip(depths(input)?).map(bookmark).collect())
}

/// As `djvukit outline` prints one after a tab, where a label may stand too.
/// `a.djvu` may be the id of a page too, unless the file marks its pages with `#`.
fn is_relative_url(target: &str, marks_pages: bool) -> bool {
    [".djvu#", ".html", ".htm", ".pdf"].iter().any(|end| target.contains(end))
        || (marks_pages && target.contains(".djv"))
}

fn without_bullet(line: &str) -> &str {
    if as_printed(line.trim_end()).is_some() {
        return line.trim_end();
    }
    let line = line.trim();
    ["- ", "* ", "• "].iter().find_map(|bullet| line.strip_prefix(bullet)).unwrap_or(line).trim()
}

/// How a file gives its pages.
struct Style {
    /// The space or the mark that counts, beside the separators that always do.
    usual: Option<Separator>,
    /// Whether `3-5` is a label and no range.
    has_folios: bool,
    /// The last page so far.
    page: u32,
}

impl Style {
    fn of(lines: &[TypedLine<'_>]) -> Result<Self> {
        let mut counts = BTreeMap::<Separator, usize>::new();
        let votes = |line: &&TypedLine<'_>| line.page().is_none_or(|page| page.number().is_some());
        for entry in lines.iter().filter(votes).filter_map(|line| line.entry.as_ref()) {
            // A tab and # only protect a title that ends in a number.
            if !matches!(entry.target, TypedTarget::Verbatim("#")) {
                *counts.entry(entry.separator).or_default() += 1;
            }
        }
        let count = |separator| counts.get(&separator).copied().unwrap_or(0);
        let (leaders, wide) = (count(Separator::Leader), count(Separator::Spaces));
        let commonest = counts.range(..Separator::Spaces).max_by_key(|&(_, count)| count);
        let (separator, votes) = commonest.map_or((Separator::Space, 0), |(&separator, &votes)| (separator, votes));
        let usual = (votes >= MAJORITY * (leaders + wide)).then_some(separator).filter(|_| votes > 0);

        // A second space is easily typed by accident.
        let is_doubtful = |line: &&TypedLine<'_>| line.entry.as_ref().is_some_and(|entry| entry.separator == separator);
        if let Some(line) = lines.iter().find(is_doubtful).filter(|_| usual.is_none() && leaders == 0 && votes > wide) {
            let cause = "the number may be the page or part of the title; put a tab before each page";
            return Err(error_on_line(line.number, format!("in {}, {cause}", excerpt(line.text))));
        }
        // A later volume may well begin at page 1201.
        let lowest = lines.iter().map(|line| line.page().and_then(Page::number).unwrap_or(0)).min();
        let page = lowest.filter(|_| lines.len() > 1).unwrap_or(0);
        Ok(Self { usual, has_folios: lines.iter().filter_map(TypedLine::page).any(Page::runs_backwards), page })
    }

    /// The title and the target as typed.
    fn read(&mut self, line: &TypedLine<'_>) -> (String, String) {
        let (title, target) = self.split(line).unwrap_or_else(|| (line.text, String::new()));
        let delimiter = match self.usual {
            Some(Separator::Mark(delimiter @ (';' | ',' | '|'))) => Some(delimiter),
            _ => None,
        };
        // The rows of a table may end in an empty cell or a label, and may quote their cells.
        let last_cell = delimiter.filter(|_| target.is_empty()).and_then(|delimiter| title.rsplit_once(delimiter));
        let last_cell = last_cell.filter(|(_, cell)| !cell.contains([' ', '"']));
        let (title, target) = last_cell.map_or((title, target), |(title, cell)| (title, cell.to_owned()));
        let may_be_quoted = delimiter.is_some() || (!target.is_empty() && line.text.ends_with('"'));
        let quoted = title.strip_prefix('"').and_then(|title| title.strip_suffix('"')).filter(|_| may_be_quoted);
        (quoted.map_or_else(|| title.to_owned(), |title| title.replace("\"\"", "\"")), target)
    }

    fn split<'a>(&mut self, line: &TypedLine<'a>) -> Option<(&'a str, String)> {
        let TypedEntry { title, separator, target } = line.entry.as_ref()?;
        let page = match target {
            TypedTarget::Verbatim(target) => return Some((title, (*target).to_owned())),
            TypedTarget::Page(page) => page,
        };
        let title = match separator {
            _ if *separator >= Separator::Spaces || self.usual == Some(*separator) => title,
            // In `Wait, what: 12`, the mark is the title's own.
            Separator::Mark(_) if self.usual == Some(Separator::Space) && page.number().is_some() => {
                line.text.rsplit_once(' ').filter(|(_, last)| last.starts_with(char::is_numeric) && last.len() < 10)?.0
            }
            _ => return None,
        };
        let is_year = |number: &u32| YEARS.contains(number) && number.abs_diff(self.page) > LONGEST_CHAPTER;
        let is_punctuation = matches!(separator, Separator::Space | Separator::Mark(',' | '(' | ':'));
        if is_punctuation && page.number().as_ref().is_some_and(is_year) {
            return None;
        }
        self.page = page.number().unwrap_or(self.page);
        Some((title, page.label(self.has_folios)))
    }
}
