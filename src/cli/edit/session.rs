//! Making one change after another.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::changes::{Change, Removable};
use crate::PageList;
use crate::cli::frame::{About, Context, Failure, Result};
use crate::edit::{Editor, Thumbnails};
use crate::{Annotations, Outline, import};

pub struct Session<'a> {
    pub editor: Editor,
    /// The editor's documents, in the order in which they were added.
    pub inputs: Vec<PathBuf>,
    pub pages: Option<&'a PageList>,
    pub context: &'a Context,
}

impl Session<'_> {
    pub fn apply(&mut self, change: &Change) -> Result {
        let (context, count, book) = (self.context, self.editor.page_count(), &self.inputs[0].clone());
        let editor = &mut self.editor;
        match change {
            Change::Keep(pages) => editor.keep(pages.among(count).about(book)?).about(book),
            Change::Delete(pages) => editor.delete(pages.among(count).about(book)?).about(book),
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
            Change::Meta(key, value) => self.set_meta(key, value).about(book),
            Change::Info(file) => self.set_info(&context.read(file)?).about(file),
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

    fn set_meta(&mut self, key: &str, value: &str) -> crate::Result<()> {
        let mut metadata = self.editor.metadata()?;
        metadata.remove(key);
        metadata.extend((!value.is_empty()).then(|| (key.into(), value.into())));
        self.editor.set_metadata(&metadata)
    }

    fn remove(&mut self, what: Removable) -> Result {
        match what {
            Removable::Text => self.for_each(None, Editor::remove_text)?,
            Removable::Annotations => {
                self.for_each(None, |editor, page| editor.set_annotations(page, &Annotations::default()))?;
            }
            Removable::Labels => self.for_each(None, |editor, page| editor.set_label(page, None))?,
            Removable::Outline => self.editor.set_outline(&Outline::default())?,
            Removable::Metadata => {
                self.editor.set_metadata(BTreeMap::<String, String>::new()).and_then(|()| self.editor.set_xmp(None))?
            }
            Removable::Thumbnails => self.editor.set_thumbnails(Thumbnails::Remove)?,
        }
        Ok(())
    }

    /// Changes the pages of `own_list`, or else those of `--pages`, or else all; each of them once.
    fn for_each(
        &mut self,
        own_list: Option<&PageList>,
        change: impl Fn(&mut Editor, usize) -> crate::Result<()>,
    ) -> Result {
        let count = self.editor.page_count();
        let pages = own_list.or(self.pages).map_or_else(|| Ok((0..count).collect()), |list| list.among(count))?;
        Ok(BTreeSet::from_iter(pages).into_iter().try_for_each(|page| change(&mut self.editor, page))?)
    }
}
