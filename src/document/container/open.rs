//! Reading a document's directory, or making one up for a document that has none.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Container, DocumentKind, HEAD_BYTES, rebuild, signature};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::format::directory::{ComponentKind, Directory, Entry};
use crate::iff::{ChunkId, Walker};
use crate::limits::{Budget, Limits};
use crate::source::{Input, Resolver};

impl Container {
    /// `file_name` is the id of a page that has no directory to give it one.
    pub(crate) fn open(
        input: Input,
        file_name: &[u8],
        resolver: Option<Arc<dyn Resolver>>,
        limits: Limits,
    ) -> Result<Self> {
        input.require(0..HEAD_BYTES)?;
        let mut container = Self {
            kind: DocumentKind::Bundled,
            directory: Directory { is_bundled: true, entries: Vec::new() },
            pages: Vec::new(),
            warnings: Vec::new(),
            limits,
            root: signature::root_header(&input)?,
            input,
            resolver,
            entries_by_name: Default::default(),
            relocations: Default::default(),
            loaded: Default::default(),
            chunks_loaded: Default::default(),
        };
        container.check_outer_length();
        if container.has_directory() {
            container.open_directory()?;
        } else {
            container.open_single_page(file_name)?;
        }
        Ok(container)
    }

    fn check_outer_length(&mut self) {
        let (stated, size) = (self.root.stated_end(), self.input.size());
        if stated > size {
            self.warn(format!("the file is truncated or its length is wrong: it has {size} of {stated} bytes"));
        } else if size > stated + 1 && !self.input.is_open_ended() {
            self.warn(format!("the file has {} bytes more than its header says", size - stated));
        }
    }

    fn open_single_page(&mut self, file_name: &[u8]) -> Result<()> {
        let kind = match self.root.form_kind {
            Some(ChunkId::DJVU) => DocumentKind::SinglePage,
            Some(ChunkId::BM44 | ChunkId::PM44) => DocumentKind::Iw44,
            _ => return Err(Error::unsupported("this is a shared part of a document; open the document's index")),
        };
        let offset = self.root.start();
        let end = if self.input.is_open_ended() { self.root.stated_end() } else { self.input.size() };
        let entry = Entry { offset, size: end - offset, ..Entry::new(ComponentKind::Page, file_name) };
        self.set_directory(kind, Directory { is_bundled: true, entries: vec![entry] });
        self.open_obsolete_index();
        Ok(())
    }

    fn open_directory(&mut self) -> Result<()> {
        // The outer length is not trusted: the directory says where everything is.
        let first = Walker::inside(&self.input, &self.root, self.input.size()).next_chunk();
        let payload = first.and_then(|chunk| match chunk {
            Some(chunk) if [ChunkId::DIRM, ChunkId::DIR0].contains(&chunk.id) => {
                Ok((chunk.id, chunk.payload(&self.input)?))
            }
            Some(chunk) if [ChunkId::SINF, ChunkId::CELX].contains(&chunk.id) => Err(signature::encrypted()),
            Some(_) => Err(Error::damaged("the directory is missing")),
            None => Err(Error::damaged("the file is truncated before its directory")),
        });
        let parsed = payload.as_ref().map_err(Error::clone).and_then(|(id, data)| match *id {
            ChunkId::DIR0 => Directory::parse_obsolete(data),
            _ => Directory::parse(data, &mut Budget::new(&self.limits, None)),
        });
        let id = payload.as_ref().map_or(ChunkId::DIRM, |&(id, _)| id);
        match parsed.map_err(|error| error.in_chunk(id)) {
            Ok(directory) if id == ChunkId::DIR0 => self.open_obsolete_bundle(directory)?,
            Ok(directory) => {
                let kind = if directory.is_bundled { DocumentKind::Bundled } else { DocumentKind::Indirect };
                self.set_directory(kind, directory);
            }
            Err(error) if error.is_permanent() && error.kind() != ErrorKind::LimitExceeded => {
                let offsets = payload.ok().filter(|_| id == ChunkId::DIRM);
                self.rebuild_directory(offsets.and_then(|(_, data)| Directory::parse_offsets(&data).ok()), error)?;
            }
            Err(error) => return Err(error),
        }
        if self.pages.is_empty() {
            return Err(Error::damaged("the document has no pages"));
        }
        self.check_ids();
        Ok(())
    }

    fn rebuild_directory(&mut self, offsets: Option<Directory>, cause: Error) -> Result<()> {
        let rebuilt = rebuild::directory(&self.input, offsets, self.root.data.start)?;
        self.set_directory(DocumentKind::Bundled, rebuilt);
        if self.pages.is_empty() {
            return Err(cause);
        }
        self.warnings.push(cause.about("rebuilt from the components, without ids or labels").into());
        Ok(())
    }

    fn check_ids(&mut self) {
        let mut seen = HashSet::with_capacity(self.directory.entries.len());
        if let Some(repeat) = self.directory.entries.iter().find(|entry| !seen.insert(&entry.id)) {
            let message = format!("several components have the id \"{}\"", repeat.id_text());
            self.warnings.push(Warning::new(message).in_chunk(ChunkId::DIRM));
        }
    }

    fn warn(&mut self, message: String) {
        self.warnings.push(Warning::new(message));
    }
}
