//! Choosing pages as people type them.

use std::str::FromStr;

use super::Document;
use crate::error::{Error, Result};

/// Pages and runs of pages, as in `1,4-7,12-` or `iv-xii,A-3`.
///
/// A number counts from 1, and anything else is a page's label. A label in double quotes is never taken for a number
/// or a run. A run may go backwards, and may lack either end.
///
/// ```
/// use djvukit::{Document, PageList};
///
/// let document = Document::open("testdata/sample.djvu")?;
/// assert_eq!("3-1, 5-".parse::<PageList>()?.indices(&document)?, [2, 1, 0, 4, 5]);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PageList(Vec<String>);

/// The pages of a list that exist, and the error if there are others.
pub(crate) struct Selection {
    pub(crate) indices: Vec<usize>,
    pub(crate) past_end: Option<Error>,
}

const DASHES: [char; 2] = ['-', '–'];
const EXPECTED: &str = "expected page numbers, labels and ranges, as in 1,4-7,12-";

impl PageList {
    /// The indices of the pages, counting from 0, in the order given. Fails if any of them does not exist.
    pub fn indices(&self, document: &Document) -> Result<Vec<usize>> {
        self.select(document.page_count(), &|index| document.page_label(index))?.complete()
    }

    /// Fails only for a label that no page has.
    pub(crate) fn select(&self, page_count: usize, label: &dyn Fn(usize) -> Option<String>) -> Result<Selection> {
        let book = PageNames { page_count, label };
        let mut selection = Selection { indices: Vec::new(), past_end: None };
        for item in &self.0 {
            let unknown = || Error::invalid_input(format!("no page is labelled {item}: {EXPECTED}"));
            let (first, last) = book.run(item).ok_or_else(unknown)?;
            if first <= last {
                selection.indices.extend(first - 1..last.min(page_count));
            } else {
                selection.indices.extend((last - 1..first.min(page_count)).rev());
            }
            if let Some(number) = [first, last].into_iter().find(|&number| number > page_count) {
                let plural = if page_count == 1 { "" } else { "s" };
                let message = format!("page {number} is past the end: the document has {page_count} page{plural}");
                selection.past_end.get_or_insert(Error::invalid_input(message));
            }
        }
        Ok(selection)
    }
}

impl Selection {
    pub(crate) fn complete(self) -> Result<Vec<usize>> {
        self.past_end.map_or(Ok(self.indices), Err)
    }
}

struct PageNames<'a> {
    page_count: usize,
    label: &'a dyn Fn(usize) -> Option<String>,
}

impl PageNames<'_> {
    /// The first and the last number of an item. Labels may hold dashes, so each dash is tried as the run's.
    fn run(&self, item: &str) -> Option<(usize, usize)> {
        let single = || self.number(item).map(|number| (number, number));
        let mut splits =
            item.match_indices(DASHES).map(|(at, dash)| (item[..at].trim(), item[at + dash.len()..].trim()));
        let mut run = || {
            splits.find_map(|(first, last)| {
                let first = if first.is_empty() { 1 } else { self.number(first)? };
                Some((first, if last.is_empty() { self.page_count.max(first) } else { self.number(last)? }))
            })
        };
        if is_numeric(item) { run().or_else(single) } else { single().or_else(run) }
    }

    fn number(&self, name: &str) -> Option<usize> {
        name.parse().ok().filter(|&number| number > 0).or_else(|| {
            let name = name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name);
            let find = |is_same: &dyn Fn(&str) -> bool| {
                (0..self.page_count).position(|index| (self.label)(index).is_some_and(|label| is_same(&label)))
            };
            let index = find(&|label| label == name).or_else(|| find(&|label| label.eq_ignore_ascii_case(name)))?;
            Some(index + 1)
        })
    }
}

fn is_numeric(item: &str) -> bool {
    item.chars().all(|character| character.is_ascii_digit() || character == ' ' || DASHES.contains(&character))
}

impl FromStr for PageList {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut is_quoted = false;
        let ends_item = |character| {
            is_quoted ^= character == '"';
            character == ',' && !is_quoted
        };
        let check = |item: &str| {
            if item.trim_matches(DASHES).is_empty() {
                return Err(Error::invalid_input(EXPECTED));
            }
            if is_numeric(item) && item.split(DASHES).any(|end| end.trim().parse() == Ok(0)) {
                return Err(Error::invalid_input("pages count from 1"));
            }
            Ok(item.to_owned())
        };
        text.trim().trim_end_matches(',').split(ends_item).map(str::trim).map(check).collect::<Result<_>>().map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn select(text: &str, labels: &[&str]) -> Result<Selection> {
        text.parse::<PageList>()?.select(labels.len(), &|index| Some(labels[index].into()))
    }

    fn indices(text: &str, labels: &[&str]) -> Vec<usize> {
        select(text, labels).and_then(Selection::complete).unwrap()
    }

    #[test]
    fn lists_keep_their_order() {
        assert_eq!(indices("3, 1-2,5-", &[""; 6]), [2, 0, 1, 4, 5]);
        assert_eq!(indices("-2,4–3,", &[""; 6]), [0, 1, 3, 2]);
    }

    #[test]
    fn labels_name_pages_and_numbers_stay_numbers() {
        let labels = ["i", "ii", "1", "1-2", "A-1", "A-2", "Map, folded"];
        assert_eq!(indices("II,i-3", &labels), [1, 0, 1, 2]);
        assert_eq!(indices("1,1-2", &labels), [0, 0, 1]);
        assert_eq!(indices(r#""1","1-2","Map, folded""#, &labels), [2, 3, 6]);
        assert_eq!(indices("A-2,A-1-A-2,A-2-", &labels), [5, 4, 5, 5, 6]);
    }

    #[test]
    fn pages_past_the_end_fail_and_cost_nothing() {
        for (text, present) in [("4", &[][..]), ("4-", &[]), ("2-4000000000", &[1, 2]), ("9-2", &[2, 1])] {
            let selection = select(text, &[""; 3]).unwrap();
            assert!(selection.past_end.is_some(), "{text}");
            assert_eq!(selection.indices, present);
        }
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "0", "0-2", "-", "1,,2", "a", "1-2-3", "1.5"] {
            assert!(select(text, &["i", "ii"]).is_err(), "{text}");
        }
    }
}
