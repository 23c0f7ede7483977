//! One chunk, whether it lies in a file or was just made.

use std::fmt;
use std::sync::Arc;

use crate::codec::bzz;
use crate::error::Result;
use crate::format::header::Header;
use crate::iff::{self, ChunkId};
use crate::limits::{Budget, Limits};
use crate::source::Input;

/// An id and a payload. Clones are cheap.
#[derive(Clone)]
pub struct Chunk {
    pub(super) input: Input,
    pub(super) place: iff::Chunk,
    pub(super) limits: Limits,
}

impl Chunk {
    /// A chunk with this very payload.
    pub fn new(id: &[u8; 4], payload: impl Into<Vec<u8>>) -> Self {
        let payload: Vec<u8> = payload.into();
        let size = payload.len() as u64;
        let form_kind = payload.first_chunk().filter(|_| id == b"FORM").map(|&kind| ChunkId(kind));
        // Room for a header, as in a file.
        let input = Input::new(Arc::new([&[0; 8], &payload[..]].concat()));
        let place = iff::Chunk { id: ChunkId(*id), form_kind, length: size as u32, data: 8..8 + size };
        Self { input, place, limits: Limits::new() }
    }

    /// Its four letters, such as `INFO`.
    pub fn id(&self) -> &[u8; 4] {
        &self.place.id.0
    }

    /// The length of its payload, as its header states it.
    pub fn size(&self) -> u64 {
        self.place.length.into()
    }

    /// Its bytes as stored. It fails if the chunk is truncated.
    pub fn payload(&self) -> Result<Vec<u8>> {
        self.place.payload(&self.input)
    }

    /// Its payload, expanded if it is one of those that BZZ compresses whole: `ANTz`, `TXTz`, `METz` and `NAVM`.
    pub fn data(&self) -> Result<Vec<u8>> {
        let payload = self.payload()?;
        if !is_compressed(self.id()) || payload.is_empty() {
            return Ok(payload);
        }
        bzz::decode(&payload, &mut self.budget()).map_err(|error| error.in_chunk(self.place.id))
    }

    /// The fields at its start. This reads no more than they take.
    pub fn header(&self) -> Result<Header> {
        Header::read(self.place.id, self.size(), || self.head()).map_err(|error| error.in_chunk(self.place.id))
    }

    pub(super) fn head(&self) -> Result<Vec<u8>> {
        self.place.head(&self.input, Header::MOST_BYTES)
    }

    pub(super) fn budget(&self) -> Budget {
        Budget::new(&self.limits, None)
    }
}

#[cfg(feature = "edit")]
impl Chunk {
    /// The chunk whose [`data`](Self::data) this is.
    pub fn from_data(id: &[u8; 4], data: &[u8]) -> Self {
        if is_compressed(id) && !data.is_empty() { Self::new(id, bzz::encode(data)) } else { Self::new(id, data) }
    }

    /// An `INFO` chunk. It fails if a side exceeds 65535 pixels.
    pub fn from_info(info: super::Info) -> Result<Self> {
        if info.size.width.max(info.size.height) > u16::MAX.into() {
            return Err(crate::error::Error::invalid_input(format!(
                "a page of {} has a side past 65535 pixels",
                info.size
            )));
        }
        Ok(Self::new(b"INFO", info.to_bytes()))
    }

    /// A `TXTz` chunk, which is empty if the text is.
    pub fn from_text(text: &super::StoredText) -> Result<Self> {
        Ok(Self::from_data(b"TXTz", &text.to_bytes()?.unwrap_or_default()))
    }

    /// A `NAVM` chunk, which is empty if the outline is.
    pub fn from_outline(outline: &crate::format::outline::Outline) -> Result<Self> {
        Ok(Self::from_data(b"NAVM", &outline.to_bytes()?.unwrap_or_default()))
    }

    /// An `FGbz` chunk that gives each placement of a mask, in order, its red, green and blue.
    pub fn from_colors(placements: impl IntoIterator<Item = [u8; 3]>) -> Result<Self> {
        let (mut palette, mut indices) = (crate::format::palette::Palette::default(), std::collections::HashMap::new());
        for color in placements {
            let index = *indices.entry(color).or_insert_with(|| {
                palette.colors.push(color);
                palette.colors.len() - 1
            });
            palette.indices.push(index as u16);
        }
        if palette.colors.len() >= 1 << 15 || palette.indices.len() >= 1 << 24 {
            return Err(crate::error::Error::invalid_input(
                "a palette holds at most 32767 colours for 16 million shapes",
            ));
        }
        Ok(Self::new(b"FGbz", palette.to_bytes()))
    }
}

fn is_compressed(id: &[u8; 4]) -> bool {
    matches!(id, b"ANTz" | b"TXTz" | b"METz" | b"NAVM")
}

impl fmt::Debug for Chunk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} [{}]", self.place.id, self.size())
    }
}
