//! A component's list of chunks.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::{Chunk, StoredText};
use crate::error::{Error, Result};
use crate::iff::{self, ChunkId, Walker};
use crate::limits::{Budget, Limits};
use crate::source::{Input, Source};

/// `FORM`, the length and the kind.
const HEADER_BYTES: u64 = 12;

/// A list of chunks of some kind, such as `DJVU` for a page. Clones share their payloads.
#[derive(Clone)]
pub struct Form {
    pub(super) kind: ChunkId,
    chunks: Vec<Chunk>,
    /// Where it lies, header included, for as long as it is unchanged.
    pub(super) stored: Option<(Input, Range<u64>)>,
    /// Why the list lacks chunks.
    damage: Option<Error>,
}

impl Form {
    /// A form of these chunks.
    pub fn new(kind: &[u8; 4], chunks: Vec<Chunk>) -> Self {
        Self { kind: ChunkId(*kind), chunks, stored: None, damage: None }
    }

    /// The outermost form of a file of any kind, such as one that pages include.
    pub fn from_source(source: impl Source) -> Result<Self> {
        let input = Input::new(Arc::new(source));
        let header = Walker::form_at(&input, 0)?.ok_or_else(|| Error::unsupported("this is not a DjVu file"))?;
        Self::of(&iff::Form::read(&input, &header, Some(input.size()))?, Limits::new())
    }

    pub(super) fn of(form: &iff::Form, limits: Limits) -> Result<Self> {
        form.require_listed()?;
        let chunk = |place: &iff::Chunk| Chunk { input: form.input.clone(), place: place.clone(), limits };
        Ok(Self {
            kind: form.kind,
            chunks: form.chunks.iter().map(chunk).collect(),
            stored: Some((form.input.clone(), form.range.clone())),
            damage: form.interruption.clone(),
        })
    }

    /// Its four letters: `DJVU`, `DJVI`, `THUM`, `BM44` or `PM44` for a component.
    pub fn kind(&self) -> &[u8; 4] {
        &self.kind.0
    }

    /// The bytes that it takes in a bundle, with its header.
    pub fn size(&self) -> u64 {
        let add = |size: u64, chunk: &Chunk| size.next_multiple_of(2) + 8 + chunk.size();
        match &self.stored {
            Some((_, range)) => range.end - range.start,
            None => self.chunks.iter().filter(|chunk| chunk.size() > 0).fold(HEADER_BYTES, add),
        }
    }

    /// Its chunks in order, as far as they are sound: see [`require`](Self::require).
    pub fn chunks(&self) -> &[Chunk] {
        &self.chunks
    }

    /// Its chunks, to be changed. Empty ones are not written, since DjVuLibre reads no further than such a chunk.
    ///
    /// It fails if the form is damaged, as what could not be listed would be lost.
    pub fn chunks_mut(&mut self) -> Result<&mut Vec<Chunk>> {
        self.damage.clone().map_or(Ok(()), Err)?;
        self.stored = None;
        Ok(&mut self.chunks)
    }

    /// The first chunk with this id that is not empty.
    pub fn find(&self, id: &[u8; 4]) -> Option<&Chunk> {
        self.chunks.iter().find(|chunk| chunk.id() == id && chunk.size() > 0)
    }

    /// Fails unless all its bytes have arrived, and all its chunks could be listed.
    pub fn require(&self) -> Result<()> {
        if let Some((input, range)) = &self.stored {
            input.require(range.clone())?;
        }
        self.damage.clone().map_or(Ok(()), Err)
    }

    /// The text of each of its own annotation chunks, with those in the `FORM:ANNO` of early files.
    #[doc(hidden)]
    pub fn annotation_data(&self) -> Result<Vec<Vec<u8>>> {
        let (mut all, mut budget) = (Vec::new(), None);
        for chunk in &self.chunks {
            let nested = (chunk.place.form_kind == Some(ChunkId::ANNO))
                .then(|| Self::of(&iff::Form::read(&chunk.input, &chunk.place, None)?, chunk.limits))
                .transpose()?;
            for chunk in nested.as_ref().map_or(std::slice::from_ref(chunk), Self::chunks) {
                if matches!(chunk.id(), b"ANTa" | b"ANTz") && chunk.size() > 0 {
                    let data = chunk.data()?;
                    budget.get_or_insert_with(|| Budget::for_content(&chunk.limits)).charge_bytes(data.len() as u64)?;
                    all.push(data);
                }
            }
        }
        Ok(all)
    }

    /// Its text layer, if it has one.
    pub fn text(&self) -> Result<Option<StoredText>> {
        let is_text = |chunk: &&Chunk| matches!(chunk.id(), b"TXTa" | b"TXTz") && chunk.size() > 0;
        let Some(chunk) = self.chunks.iter().find(is_text) else { return Ok(None) };
        let data = chunk.data()?;
        let text = (!data.is_empty()).then(|| StoredText::parse(data, &mut chunk.budget()));
        text.transpose().map_err(|error| error.in_chunk(chunk.place.id))
    }
}

impl fmt::Debug for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "FORM:{} {:?}", self.kind, self.chunks)
    }
}
