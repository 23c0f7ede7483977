//! A source together with its name, read with this crate's errors.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use super::{Resolver, Source, UNKNOWN_SIZE, name_text};
use crate::error::{Error, MissingRange, Result};

#[derive(Clone)]
pub(crate) struct Input {
    source: Arc<dyn Source>,
    size: u64,
    /// `None` for the file that was opened.
    name: Option<Arc<str>>,
}

impl Input {
    pub(crate) fn new(source: Arc<dyn Source>) -> Self {
        Self { size: source.size(), source, name: None }
    }

    /// Opens a file that a document names. The resolver never sees a name that could be a path.
    pub(crate) fn resolve(resolver: Option<&dyn Resolver>, name: &[u8]) -> Result<Self> {
        let name = name_text(name);
        if matches!(&*name, "" | "." | "..") || name.contains(['/', '\\', ':', '\0']) {
            return Err(Error::damaged(format!("the name \"{name}\" could lead outside the document's folder")));
        }
        let Some(resolver) = resolver else {
            return Err(Error::damaged(format!(
                "the file \"{name}\" is missing: other files are read only for a document opened by its path"
            )));
        };
        match resolver.open(&name) {
            Ok(source) => Ok(Self { name: Some(name.into()), ..Self::new(source) }),
            Err(error) => Err(match error.kind() {
                io::ErrorKind::NotFound => {
                    Error::damaged(format!("the file \"{name}\" is missing: it belongs in the document's folder"))
                }
                io::ErrorKind::InvalidData => Error::damaged(format!("the file \"{name}\" is not read: {error}")),
                io::ErrorKind::WouldBlock => {
                    Error::needs_data(vec![MissingRange { file: Some(name.into()), bytes: 0..u64::MAX }])
                }
                _ => Error::from(error).about(name),
            }),
        }
    }

    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    /// Whether the file's end had not arrived when this was made. It keeps the size that it was made with, so that no
    /// call sees the size change.
    pub(crate) fn is_open_ended(&self) -> bool {
        self.size == UNKNOWN_SIZE
    }

    /// Whether the file's end has arrived since.
    pub(crate) fn is_outdated(&self) -> bool {
        self.is_open_ended() && self.source.size() != UNKNOWN_SIZE
    }

    /// The same file, with its size as it is known now.
    pub(crate) fn current(&self) -> Self {
        Self { size: if self.is_open_ended() { self.source.size() } else { self.size }, ..self.clone() }
    }

    /// The parts of `range` that lie in the file and have not arrived.
    pub(crate) fn missing(&self, range: Range<u64>) -> Vec<MissingRange> {
        let range = range.start..range.end.min(self.size);
        let gaps = if range.is_empty() { Vec::new() } else { self.source.missing(range) };
        gaps.into_iter().map(|bytes| MissingRange { file: self.name.as_deref().map(String::from), bytes }).collect()
    }

    /// Fails with the parts of `range` that have not arrived.
    pub(crate) fn require(&self, range: Range<u64>) -> Result<()> {
        let missing = self.missing(range);
        if missing.is_empty() { Ok(()) } else { Err(Error::needs_data(missing)) }
    }

    /// The bytes of `range`, or fewer if the file ends within it.
    pub(crate) fn read(&self, range: Range<u64>) -> Result<Vec<u8>> {
        self.require(range.clone())?;
        let length = range.end.min(self.size).saturating_sub(range.start);
        let mut bytes = vec![0; usize::try_from(length).map_err(|_| Error::unsupported("the chunk is too large"))?];
        if length > 0 {
            self.source.read_exact_at(range.start, &mut bytes).map_err(|error| match &self.name {
                Some(name) => Error::from(error).about(name),
                None => error.into(),
            })?;
        }
        Ok(bytes)
    }
}
