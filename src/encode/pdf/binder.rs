//! What PDFs give to a book beyond their pages, once all of those are known.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::catalog;
use super::destinations::Target;
use super::file::PdfFile;
use super::links::Link;
use crate::codec::panics::catch_panic;
use crate::error::Result;
use crate::format::annotation::Annotations;
use crate::format::outline::Outline;
use crate::limits::Limits;

/// Where a page of the book came from.
pub(in crate::encode) struct Origin {
    pub(super) file: Arc<PdfFile>,
    pub(super) index: usize,
    pub(super) links: Vec<Link>,
    /// Those that the caller gave the page.
    pub(super) annotations: Annotations,
}

/// Collects the origins of a book's pages.
#[derive(Default)]
pub(in crate::encode) struct Binder {
    /// In the order of their first pages.
    files: Vec<Arc<PdfFile>>,
    /// By the index of the book's page.
    origins: HashMap<usize, Origin>,
    /// The first page of the book that a page of a file became. A file is known by its address.
    places: HashMap<(usize, usize), usize>,
}

impl Binder {
    pub(in crate::encode) fn add(&mut self, page: usize, origin: Origin) {
        if !self.files.iter().rev().any(|file| Arc::ptr_eq(file, &origin.file)) {
            self.files.push(origin.file.clone());
        }
        self.places.entry((Arc::as_ptr(&origin.file).addr(), origin.index)).or_insert(page);
        self.origins.insert(page, origin);
    }

    /// That of the first PDF.
    pub(in crate::encode) fn metadata(&self) -> Result<BTreeMap<String, String>> {
        catch_panic(|| Ok(self.files.first().map(|file| catalog::metadata(file.pdf())).unwrap_or_default()))
    }

    /// The outlines of the PDFs, one after the other. `link_to` gives the target that leads to a page of the book.
    pub(in crate::encode) fn outline(&self, link_to: impl Fn(usize) -> String, limits: &Limits) -> Result<Outline> {
        let mut outline = Outline::default();
        for file in &self.files {
            let found = catch_panic(|| catalog::bookmarks(file, |target| self.name(file, target, &link_to), limits));
            let found = found.map_err(|error| match file.path() {
                Some(path) => error.about(path.display()),
                None => error,
            })?;
            found.into_iter().for_each(|(depth, bookmark)| outline.append(depth, bookmark));
        }
        Ok(outline)
    }

    /// Those of a page that came from a PDF. Links to pages that are not in the book are left out.
    pub(in crate::encode) fn take_annotations(
        &mut self,
        page: usize,
        link_to: impl Fn(usize) -> String,
    ) -> Annotations {
        let Some(Origin { file, links, mut annotations, .. }) = self.origins.remove(&page) else {
            return Annotations::default();
        };
        annotations.areas.extend(links.into_iter().filter_map(|Link { mut area, target }| {
            area.target = target.map_or(Some(String::new()), |target| self.name(&file, target, &link_to))?;
            Some(area)
        }));
        annotations
    }

    fn name(&self, file: &Arc<PdfFile>, target: Target, link_to: impl Fn(usize) -> String) -> Option<String> {
        match target {
            Target::Url(url) => Some(url),
            Target::Page(index) => self.places.get(&(Arc::as_ptr(file).addr(), index)).copied().map(link_to),
        }
    }
}
