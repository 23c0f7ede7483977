//! A snapshot as text: a line with the version, a line for each fact, and `end`.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use super::Snapshot;
use crate::error::{Error, Result};

const SIGNATURE: &str = "djvukit snapshot ";
const VERSION: &str = "1";
/// Without it, a file that was cut short would pass for a snapshot of fewer pages.
const END: &str = "end";
/// Far more than any version has; it keeps comparing linear.
const MOST_FACTS: usize = 64;
const MOST_PAGES: usize = 1 << 20;

impl fmt::Display for Snapshot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{SIGNATURE}{VERSION}")?;
        self.document.iter().try_for_each(|(name, value)| writeln!(f, "{name} {value}"))?;
        for (index, facts) in &self.pages {
            facts.iter().try_for_each(|(name, value)| writeln!(f, "page {} {name} {value}", index + 1))?;
        }
        writeln!(f, "{END}")
    }
}

/// Lines before the first one of the snapshot, such as insta's header, are passed over.
impl FromStr for Snapshot {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lines = text.lines().map(|line| line.trim_start_matches('\u{feff}').trim());
        let mut lines = (1..).zip(lines).filter(|(_, line)| !line.is_empty());
        let version = lines.find_map(|(_, line)| line.strip_prefix(SIGNATURE));
        let version = version.ok_or_else(|| Error::unsupported("this is not a snapshot"))?;
        if version != VERSION {
            return Err(Error::unsupported(format!("version {version} of snapshots needs a newer djvukit")));
        }
        let mut snapshot =
            Self { document: Vec::new(), pages: BTreeMap::new(), failures: Vec::new(), warnings: Vec::new() };
        for (number, line) in lines {
            if line == END {
                let is_sound = (1..=MOST_PAGES).contains(&snapshot.page_count());
                return is_sound.then_some(snapshot).ok_or_else(|| Error::damaged("the snapshot lacks a page count"));
            }
            snapshot
                .add(line)
                .ok_or_else(|| Error::damaged(format!("line {number} is no fact of a snapshot, or repeats one")))?;
        }
        Err(Error::damaged("the snapshot is truncated"))
    }
}

impl Snapshot {
    fn add(&mut self, line: &str) -> Option<()> {
        let (facts, fact) = match line.strip_prefix("page ") {
            Some(rest) => {
                let (number, fact) = rest.split_once(' ')?;
                (self.pages.entry(number.parse::<usize>().ok()?.checked_sub(1)?).or_default(), fact)
            }
            None => (&mut self.document, line),
        };
        let (name, value) = fact.split_once(' ').filter(|(name, _)| name.starts_with(char::is_alphabetic))?;
        let is_new = facts.len() < MOST_FACTS && super::value(facts, name).is_none();
        is_new.then(|| facts.push((name.to_owned(), value.to_owned())))
    }
}
