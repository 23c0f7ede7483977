//! The bookmarks.

use std::io::Write;

use pdf_writer::{Dict, Name, Ref, TextStr};

use super::file::File;
use super::links::{LinkTarget, Targets};
use super::strings::one_line;
use crate::error::Result;
use crate::format::outline::Outline;

struct Item<'a> {
    id: Ref,
    title: &'a str,
    target: LinkTarget,
    /// Indices of the list of items.
    children: Vec<usize>,
}

/// Returns the root, if there are bookmarks.
pub(super) fn write(file: &mut File<impl Write>, outline: &Outline, targets: &Targets) -> Result<Option<Ref>> {
    let entries = entries(outline, targets);
    if entries.is_empty() {
        return Ok(None);
    }
    let mut items = vec![Item { id: file.reserve(), title: "", target: LinkTarget::Unusable, children: Vec::new() }];
    let mut ancestors = vec![0];
    for ((depth, title, target), index) in entries.into_iter().zip(1..) {
        ancestors.truncate(depth + 1);
        items[ancestors[depth]].children.push(index);
        ancestors.push(index);
        items.push(Item { id: file.reserve(), title, target, children: Vec::new() });
    }
    file.put(items[0].id, |object| describe_children(&mut object.dict(), &items[0], &items, 1))?;
    items.iter().try_for_each(|parent| write_children(file, parent, &items))?;
    Ok(Some(items[0].id))
}

/// The depth, title and target of each bookmark, except those that lead to a page that was left
/// out and have nothing under them that stays.
fn entries<'a>(outline: &'a Outline, targets: &Targets) -> Vec<(usize, &'a str, LinkTarget)> {
    let all: Vec<_> = outline.iter().collect();
    let mut kept: Vec<(usize, &str, LinkTarget)> = Vec::new();
    for (depth, bookmark) in all.into_iter().rev() {
        let target = targets.find(&bookmark.target, None);
        if target != LinkTarget::LeftOut || kept.last().is_some_and(|next| next.0 > depth) {
            kept.push((depth, &bookmark.title, target));
        }
    }
    kept.reverse();
    kept
}

fn write_children(file: &mut File<impl Write>, parent: &Item<'_>, items: &[Item<'_>]) -> Result<()> {
    let sibling = |place: usize| parent.children.get(place).map(|&index| items[index].id);
    for (place, &index) in parent.children.iter().enumerate() {
        let item = &items[index];
        file.put(item.id, |object| {
            let mut entry = object.dict();
            entry.pair(Name(b"Title"), TextStr(&one_line(item.title))).pair(Name(b"Parent"), parent.id);
            entry.pairs(sibling(place.wrapping_sub(1)).map(|id| (Name(b"Prev"), id)));
            entry.pairs(sibling(place + 1).map(|id| (Name(b"Next"), id)));
            describe_children(&mut entry, item, items, -1);
            item.target.describe(&mut entry);
        })?;
    }
    Ok(())
}

/// A `sign` of -1 shows the item closed.
fn describe_children(entry: &mut Dict<'_>, item: &Item<'_>, items: &[Item<'_>], sign: i32) {
    if let (Some(&first), Some(&last)) = (item.children.first(), item.children.last()) {
        entry.pair(Name(b"First"), items[first].id).pair(Name(b"Last"), items[last].id);
        entry.pair(Name(b"Count"), sign * item.children.len() as i32);
    }
}
