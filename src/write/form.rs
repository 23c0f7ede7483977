//! A form that is being put together from new chunks and from ranges of other files.

use std::io::Write;
use std::ops::Range;

use crate::error::{Error, Result};
use crate::iff::{self, Chunk, ChunkId};
use crate::source::Input;

pub(super) const MAGIC: &[u8] = b"AT&T";
/// `FORM`, the length and the kind.
const HEADER_BYTES: u64 = 12;
const BLOCK_BYTES: u64 = 256 << 10;

#[derive(Clone)]
pub(crate) struct Form {
    kind: ChunkId,
    pieces: Vec<Piece>,
    /// Of the pieces together.
    body_bytes: u64,
}

#[derive(Clone)]
enum Piece {
    Held(Vec<u8>),
    Stored(Input, Range<u64>),
}

impl Form {
    pub(crate) fn new(kind: ChunkId) -> Self {
        Self { kind, pieces: Vec::new(), body_bytes: 0 }
    }

    /// The same bytes as `original`, but for a length that was wrong.
    pub(crate) fn copy_of(original: &iff::Form) -> Self {
        Self::stored(original.kind, &original.input, original.range.clone())
    }

    /// The form that lies at `range`, header included.
    pub(crate) fn stored(kind: ChunkId, input: &Input, range: Range<u64>) -> Self {
        let mut form = Self { pieces: Vec::with_capacity(1), ..Self::new(kind) };
        form.refer(input, (range.start + HEADER_BYTES).min(range.end)..range.end);
        form
    }

    pub(crate) fn kind(&self) -> ChunkId {
        self.kind
    }

    /// The bytes that it takes, with its header and without the magic.
    pub(crate) fn len(&self) -> u64 {
        HEADER_BYTES + self.body_bytes
    }

    /// Whether it has no chunks.
    pub(crate) fn is_empty(&self) -> bool {
        self.body_bytes == 0
    }

    /// Adds a chunk, unless the payload is empty: DjVuLibre reads no further than an empty chunk.
    pub(crate) fn push(&mut self, id: ChunkId, payload: impl AsRef<[u8]>) {
        let payload = payload.as_ref();
        if !payload.is_empty() {
            self.begin_chunk(id, payload.len() as u64);
            self.hold(payload);
        }
    }

    /// Adds a chunk of another form, unless it is empty.
    pub(crate) fn push_copy(&mut self, from: &iff::Form, chunk: &Chunk) {
        self.push_stored(&from.input, chunk);
    }

    /// Adds a chunk that lies in `input`, unless it is empty.
    pub(crate) fn push_stored(&mut self, input: &Input, chunk: &Chunk) {
        if !chunk.data.is_empty() {
            self.begin_chunk(chunk.id, chunk.data.end - chunk.data.start);
            self.refer(input, chunk.data.clone());
        }
    }

    /// Adds a chunk without a payload. It must come after all that a reader needs.
    pub(crate) fn push_empty(&mut self, id: ChunkId) {
        self.begin_chunk(id, 0);
    }

    /// Adds a whole form as one chunk.
    pub(crate) fn push_form(&mut self, inner: Self) {
        self.begin_chunk(ChunkId::FORM, inner.stated_length());
        self.hold(&inner.kind.0);
        self.append(inner);
    }

    /// Adds the chunks of another form.
    pub(crate) fn append(&mut self, other: Self) {
        if !other.is_empty() {
            self.align();
            self.body_bytes += other.body_bytes;
            self.pieces.extend(other.pieces);
        }
    }

    /// Writes it as a file of its own.
    pub(crate) fn write_file(&self, out: &mut dyn Write) -> Result<()> {
        self.check_length()?;
        out.write_all(MAGIC)?;
        self.write(out)
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> Result<()> {
        out.write_all([ChunkId::FORM.0, self.check_length()?.to_be_bytes(), self.kind.0].as_flattened())?;
        for piece in &self.pieces {
            match piece {
                Piece::Held(bytes) => out.write_all(bytes)?,
                Piece::Stored(input, range) => {
                    for start in range.clone().step_by(BLOCK_BYTES as usize) {
                        out.write_all(&input.read(start..range.end.min(start + BLOCK_BYTES))?)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn stated_length(&self) -> u64 {
        self.body_bytes + size_of::<ChunkId>() as u64
    }

    fn check_length(&self) -> Result<u32> {
        u32::try_from(self.stated_length()).map_err(|_| Error::invalid_input("a DjVu file must be smaller than 4 GiB"))
    }

    fn begin_chunk(&mut self, id: ChunkId, length: u64) {
        self.align();
        // If this wraps, the form is too long as well, and is refused before anything is written.
        self.hold([id.0, (length as u32).to_be_bytes()].as_flattened());
    }

    fn align(&mut self) {
        if self.body_bytes % 2 == 1 {
            self.hold(&[0]);
        }
    }

    fn hold(&mut self, bytes: &[u8]) {
        self.body_bytes += bytes.len() as u64;
        match self.pieces.last_mut() {
            Some(Piece::Held(held)) => held.extend_from_slice(bytes),
            _ => self.pieces.push(Piece::Held(bytes.into())),
        }
    }

    fn refer(&mut self, input: &Input, range: Range<u64>) {
        self.body_bytes += range.end - range.start;
        self.pieces.push(Piece::Stored(input.clone(), range));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_are_aligned_and_never_empty() {
        let mut inner = Form::new(ChunkId::ANNO);
        inner.push(ChunkId::ANTA, b"c");
        let mut form = Form::new(ChunkId::DJVI);
        form.push(ChunkId::INCL, b"a");
        form.push(ChunkId::ANTZ, b"");
        form.push_form(inner);
        let mut file = Vec::new();
        form.write_file(&mut file).unwrap();
        assert_eq!(file, b"AT&TFORM\0\0\0\x23DJVIINCL\0\0\0\x01a\0FORM\0\0\0\x0DANNOANTa\0\0\0\x01c");
        assert_eq!(form.len() + 4, file.len() as u64);
    }
}
