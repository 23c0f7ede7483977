//! The multi-page forms from before DIRM, whose page order is in an NDIR chunk.

use super::{Container, DocumentKind};
use crate::error::{Result, tolerate};
use crate::format::directory::{ComponentKind, Directory, Entry, parse_page_order};
use crate::iff::ChunkId;

impl Container {
    /// A bundle with a DIR0 chunk. Without an NDIR it has one page.
    pub(super) fn open_obsolete_bundle(&mut self, directory: Directory) -> Result<()> {
        self.set_directory(DocumentKind::Bundled, directory);
        let Some(first) = self.first_page_form()? else { return Ok(()) };
        let names = self.page_order(first)?.unwrap_or_else(|| vec![self.directory.entries[first].id.clone()]);

        let mut unused: Vec<Option<Entry>> = self.directory.entries.iter().cloned().map(Some).collect();
        let mut pages = Vec::new();
        for name in names {
            let listed = self.entry_named(&name).and_then(|index| unused[index].take());
            let entry = listed.unwrap_or_else(|| Entry::new(ComponentKind::Page, name));
            pages.push(Entry { kind: ComponentKind::Page, ..entry });
        }
        let entries = unused.into_iter().flatten().chain(pages).collect();
        self.set_directory(DocumentKind::Bundled, Directory { is_bundled: true, entries });
        Ok(())
    }

    /// A lone page that names the other pages, which are files beside it.
    pub(super) fn open_obsolete_index(&mut self) {
        // A page on its way is not held up for a chunk that it almost certainly lacks.
        if self.resolver.is_none() || !self.input.missing(0..u64::MAX).is_empty() {
            return;
        }
        if let Ok(Some(names)) = self.page_order(0) {
            let entries = names.into_iter().map(|name| Entry::new(ComponentKind::Page, name)).collect();
            let (kind, alone) = (self.kind, self.directory.clone());
            self.set_directory(DocumentKind::Indirect, Directory { is_bundled: false, entries });
            // A page that was renamed or taken out of its book still opens by itself.
            if self.entry_named(&alone.entries[0].id).is_none() && self.component(0).is_err() {
                self.set_directory(kind, alone);
            }
        }
    }

    fn first_page_form(&self) -> Result<Option<usize>> {
        for index in 0..self.directory.entries.len() {
            if tolerate(self.component(index))?.is_ok_and(|component| component.form.kind.is_page()) {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// The names in the NDIR chunk that this entry has or includes.
    fn page_order(&self, index: usize) -> Result<Option<Vec<Vec<u8>>>> {
        let page = self.component(index)?;
        page.form.require_listed()?;
        for component in self.includes(page)?.parents_first {
            if let Some(chunk) = component.form.find(&[ChunkId::NDIR]) {
                let names: Vec<_> =
                    parse_page_order(&component.form.payload(chunk)?).into_iter().map(Vec::from).collect();
                return Ok((!names.is_empty()).then_some(names));
            }
        }
        Ok(None)
    }
}
