//! The outline, as a flat list in which each bookmark knows its page.

use std::collections::HashMap;

use super::editor::Editor;
use super::links::{Fate, Names};
use super::report::Report;
use super::state::Mark;
use crate::codec::bzz;
use crate::error::{Result, Warning, tolerate};
use crate::format::outline::{Bookmark, Outline};
use crate::iff::ChunkId;

/// The specification counts them in one byte, and DjVuLibre in two.
const MOST_PORTABLE_CHILDREN: usize = u8::MAX as usize;

impl Editor {
    /// Replaces the outline. Its targets name the pages as they are now, and follow them from here on.
    pub fn set_outline(&mut self, outline: &Outline) -> Result<()> {
        outline.to_bytes()?;
        let mut marks = marks(outline, self.names(), 0);
        // A title that is not UTF-8 keeps its bytes when it is set to what it reads as.
        let old: HashMap<_, _> = self.bookmarks.iter().map(|mark| (&mark.title, &mark.original)).collect();
        for mark in &mut marks {
            if let Some(&original) = old.get(&mark.title) {
                mark.original = original.clone();
            }
        }
        self.bookmarks = marks;
        Ok(())
    }

    /// Removes the bookmarks whose pages have been deleted, unless one under them stays. Without this they keep
    /// their titles, lose their targets and are reported.
    pub fn prune_outline(&mut self) {
        let mut kept: Vec<Mark> = Vec::new();
        let mut depth_after = 0;
        for mark in std::mem::take(&mut self.bookmarks).into_iter().rev() {
            let is_heading = mark.target.is_empty() && depth_after > mark.depth;
            let is_dead = mark.destination.page().is_some_and(|key| self.names().position(key).is_none());
            let keeps_children = kept.last().is_some_and(|next| next.depth > mark.depth);
            depth_after = mark.depth;
            if keeps_children || !(is_dead || is_heading) {
                kept.push(mark);
            }
        }
        kept.reverse();
        self.bookmarks = kept;
    }

    /// Puts the outline of an input before the first top-level bookmark that starts at page `at` or later.
    pub(super) fn insert_bookmarks(&mut self, at: usize, input: usize, names: &Names, outline: Result<Outline>) {
        let outline = outline.unwrap_or_else(|error| {
            self.report.lose(input, error.about("the outline is lost"));
            Outline::default()
        });
        outline.warnings().iter().for_each(|warning| self.report.lose(input, warning.clone()));
        let mut place = 0;
        for tree in self.bookmarks.chunk_by(|_, next| next.depth > 0) {
            let position = |mark: &Mark| self.names().position(mark.destination.page()?);
            if at < self.pages.len() && tree.iter().find_map(position).is_some_and(|start| start >= at) {
                break;
            }
            place += tree.len();
        }
        self.bookmarks.splice(place..place, marks(&outline, names, input));
    }

    /// The payload of NAVM for a document with these pages; empty if there is no outline.
    pub(super) fn outline_payload(&self, names: &Names, report: &mut Report) -> Result<Vec<u8>> {
        let mut outline = Outline::default();
        for Mark { depth, title, target, original, destination, input } in &self.bookmarks {
            if names.is_dead(target, *destination) {
                let message = format!("the bookmark \"{title}\" leads nowhere: \"{target}\" names no page");
                report.note(*input, Warning::new(message).in_chunk(ChunkId::NAVM));
            }
            let target = match names.follow(target, *destination, None) {
                Fate::Stays => target.clone(),
                Fate::Becomes(new) => new,
                Fate::Ends(reason) => {
                    let message = format!("the bookmark \"{title}\" has no target now: {reason}");
                    report.note(*input, Warning::new(message).in_chunk(ChunkId::NAVM));
                    String::new()
                }
            };
            outline.append(*depth, Bookmark { original: original.clone(), ..Bookmark::new(title, target) });
        }
        let first = &self.inputs[0].document;
        if tolerate(first.outline())?.is_ok_and(|stored| stored == outline && stored.warnings().is_empty()) {
            return Ok(first.outline_chunk()?.unwrap_or_default());
        }
        for (_, parent) in outline.iter().filter(|(_, bookmark)| bookmark.children.len() > MOST_PORTABLE_CHILDREN) {
            let message = format!(
                "the bookmark \"{}\" has {} right under it, and strict readers fail on more than \
                 {MOST_PORTABLE_CHILDREN}: group them under headings",
                parent.title,
                parent.children.len()
            );
            report.note(0, Warning::new(message).in_chunk(ChunkId::NAVM));
        }
        Ok(outline.to_bytes()?.map_or(Vec::new(), |bytes| bzz::encode(&bytes)))
    }
}

fn marks(outline: &Outline, names: &Names, input: usize) -> Vec<Mark> {
    let mark = |(depth, Bookmark { title, target, original, .. }): (usize, &Bookmark)| Mark {
        depth,
        title: title.clone(),
        target: target.clone(),
        original: original.clone(),
        destination: names.destination(target, None),
        input,
    };
    outline.iter().map(mark).collect()
}
