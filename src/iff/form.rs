//! A form with the list of its chunks, as far as they can be had.

use std::ops::Range;

use super::{Chunk, ChunkId, Walker};
use crate::error::{Error, ErrorKind, MissingRange, Result, Warning};
use crate::source::Input;

#[derive(Clone)]
pub(crate) struct Form {
    pub(crate) input: Input,
    pub(crate) kind: ChunkId,
    /// From the `FORM` header to the end of the payload.
    pub(crate) range: Range<u64>,
    /// In file order. Only the last can be truncated.
    pub(crate) chunks: Vec<Chunk>,
    /// Why the list may lack chunks: damage, or bytes that have not arrived.
    pub(crate) interruption: Option<Error>,
    /// Faults that cost no data.
    pub(crate) warnings: Vec<Warning>,
}

impl Form {
    /// Lists the chunks of the form with this header. If its own length is wrong, `other_end`, from
    /// a directory or the file's size, is tried.
    pub(crate) fn read(input: &Input, header: &Chunk, other_end: Option<u64>) -> Result<Self> {
        let stated = Self::walk(input, header, header.stated_end())?;
        let is_damaged = stated.interruption.as_ref().is_some_and(Error::is_permanent);
        if let Some(end) = other_end.filter(|&end| is_damaged && end != header.stated_end()) {
            let mut mended = Self::walk(input, header, end)?;
            if mended.is_pending() {
                // Whether the other length is the right one shows only when the rest has arrived.
                let chunks = stated.chunks.into_iter().filter(|chunk| !chunk.is_truncated()).collect();
                return Ok(Self { chunks, interruption: mended.interruption, ..stated });
            }
            // A file cut between two chunks also walks cleanly up to its end, but has lost some.
            let may_be_cut = end == input.size() && end.saturating_add(1) < header.stated_end();
            if mended.interruption.is_none() && !mended.chunks.is_empty() && !may_be_cut {
                mended.warnings.push(wrong_length(mended.kind));
                return Ok(mended);
            }
        }
        Ok(stated)
    }

    fn walk(input: &Input, header: &Chunk, end: u64) -> Result<Self> {
        let mut form = Self {
            input: input.clone(),
            kind: header.form_kind.unwrap_or(header.id),
            range: header.start()..end.min(input.size()),
            chunks: Vec::new(),
            interruption: (end > input.size()).then(|| Error::damaged("the file is truncated")),
            warnings: Vec::new(),
        };
        let mut walker = Walker::inside(input, header, end);
        loop {
            match walker.next_chunk() {
                Ok(None) => break,
                Ok(Some(chunk)) if form.kind.is_component() && chunk.form_kind.is_some_and(ChunkId::is_component) => {
                    form.range.end = chunk.start();
                    form.interruption = None;
                    form.warnings.push(wrong_length(form.kind));
                    break;
                }
                Ok(Some(chunk)) => {
                    if chunk.is_truncated() {
                        form.interruption = Some(chunk.truncation());
                    }
                    form.chunks.push(chunk);
                }
                Err(error) if error.kind() == ErrorKind::Io => return Err(error),
                Err(error) => {
                    // Asking for all the rest saves a round trip for each header.
                    let rest = if error.is_permanent() { Vec::new() } else { input.missing(walker.rest()) };
                    form.interruption = Some(if rest.is_empty() { error } else { Error::needs_data(rest) });
                    break;
                }
            }
        }
        Ok(form)
    }

    /// Whether chunks may yet be added to the list, when more bytes arrive.
    pub(crate) fn is_pending(&self) -> bool {
        self.interruption.as_ref().is_some_and(|error| !error.is_permanent())
    }

    /// Fails with the ranges needed, unless the list of chunks is final.
    pub(crate) fn require_listed(&self) -> Result<()> {
        self.interruption.clone().filter(|error| !error.is_permanent()).map_or(Ok(()), Err)
    }

    /// What has not arrived of the whole form.
    pub(crate) fn missing(&self) -> Vec<MissingRange> {
        self.input.missing(self.range.clone())
    }

    /// The chunks with one of these ids. Empty ones say nothing, and are passed over.
    pub(crate) fn find_all<'a>(&'a self, ids: &'a [ChunkId]) -> impl Iterator<Item = &'a Chunk> {
        self.chunks.iter().filter(|chunk| ids.contains(&chunk.id) && chunk.length > 0)
    }

    pub(crate) fn find<'a>(&'a self, ids: &'a [ChunkId]) -> Option<&'a Chunk> {
        self.find_all(ids).next()
    }

    /// A chunk's payload. Fails if it is truncated.
    pub(crate) fn payload(&self, chunk: &Chunk) -> Result<Vec<u8>> {
        chunk.payload(&self.input)
    }

    /// The form that one of the chunks is.
    pub(crate) fn nested(&self, chunk: &Chunk) -> Result<Self> {
        Self::walk(&self.input, chunk, chunk.data.end)
    }
}

fn wrong_length(kind: ChunkId) -> Warning {
    Warning::new(format!("the length of FORM:{kind} is wrong"))
}
