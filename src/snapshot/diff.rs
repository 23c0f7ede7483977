//! What differs between two snapshots.

use std::fmt;

use super::{Facts, Snapshot, value};

/// One fact in which two snapshots differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    page: Option<usize>,
    subject: String,
    before: Option<String>,
    after: Option<String>,
}

impl Difference {
    /// The index of the page, counting from 0; `None` for a fact of the whole document.
    pub fn page(&self) -> Option<usize> {
        self.page
    }

    /// The name of the fact, such as `pixels`, `mask`, `text` or `outline`.
    pub fn subject(&self) -> &str {
        &self.subject
    }

    /// Its value in the first snapshot; `None` if that document has no such thing.
    pub fn before(&self) -> Option<&str> {
        self.before.as_deref()
    }

    /// Its value in the second snapshot; `None` if that document has no such thing.
    pub fn after(&self) -> Option<&str> {
        self.after.as_deref()
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(index) = self.page {
            write!(f, "page {}: ", index + 1)?;
        }
        let (subject, is_hash) = (&self.subject, |value: &str| value.len() == 32 && !value.starts_with('"'));
        match (self.before(), self.after()) {
            (Some(before), Some(after)) if is_hash(before) && is_hash(after) => write!(f, "{subject} changed"),
            (Some(before), Some(after)) => write!(f, "{subject} changed from {before} to {after}"),
            (Some(_), None) => write!(f, "{subject} removed"),
            (None, _) => write!(f, "{subject} added"),
        }
    }
}

impl Snapshot {
    /// What differs in the whole document, and on the pages that both snapshots cover.
    pub fn differences(&self, other: &Self) -> Vec<Difference> {
        let pages = self.pages.iter().filter_map(|(&index, ours)| Some((Some(index), ours, other.pages.get(&index)?)));
        let parts = [(None, &self.document, &other.document)].into_iter().chain(pages);
        parts.flat_map(|(page, before, after)| compare(page, before, after)).collect()
    }
}

fn compare<'a>(page: Option<usize>, before: &'a Facts, after: &'a Facts) -> impl Iterator<Item = Difference> {
    let added = after.iter().filter(|(name, _)| value(before, name).is_none());
    let changed = before.iter().chain(added).filter(|(name, _)| value(before, name) != value(after, name));
    changed.map(move |(name, _)| {
        let [before, after] = [before, after].map(|facts| value(facts, name).map(str::to_owned));
        Difference { page, subject: name.clone(), before, after }
    })
}
