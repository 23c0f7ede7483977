//! The components of a document, however they are stored, found on demand.

mod component;
mod includes;
mod obsolete;
mod open;
mod outer;
mod rebuild;
mod signature;

use std::collections::HashMap;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub(crate) use component::Component;
pub(crate) use includes::Includes;
pub(super) use signature::encrypted;

use crate::error::{Error, Result, Warning};
use crate::format::directory::{ComponentKind, Directory, Entry};
use crate::iff::{Chunk, ChunkId, Form, Walker};
use crate::limits::Limits;
use crate::source::{Input, Resolver, name_text};

/// A magic, a form's header and an INFO chunk: all that is needed to know a page's size.
const HEAD_BYTES: u64 = 34;
/// Enough for a full directory of components with 32 chunks each.
const MOST_REPEATED_CHUNKS: u64 = 1 << 21;

/// How a document is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DocumentKind {
    /// One page in one file.
    SinglePage,
    /// Any number of pages in one file.
    Bundled,
    /// An index, with a file beside it for each page.
    Indirect,
    /// A bare wavelet image (`FORM:BM44` or `FORM:PM44`).
    Iw44,
}

impl DocumentKind {
    /// Its name in snapshots, in JSON and in the bindings: `single-page`, `bundled`, `indirect` or `iw44`.
    pub fn name(self) -> &'static str {
        match self {
            Self::SinglePage => "single-page",
            Self::Bundled => "bundled",
            Self::Indirect => "indirect",
            Self::Iw44 => "iw44",
        }
    }
}

pub(crate) struct Container {
    pub(crate) kind: DocumentKind,
    /// A single page has a directory of one entry, as if it were bundled.
    pub(crate) directory: Directory,
    /// For each page, its entry.
    pub(crate) pages: Vec<usize>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) limits: Limits,
    input: Input,
    /// The header of the outermost form.
    root: Chunk,
    resolver: Option<Arc<dyn Resolver>>,
    entries_by_name: OnceLock<HashMap<Vec<u8>, usize>>,
    /// Where the entries with a wrong offset really are. Worked out when the first one is met.
    relocations: OnceLock<HashMap<usize, Chunk>>,
    loaded: Mutex<HashMap<Place, Arc<Component>>>,
    /// The chunks that those list.
    chunks_loaded: AtomicU64,
}

/// Names a component within its document.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Place {
    Listed(usize),
    /// A file that a page without a directory includes.
    Beside(Vec<u8>),
}

impl Container {
    /// The component of a directory entry. Its list of chunks may be incomplete.
    pub(crate) fn component(&self, index: usize) -> Result<Arc<Component>> {
        let entry = &self.directory.entries[index];
        self.remember(Place::Listed(index), &entry.id, || {
            if self.directory.is_bundled { self.read_bundled(index) } else { self.read_indirect(entry) }
        })
    }

    /// The entry that an INCL chunk means by this name.
    pub(crate) fn entry_named(&self, name: &[u8]) -> Option<usize> {
        let index_names = || {
            let entries = || self.directory.entries.iter().enumerate().rev();
            let titles = entries().filter_map(|(index, entry)| Some((entry.title.clone()?, index)));
            let names = entries().filter_map(|(index, entry)| Some((entry.name.clone()?, index)));
            // The last one inserted wins: ids before names before titles, then the first entry.
            titles.chain(names).chain(entries().map(|(index, entry)| (entry.id.clone(), index))).collect()
        };
        self.entries_by_name.get_or_init(index_names).get(name).copied()
    }

    /// The component that an INCL chunk means by this name.
    pub(crate) fn component_named(&self, name: &[u8]) -> Result<Arc<Component>> {
        match self.entry_named(name) {
            Some(index) => self.component(index),
            None if self.has_directory() => {
                Err(Error::damaged(format!("\"{}\" is missing from the directory", name_text(name))))
            }
            None => self.remember(Place::Beside(name.into()), name, || self.read_file(name)),
        }
    }

    /// The outermost form, with all its children. This reads a header of every component.
    pub(crate) fn root_form(&self) -> Result<Form> {
        let input = self.input.current();
        Form::read(&input, &self.root, Some(input.size()))
    }

    /// The payload of the NAVM chunk, which stands between the directory and the components.
    pub(crate) fn outline_chunk(&self) -> Result<Option<Vec<u8>>> {
        if !self.has_directory() {
            return Ok(None);
        }
        let offsets = self.directory.entries.iter().map(|entry| entry.offset).filter(|_| self.directory.is_bundled);
        let end = offsets.filter(|&offset| offset > self.root.data.start).min().unwrap_or(self.root.stated_end());
        let input = self.input.current();
        let mut walker = Walker::inside(&input, &self.root, input.size());
        while walker.rest().start + 1 < end {
            match walker.next_chunk() {
                Ok(Some(chunk)) if chunk.id == ChunkId::NAVM && chunk.length > 0 => {
                    return chunk.payload(&input).map(Some);
                }
                Ok(Some(chunk)) if chunk.form_kind.is_none() => {}
                Ok(_) => break,
                Err(error) => return Err(error.in_chunk(ChunkId::NAVM)),
            }
        }
        Ok(None)
    }

    /// Whether the outermost form is a FORM:DJVM.
    pub(crate) fn has_directory(&self) -> bool {
        self.root.form_kind == Some(ChunkId::DJVM)
    }

    fn remember(&self, place: Place, id: &[u8], read: impl FnOnce() -> Result<Form>) -> Result<Arc<Component>> {
        let loaded = || self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        let is_final = |form: &Form| !form.is_pending() && !form.input.is_outdated();
        if let Some(component) = loaded().get(&place).filter(|component| is_final(&component.form)) {
            return Ok(Arc::clone(component));
        }
        // Entries can name the same bytes again and again. A chunk of its own takes at least 8.
        if self.chunks_loaded.load(Relaxed) > MOST_REPEATED_CHUNKS + self.root.stated_end().min(self.input.size()) / 8 {
            return Err(Error::damaged("the directory's entries overlap"));
        }
        let form = read()?;
        let mut loaded = loaded();
        let known = loaded.get(&place).map_or(0, |earlier| earlier.form.chunks.len());
        self.chunks_loaded.fetch_add(form.chunks.len().saturating_sub(known) as u64, Relaxed);
        let serial = loaded.get(&place).map_or(loaded.len() as u64, |earlier| earlier.serial);
        let index = if let Place::Listed(index) = place { Some(index) } else { None };
        let component = Arc::new(Component::new(form, id, index, serial));
        loaded.insert(place, Arc::clone(&component));
        Ok(component)
    }

    fn read_bundled(&self, index: usize) -> Result<Form> {
        let (entry, input) = (&self.directory.entries[index], &self.input.current());
        let head_bytes = if entry.size == 0 { HEAD_BYTES } else { entry.size.min(HEAD_BYTES) };
        input.require(entry.offset..entry.offset + head_bytes)?;
        let read = |header: &Chunk| {
            let listed_end = (entry.size > 0).then(|| header.start() + entry.size);
            Form::read(input, header, if self.has_directory() { listed_end } else { Some(input.size()) })
        };
        if let Some(header) = rebuild::header_of(input, entry)? {
            return read(&header);
        }
        if self.relocations.get().is_none() {
            let found = rebuild::relocate(input, &self.directory, self.root.data.start)?;
            self.relocations.get_or_init(|| found);
        }
        let id = entry.id_text();
        let Some(header) = self.relocations.get().and_then(|found| found.get(&index)) else {
            return Err(Error::damaged(if entry.offset + HEAD_BYTES > input.size() {
                format!("the file is truncated before \"{id}\"")
            } else {
                format!("\"{id}\" is lost: there is no component at byte {}", entry.offset)
            }));
        };
        let mut form = read(header)?;
        form.warnings.push(Warning::new(format!("the offset of \"{id}\" is wrong")).in_chunk(ChunkId::DIRM));
        Ok(form)
    }

    /// DjVuLibre opens the id, and the specification says the name.
    fn read_indirect(&self, entry: &Entry) -> Result<Form> {
        self.read_file(&entry.id).or_else(|error| match &entry.name {
            Some(name) if error.is_permanent() => {
                self.read_file(name).map_err(|other| if other.is_permanent() { error } else { other })
            }
            _ => Err(error),
        })
    }

    fn read_file(&self, name: &[u8]) -> Result<Form> {
        let input = Input::resolve(self.resolver.as_deref(), name)?;
        input.require(0..HEAD_BYTES)?;
        let header = signature::root_header(&input).map_err(|error| error.about(name_text(name)))?;
        Form::read(&input, &header, Some(input.size()))
    }

    fn set_directory(&mut self, kind: DocumentKind, directory: Directory) {
        let is_page = |&index: &usize| directory.entries[index].kind == ComponentKind::Page;
        self.pages = (0..directory.entries.len()).filter(is_page).collect();
        (self.kind, self.directory) = (kind, directory);
        (self.entries_by_name, self.relocations, self.loaded) = Default::default();
    }
}
