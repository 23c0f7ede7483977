//! Stepping from one chunk header to the next.

use std::ops::Range;

use byteorder::{BigEndian, ByteOrder};

use super::ChunkId;
use crate::error::{Error, Result, tolerate};
use crate::source::Input;

const HEADER_BYTES: u64 = 8;
const FORM_HEADER_BYTES: u64 = 12;
const MOST_READ_AHEAD: u64 = 4096;

/// Where a chunk lies in its file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Chunk {
    pub(crate) id: ChunkId,
    /// The kind of a `FORM`, which is the first four bytes of its payload.
    pub(crate) form_kind: Option<ChunkId>,
    /// The length in the header.
    pub(crate) length: u32,
    /// The part of the payload that lies within the file and the enclosing form.
    pub(crate) data: Range<u64>,
}

impl Chunk {
    /// The offset of the header.
    pub(crate) fn start(&self) -> u64 {
        self.data.start - HEADER_BYTES
    }

    /// Where the header says that the payload ends.
    pub(crate) fn stated_end(&self) -> u64 {
        self.data.start + u64::from(self.length)
    }

    pub(crate) fn is_truncated(&self) -> bool {
        self.data.end < self.stated_end()
    }

    /// Fails if the chunk is truncated.
    pub(crate) fn payload(&self, input: &Input) -> Result<Vec<u8>> {
        if self.is_truncated() {
            return Err(self.truncation());
        }
        input.read(self.data.clone()).map_err(|error| error.in_chunk(self.id))
    }

    /// The start of the payload: `most` bytes, or all that are there.
    pub(crate) fn head(&self, input: &Input, most: u64) -> Result<Vec<u8>> {
        input.read(self.data.start..self.data.end.min(self.data.start + most))
    }

    pub(crate) fn truncation(&self) -> Error {
        let present = self.data.end - self.data.start;
        Error::damaged(format!("the chunk is truncated: {present} of its {} bytes are there", self.length))
            .in_chunk(self.id)
    }
}

/// Yields the chunks that follow one another in a range of a file.
pub(crate) struct Walker<'a> {
    input: &'a Input,
    position: u64,
    end: u64,
    /// Padding counts from here, so that a bundle shifted by an odd number of bytes still reads.
    origin: u64,
    window: Vec<u8>,
    window_start: u64,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(input: &'a Input, range: Range<u64>) -> Self {
        let (start, end) = (range.start, range.end.min(input.size()));
        Self { input, position: start, end, origin: start, window: Vec::new(), window_start: 0 }
    }

    /// The children of `form`, up to `end`.
    pub(crate) fn inside(input: &'a Input, form: &Chunk, end: u64) -> Self {
        Self::new(input, form.data.start + 4..end)
    }

    /// The header of the form at `offset`, if there is one.
    pub(crate) fn form_at(input: &'a Input, offset: u64) -> Result<Option<Chunk>> {
        let chunk = tolerate(Self::new(input, offset..u64::MAX).next_chunk())?;
        Ok(chunk.ok().flatten().filter(|chunk| chunk.form_kind.is_some()))
    }

    /// What has not been walked yet.
    pub(crate) fn rest(&self) -> Range<u64> {
        self.position..self.end
    }

    pub(crate) fn next_chunk(&mut self) -> Result<Option<Chunk>> {
        loop {
            self.position += (self.position - self.origin) % 2;
            if self.position >= self.end {
                return Ok(None);
            }
            let start = self.position;
            let header = self.peek()?;
            let id_at = |at: usize| header.get(at..).and_then(<[u8]>::first_chunk).map(|&id| ChunkId(id));
            let (id, form_kind) = (id_at(0), id_at(8));
            if id.is_some_and(ChunkId::is_magic) {
                self.position += 4;
                continue;
            }
            let (Some(id), Some(length)) = (id, header.get(4..8).map(BigEndian::read_u32)) else {
                return Err(Error::damaged(format!("the chunk header at byte {start} is truncated")));
            };
            if !id.is_printable() {
                return Err(Error::damaged(format!("there is no chunk header at byte {start}")));
            }
            let payload = start + HEADER_BYTES;
            self.position = payload + u64::from(length);
            let form_kind = form_kind.filter(|_| id == ChunkId::FORM);
            return Ok(Some(Chunk { id, form_kind, length, data: payload..self.position.min(self.end) }));
        }
    }

    /// The next header's bytes. Only while headers come close together does the read-ahead grow,
    /// so that walking a page reads next to none of its image data.
    fn peek(&mut self) -> Result<&[u8]> {
        let wanted = self.position..(self.position + FORM_HEADER_BYTES).min(self.end);
        let window_length = self.window.len() as u64;
        let window_end = self.window_start + window_length;
        if wanted.end > window_end {
            let is_near = wanted.start < window_end + window_length;
            let ahead = if is_near { (2 * window_length).min(MOST_READ_AHEAD) } else { 0 };
            let generous = wanted.start..(wanted.end + ahead).min(self.end);
            let range = if self.input.missing(generous.clone()).is_empty() { generous } else { wanted.clone() };
            self.window = self.input.read(range)?;
            self.window_start = wanted.start;
        }
        Ok(&self.window[(wanted.start - self.window_start) as usize..(wanted.end - self.window_start) as usize])
    }
}
