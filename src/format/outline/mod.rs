//! The outline (NAVM): a tree of bookmarks.

mod original;
#[cfg(all(test, feature = "edit"))]
mod tests;

use std::iter;

pub(crate) use original::Original;

use super::tolerance::{DEEPEST_TREE, Warnings};
use crate::cursor::Cursor;
use crate::error::{Error, Result, Warning};
use crate::limits::Limits;

/// A document's table of contents.
///
/// ```
/// use djvukit::{Bookmark, Outline};
///
/// let mut chapter = Bookmark::new("Chapter 1", "#5");
/// chapter.children.push(Bookmark::new("Beginnings", "#6"));
/// let outline = Outline::from(vec![chapter]);
///
/// let titles: Vec<_> = outline.iter().map(|(depth, bookmark)| (depth, &*bookmark.title)).collect();
/// assert_eq!(titles, [(0, "Chapter 1"), (1, "Beginnings")]);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    /// The top level.
    pub bookmarks: Vec<Bookmark>,
    pub(crate) warnings: Warnings,
}

/// One entry of an [`Outline`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bookmark {
    /// What a viewer shows.
    pub title: String,
    /// Where it leads: `#` and a page's id, label or number; a URL; or nothing.
    pub target: String,
    /// The entries under it.
    pub children: Vec<Bookmark>,
    pub(crate) original: Original,
}

impl Bookmark {
    /// An entry without children.
    pub fn new(title: impl Into<String>, target: impl Into<String>) -> Self {
        Self { title: title.into(), target: target.into(), ..Self::default() }
    }
}

impl From<Vec<Bookmark>> for Outline {
    fn from(bookmarks: Vec<Bookmark>) -> Self {
        Self { bookmarks, warnings: Warnings::default() }
    }
}

impl Outline {
    /// Whether it has no bookmark.
    pub fn is_empty(&self) -> bool {
        self.bookmarks.is_empty()
    }

    /// Every bookmark in reading order, with its depth; that of the top level is 0.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Bookmark)> {
        let mut levels = vec![self.bookmarks.iter()];
        iter::from_fn(move || {
            loop {
                if let Some(bookmark) = levels.last_mut()?.next() {
                    levels.push(bookmark.children.iter());
                    return Some((levels.len() - 2, bookmark));
                }
                levels.pop();
            }
        })
    }

    /// The damage that reading worked around.
    pub fn warnings(&self) -> &[Warning] {
        self.warnings.as_slice()
    }

    /// Adds a bookmark at the end, as near to `depth` as there are parents for.
    pub(crate) fn append(&mut self, depth: usize, bookmark: Bookmark) {
        let mut level = &mut self.bookmarks;
        for _ in 0..depth {
            let Some(last) = level.len().checked_sub(1) else { break };
            level = &mut level[last].children;
        }
        level.push(bookmark);
    }

    /// Reads a NAVM payload after BZZ. Damage costs only the bookmarks from there on.
    ///
    /// Titles that are not UTF-8 are Western until [`Self::read_titles_in`] is called.
    pub(crate) fn parse(data: &[u8], limits: &Limits) -> Self {
        let mut outline = Self::default();
        if !data.is_empty()
            && let Err(error) = outline.read(Cursor::new(data), limits.outline_depth.clamp(1, DEEPEST_TREE))
        {
            outline.warnings.push(error.about("the later bookmarks are lost"));
        }
        outline
    }

    fn read(&mut self, mut cursor: Cursor<'_>, max_depth: usize) -> Result<()> {
        let mut children_left: Vec<u16> = Vec::new();
        for _ in 0..cursor.u16()? {
            let children = cursor.u16_little_endian()?;
            let title = cursor.u16().and_then(|length| cursor.bytes(length.into()))?;
            let target = cursor.u24().and_then(|length| cursor.bytes(length as usize))?;
            if children_left.len() == max_depth {
                let error = Error::limit("their nesting", "outline_depth", max_depth);
                self.warnings.push(error.about("some bookmarks were moved up"));
            }
            self.append(children_left.len().min(max_depth - 1), Bookmark::from_bytes(title, target));
            if let Some(left) = children_left.last_mut() {
                *left -= 1;
            }
            children_left.push(children);
            while children_left.pop_if(|left| *left == 0).is_some() {}
        }
        Ok(())
    }

    /// The payload of NAVM before BZZ. `None` if there is no bookmark, and so no chunk to write.
    #[cfg(feature = "edit")]
    pub(crate) fn to_bytes(&self) -> Result<Option<Vec<u8>>> {
        let too_large = |what: &str| Error::invalid_input(format!("DjVu cannot store {what}"));
        let count = u16::try_from(self.iter().count()).map_err(|_| too_large("more than 65,535 bookmarks"))?;
        let mut out = count.to_be_bytes().to_vec();
        for (_, bookmark) in self.iter() {
            let (title, target) = bookmark.to_bytes();
            if title.len() >> 16 != 0 {
                return Err(too_large("a bookmark title of 64 KiB"));
            }
            if target.len() >> 24 != 0 {
                return Err(too_large("a bookmark target of 16 MiB"));
            }
            push_record(&mut out, bookmark.children.len(), title, target);
        }
        Ok((count > 0).then_some(out))
    }
}

/// Appends one bookmark of a NAVM chunk. The caller sees that each number fits its field.
#[cfg(feature = "import")]
pub(crate) fn push_record(out: &mut Vec<u8>, children: usize, title: &[u8], target: &[u8]) {
    out.extend((children as u16).to_le_bytes());
    out.extend((title.len() as u16).to_be_bytes());
    out.extend(title);
    out.extend(&(target.len() as u32).to_be_bytes()[1..]);
    out.extend(target);
}
