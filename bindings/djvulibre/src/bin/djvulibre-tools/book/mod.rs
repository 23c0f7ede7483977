//! A document as a list of components that can be changed, the way `djvused` and `djvm` see it.
//!
//! Unlike `djvukit::edit`, it leaves ids, order and links as DjVuLibre would, since scripts rely on them.

mod pages;
mod part;
mod saving;
mod thumbnails;

use djvukit::chunks::{Chunk, ComponentKind, Entry, Form};
use djvukit::{Document, DocumentKind};
pub use part::Part;
pub use saving::Original;

use crate::failure::Result;

/// Clones share all payloads.
#[derive(Clone, Default)]
pub struct Book {
    pub parts: Vec<Part>,
    /// Whose outline and unknown outer chunks it has.
    origin: Option<Document>,
    /// In place of the origin's; an empty chunk for none.
    pub new_outline: Option<Chunk>,
}

impl Book {
    /// The files that a single page includes become components.
    pub fn of(document: &Document) -> Result<Self> {
        let parts = (0..document.entries().len()).map(|index| Part::stored(document, index)).collect();
        let mut book = Self { parts, origin: Some(document.clone()), new_outline: None };
        if document.kind() == DocumentKind::SinglePage {
            book.parts[0].entry.size = book.parts[0].rewritten().map_or(book.parts[0].entry.size, |form| form.size());
            let mut next = 0;
            while let Some(part) = book.parts.get(next) {
                for id in part.includes()? {
                    if let (None, Ok(form)) = (book.find(&id), document.form_named(&id)) {
                        book.parts.push(Part::beside(id, form));
                    }
                }
                next += 1;
            }
        }
        Ok(book)
    }

    /// The places of its pages among the parts.
    pub fn pages(&self) -> impl Iterator<Item = usize> {
        (0..self.parts.len()).filter(|&place| self.parts[place].is_page())
    }

    /// The part with this id, or else this name, or else the page with this title.
    pub fn find(&self, name: &[u8]) -> Option<usize> {
        let entries = || self.parts.iter().map(|part| &part.entry);
        let by_id = entries().position(|entry| entry.id == name);
        by_id
            .or_else(|| entries().position(|entry| entry.name.as_deref() == Some(name)))
            .or_else(|| self.pages().find(|&page| self.parts[page].entry.title.as_deref() == Some(name)))
    }

    pub fn shared_annotations(&self) -> Option<usize> {
        self.parts.iter().position(|part| part.entry.kind == ComponentKind::SharedAnnotations)
    }

    /// Adds an empty component of shared annotations, which every page includes. Gives its place.
    pub fn add_shared_annotations(&mut self) -> Result<usize> {
        let id = unique_id(b"shared_anno.iff", |id| self.find(id).is_some());
        for page in self.parts.iter_mut().filter(|part| part.is_page()) {
            page.include_first(&id)?;
        }
        let first = self.parts.iter().position(|part| part.entry.kind != ComponentKind::Thumbnails);
        let place = first.map_or(0, |first| first + 1);
        let entry = Entry::new(ComponentKind::SharedAnnotations, id);
        self.parts.insert(place, Part::new(entry, Form::new(b"DJVI", Vec::new())));
        Ok(place)
    }

    /// All that a part includes, each once and before what includes it, and last the part itself.
    pub fn with_includes(&self, place: usize) -> Result<Vec<usize>> {
        let (mut seen, mut order) = (vec![place], Vec::new());
        let mut path = vec![(place, self.parts[place].includes()?.into_iter())];
        while let Some((parent, ids)) = path.last_mut() {
            match ids.find_map(|id| self.find(&id).filter(|child| !seen.contains(child))) {
                Some(child) => {
                    seen.push(child);
                    path.push((child, self.parts[child].includes()?.into_iter()));
                }
                None => {
                    order.push(*parent);
                    path.pop();
                }
            }
        }
        Ok(order)
    }

    /// A part with the chunks of what it includes in place of each INCL, so that it can stand alone.
    pub fn self_contained(&self, place: usize) -> Result<Form> {
        let form = self.parts[place].form()?;
        form.require()?;
        let (mut seen, mut chunks) = (vec![place], Vec::new());
        let mut waiting = Vec::from_iter(form.chunks().iter().rev().cloned());
        while let Some(chunk) = waiting.pop() {
            let Some(id) = part::included_id(&chunk)? else {
                chunks.push(chunk);
                continue;
            };
            let child = self.find(&id).ok_or_else(|| format!("\"{}\" is included, but missing", id.escape_ascii()))?;
            if !seen.contains(&child) {
                seen.push(child);
                let included = self.parts[child].form()?;
                included.require()?;
                waiting.extend(included.chunks().iter().rev().cloned());
            }
        }
        Ok(Form::new(form.kind(), chunks))
    }

    /// The outline's chunk after BZZ; empty if there is none.
    pub fn outline_data(&self) -> Result<Vec<u8>> {
        Ok(match (&self.new_outline, &self.origin) {
            (Some(chunk), _) => chunk.data()?,
            (None, Some(origin)) => origin.outline_data()?.unwrap_or_default(),
            (None, None) => Vec::new(),
        })
    }
}

/// `wish`, or else it with `_1`, `_2` and so on before its extension.
fn unique_id(wish: &[u8], is_taken: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    let (stem, extension) = wish.split_at(wish.iter().rposition(|&byte| byte == b'.').unwrap_or(wish.len()));
    let (mut id, mut number) = (wish.to_vec(), 0);
    while is_taken(&id) {
        number += 1;
        id = [stem, format!("_{number}").as_bytes(), extension].concat();
    }
    id
}
