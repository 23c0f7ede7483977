//! Making one change after another.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::changes::Change;
use crate::cli::frame::{About, Context, Failure, Result};
use crate::edit::{Editor, Removable, Thumbnails};
use crate::{PageList, import};

pub struct Session<'a> {
    pub editor: Editor,
    /// The editor's documents, in the order in which they were added.
    pub inputs: Vec<PathBuf>,
    pub pages: Option<&'a PageList>,
    pub context: &'a Context,
}

impl Session<'_> {
    pub fn apply(&mut self, change: &Change) -> Result {
        let (context, book) = (self.context, &self.inputs[0].clone());
        let editor = &mut self.editor;
        match change {
            Change::Keep(pages) => editor.keep(editor.select(pages).about(book)?).about(book),
            Change::Delete(pages) => editor.delete(editor.select(pages).about(book)?).about(book),
            Change::Insert(at, file) => self.insert(*at, file),
            Change::Rotate(turn, pages) => self.for_each(pages.as_ref(), |it, page| it.rotate(page, *turn)).about(book),
            Change::Dpi(dpi, pages) => self.for_each(pages.as_ref(), |it, page| it.set_dpi(page, *dpi)).about(book),
            Change::Labels(labels) => editor.set_labels(labels).about(book),
            Change::Label(page, label) => editor.set_label(*page, Some(label)).about(book),
            Change::Text(files) => self.set_text(files),
            Change::Annotations(file) => self.set_annotations(&context.read(file)?).about(file),
            Change::Outline(file) => {
                import::outline(&context.read(file)?).and_then(|outline| editor.set_outline(&outline)).about(file)
            }
            Change::PruneOutline => {
                editor.prune_outline();
                Ok(())
            }
            Change::Metadata(file) => {
                import::metadata(&context.read(file)?).and_then(|metadata| editor.set_metadata(&metadata)).about(file)
            }
            Change::Meta(key, value) => {
                editor.set_metadata_entry(key, (!value.is_empty()).then_some(value)).about(book)
            }
            Change::Info(file) => editor.set_info(&context.read(file)?).about(file),
            Change::Thumbnails(side) => editor.set_thumbnails(Thumbnails::Make(*side)).map_err(Failure::usage),
            Change::Remove(what) => self.remove(*what).about(book),
        }
    }

    fn insert(&mut self, at: Option<usize>, file: &Path) -> Result {
        let (document, count) = (self.context.open(file)?, self.editor.page_count());
        if at.is_some_and(|at| at > count) {
            let message = format!("pages can be inserted at {} at the latest; --append adds them there", count + 1);
            return Err(Failure::new(message)).about(&self.inputs[0]);
        }
        match at {
            Some(at) => self.editor.insert(at, &document),
            None => self.editor.append(&document),
        }
        .about(file)?;
        self.inputs.push(file.into());
        Ok(())
    }

    /// The pages of `own_list`, or else those of `--pages`, or else all; each of them once.
    fn chosen(&self, own_list: Option<&PageList>) -> crate::Result<BTreeSet<usize>> {
        match own_list.or(self.pages) {
            Some(list) => self.editor.select(list).map(BTreeSet::from_iter),
            None => Ok((0..self.editor.page_count()).collect()),
        }
    }

    fn for_each(
        &mut self,
        own_list: Option<&PageList>,
        change: impl Fn(&mut Editor, usize) -> crate::Result<()>,
    ) -> crate::Result<()> {
        self.chosen(own_list)?.into_iter().try_for_each(|page| change(&mut self.editor, page))
    }

    fn remove(&mut self, what: Removable) -> crate::Result<()> {
        let pages = if what.is_per_page() { self.chosen(None)? } else { BTreeSet::new() };
        self.editor.remove(what, pages)
    }
}
