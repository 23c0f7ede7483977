//! Adding and removing pages, with what they include.

use std::collections::{HashMap, HashSet};

use djvukit::chunks::{Chunk, ComponentKind, Form};
use djvukit::{Bookmark, Document, Outline};

use super::part::included_id;
use super::{Book, Part, unique_id};
use crate::failure::{Result, fail};

impl Book {
    /// Adds the pages of documents before a page, or at the end, and their bookmarks after its own.
    pub fn insert(&mut self, before: Option<usize>, sources: impl IntoIterator<Item = Result<Document>>) -> Result {
        self.set_thumbnails(&[]);
        let mut arrivals = Arrivals::new(self);
        for source in sources {
            arrivals.add_document(&source?)?;
        }
        let Arrivals { parts, bookmarks, .. } = arrivals;
        if !bookmarks.is_empty() {
            let mut all = self.origin.as_ref().map_or(Ok(Outline::default()), Document::outline)?;
            all.bookmarks.extend(bookmarks);
            self.new_outline = Some(Chunk::from_outline(&all)?);
        }
        let place = before.and_then(|page| self.pages().nth(page)).unwrap_or(self.parts.len());
        self.parts.splice(place..place, parts);
        Ok(())
    }

    /// Removes a page, and the includes that only it needed.
    pub fn delete(&mut self, page: usize) -> Result {
        let (count, mut thumbnails) = (self.pages().count(), self.thumbnails().unwrap_or_default());
        self.set_thumbnails(&[]);
        let Some(place) = self.pages().nth(page).filter(|_| count > 1) else {
            return fail(format!("page {} cannot be removed from a document that has {count}", page + 1));
        };
        // A page that is lost can be removed, too.
        let mut unneeded = self.with_includes(place).unwrap_or_default();
        unneeded.retain(|&include| self.parts[include].entry.kind == ComponentKind::Include);
        for other in self.pages().filter(|&other| other != place) {
            if unneeded.is_empty() {
                break;
            }
            let needed = self.with_includes(other).unwrap_or_else(|_| unneeded.clone());
            unneeded.retain(|include| !needed.contains(include));
        }
        let mut places = 0..;
        self.parts.retain(|_| places.next().is_some_and(|it| it != place && !unneeded.contains(&it)));
        if page < thumbnails.len() {
            thumbnails.remove(page);
        }
        self.set_thumbnails(&thumbnails);
        Ok(())
    }
}

/// The parts that join a book.
struct Arrivals {
    parts: Vec<Part>,
    bookmarks: Vec<Bookmark>,
    ids: HashSet<Vec<u8>>,
    /// The includes that are there, by the id that they came with.
    includes: HashMap<Vec<u8>, Vec<Part>>,
    shared_annotations: Option<Vec<u8>>,
}

impl Arrivals {
    fn new(book: &Book) -> Self {
        let includes = book.parts.iter().filter(|part| !part.is_page());
        Self {
            parts: Vec::new(),
            bookmarks: Vec::new(),
            ids: book.parts.iter().flat_map(|part| part.entry.name.iter().chain([&part.entry.id])).cloned().collect(),
            includes: includes.map(|part| (part.entry.id.clone(), vec![part.clone()])).collect(),
            shared_annotations: book.shared_annotations().map(|place| book.parts[place].entry.id.clone()),
        }
    }

    fn add_document(&mut self, document: &Document) -> Result {
        let (source, mut new_ids) = (Book::of(document)?, HashMap::new());
        for page in source.pages() {
            for place in source.with_includes(page)? {
                if !new_ids.contains_key(&place) {
                    let part = relinked(&source, place, &new_ids)?;
                    new_ids.insert(place, self.add_part(part)?);
                }
            }
        }
        let page_ids = Vec::from_iter(source.pages().map(|page| String::from_utf8_lossy(&new_ids[&page])));
        let mut bookmarks = document.outline().unwrap_or_default().bookmarks;
        let mut waiting = Vec::from_iter(&mut bookmarks);
        while let Some(Bookmark { target, children, .. }) = waiting.pop() {
            if let Some(page) = document.resolve_link(target, None) {
                *target = format!("#{}", page_ids[page]);
            }
            waiting.extend(children);
        }
        self.bookmarks.extend(bookmarks);
        Ok(())
    }

    /// Gives its id here. An include that is there already, with the same id and the same bytes, is not added again.
    fn add_part(&mut self, mut part: Part) -> Result<Vec<u8>> {
        let wish = part.entry.id.clone();
        for namesake in self.includes.get(&wish).into_iter().flatten().filter(|_| !part.is_page()) {
            if bytes_of(&namesake.form()?)? == bytes_of(&part.form()?)? {
                return Ok(namesake.entry.id.clone());
            }
        }
        let id = unique_id(&wish, |id| self.ids.contains(id));
        self.ids.insert(id.clone());
        (part.entry.title, part.entry.name, part.entry.id) = (part.title().map(Vec::from), None, id.clone());
        if !part.is_page() {
            part.entry.kind = ComponentKind::Include;
            self.includes.entry(wish).or_default().push(part.clone());
        } else if let Some(shared) = &self.shared_annotations
            && !part.includes()?.contains(shared)
        {
            part.include_first(shared)?;
        }
        self.parts.push(part);
        Ok(id)
    }
}

/// A part whose INCL chunks name the new ids of what it includes.
fn relinked(source: &Book, place: usize, new_ids: &HashMap<usize, Vec<u8>>) -> Result<Part> {
    let mut part = source.parts[place].clone();
    let form = part.form()?;
    for (position, chunk) in form.chunks().iter().enumerate() {
        let Some(old) = included_id(chunk)? else { continue };
        if let Some(new) = source.find(&old).and_then(|child| new_ids.get(&child)).filter(|&new| *new != old) {
            part.edit(|chunks| chunks[position] = Chunk::new(b"INCL", new.clone()))?;
        }
    }
    Ok(part)
}

fn bytes_of(form: &Form) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    form.write(&mut bytes)?;
    Ok(bytes)
}
