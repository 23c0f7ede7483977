//! Choosing pages, as in `1,4-7,12-`.

use std::path::Path;
use std::str::FromStr;

use super::{Context, Failure, Result, counted};

#[derive(clap::Args)]
pub struct Pages {
    /// The pages, as in 1,4-7,12- [default: all]
    #[arg(short, long, value_name = "LIST", allow_hyphen_values = true)]
    pages: Option<PageList>,
}

impl Pages {
    /// The indices of the chosen pages, in the order given. Those past the end are reported and left out.
    pub fn select(&self, file: &Path, page_count: usize, context: &Context) -> Result<Vec<usize>> {
        let Some(list) = &self.pages else { return Ok((0..page_count).collect()) };
        let (present, checked) = (list.present(page_count), list.check(page_count));
        if present.is_empty() {
            checked.map_err(|failure| failure.about(file))?;
        } else {
            context.carry_on(file, checked)?;
        }
        Ok(present)
    }
}

/// Runs of page numbers. A run may go backwards.
#[derive(Clone, Debug)]
pub struct PageList(Vec<Run>);

#[derive(Clone, Copy, Debug)]
struct Run {
    first: usize,
    /// `None` goes on to the last page.
    last: Option<usize>,
}

impl Run {
    fn ends(self, page_count: usize) -> (usize, usize) {
        (self.first, self.last.unwrap_or(page_count.max(self.first)))
    }
}

impl PageList {
    /// The indices of the pages, in the order given. Fails if any is past the end.
    pub fn indices(&self, page_count: usize) -> Result<Vec<usize>> {
        self.check(page_count).map(|()| self.present(page_count))
    }

    fn check(&self, page_count: usize) -> Result {
        let mut ends = self.0.iter().flat_map(|run| <[usize; 2]>::from(run.ends(page_count)));
        let Some(number) = ends.find(|&number| number > page_count) else { return Ok(()) };
        let pages = counted(page_count, "page");
        Err(Failure::new(format!("page {number} is past the end: the document has {pages}")))
    }

    fn present(&self, page_count: usize) -> Vec<usize> {
        let mut indices = Vec::new();
        for (first, last) in self.0.iter().map(|run| run.ends(page_count)) {
            if first <= last {
                indices.extend(first - 1..last.min(page_count));
            } else {
                indices.extend((last - 1..first.min(page_count)).rev());
            }
        }
        indices
    }
}

impl FromStr for PageList {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.trim().trim_end_matches(',').split(',').map(parse_run).collect::<Result<_, _>>().map(Self)
    }
}

fn parse_run(text: &str) -> Result<Run, String> {
    let (first, last) = match text.split_once(['-', '–']).map(|(first, last)| (first.trim(), last.trim())) {
        None => (text, Some(text)),
        Some((first, "")) => (first, None),
        Some(("", last)) => ("1", Some(last)),
        Some((first, last)) => (first, Some(last)),
    };
    Ok(Run { first: parse_number(first)?, last: last.map(parse_number).transpose()? })
}

fn parse_number(text: &str) -> Result<usize, String> {
    match text.trim().parse() {
        Ok(0) => Err("pages count from 1".into()),
        Ok(number) => Ok(number),
        Err(_) => Err("expected page numbers and ranges, as in 1,4-7,12-".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list(text: &str) -> PageList {
        text.parse().unwrap()
    }

    #[test]
    fn lists_keep_their_order() {
        assert_eq!(list("3, 1-2,5-").indices(6).unwrap(), [2, 0, 1, 4, 5]);
        assert_eq!(list("-2,4–3,").indices(6).unwrap(), [0, 1, 3, 2]);
    }

    #[test]
    fn pages_past_the_end_fail_and_cost_nothing() {
        for (text, present) in [("4", &[][..]), ("4-", &[]), ("2-4000000000", &[1, 2]), ("9-2", &[2, 1])] {
            assert!(list(text).indices(3).is_err(), "{text}");
            assert_eq!(list(text).present(3), present);
        }
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "0", "-", "1,,2", "a", "1-2-3", "1.5"] {
            assert!(text.parse::<PageList>().is_err(), "{text}");
        }
    }
}
