//! The tag directories of TIFF files and of EXIF blocks.
//!
//! The `tiff` crate reads a directory only if it can also decode the image, which rules out EXIF and
//! many faxes, and it does not say where a value lies.

use std::io::{Read, Seek, SeekFrom};

use tiff::tags::Tag;

use super::{damaged, read_bytes};
use crate::error::Result;

/// How a file writes its numbers.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    big_endian: bool,
    /// The bytes of an offset: 4, or 8 in BigTIFF. The header's own offset lies this far into the file.
    pub(super) offset_bytes: usize,
}

impl Layout {
    /// Reads the header, which also gives the offset of the first directory.
    pub(super) fn read(reader: &mut (impl Read + Seek)) -> Result<(Self, u64)> {
        let magic = read_at(reader, 0, 4)?;
        let layout = Self { big_endian: magic[0] == b'M', offset_bytes: if magic.contains(&43) { 8 } else { 4 } };
        let width = layout.offset_bytes as u64;
        Ok((layout, layout.decode(&read_at(reader, width, width)?)))
    }

    fn decode(self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
    }

    pub(super) fn encode(self, number: u64, width: usize) -> Vec<u8> {
        if self.big_endian {
            number.to_be_bytes()[8 - width..].to_vec()
        } else {
            number.to_le_bytes()[..width].to_vec()
        }
    }
}

/// Where the unsigned numbers of one tag lie. A fraction counts as two.
#[derive(Clone, Copy)]
pub(super) struct Field {
    tag: u16,
    pub(super) position: u64,
    pub(super) width: usize,
    count: u64,
}

pub(super) struct Ifd {
    pub(super) layout: Layout,
    fields: Vec<Field>,
    /// The offset of the next directory, or 0.
    pub(super) next: u64,
}

impl Ifd {
    pub(super) fn read(reader: &mut (impl Read + Seek), layout: Layout, offset: u64) -> Result<Self> {
        let wide = layout.offset_bytes;
        let (count_bytes, entry_bytes) = (if wide == 8 { 8 } else { 2 }, 4 + 2 * wide);
        let count = layout.decode(&read_at(reader, offset, count_bytes)?);
        if count > u16::MAX.into() {
            return Err(damaged("a directory has too many tags"));
        }
        let entries = read_bytes(reader, count * entry_bytes as u64)?;
        let field = |(entry, start): (&[u8], u64)| {
            let (width, numbers) = match layout.decode(&entry[2..4]) {
                1 => (1, 1),
                3 => (2, 1),
                4 => (4, 1),
                5 => (4, 2),
                16 => (8, 1),
                _ => return None,
            };
            let count = layout.decode(&entry[4..4 + wide]).saturating_mul(numbers);
            let inline = count <= (wide / width) as u64;
            let position = if inline { start + 4 + wide as u64 } else { layout.decode(&entry[4 + wide..]) };
            Some(Field { tag: layout.decode(&entry[..2]) as u16, position, width, count })
        };
        let starts = (offset + count_bytes..).step_by(entry_bytes);
        let fields = entries.chunks_exact(entry_bytes).zip(starts).filter_map(field).collect();
        // Some writers end the file without the last, empty link.
        let next = read_bytes(reader, wide as u64).map_or(0, |bytes| layout.decode(&bytes));
        Ok(Self { layout, fields, next })
    }

    pub(super) fn field(&self, tag: Tag) -> Option<Field> {
        self.fields.iter().find(|field| field.tag == tag.to_u16()).copied()
    }

    /// The tag's first `most` numbers; none if it is absent.
    pub(super) fn numbers(&self, reader: &mut (impl Read + Seek), tag: Tag, most: u64) -> Result<Vec<u64>> {
        let Some(field) = self.field(tag) else { return Ok(Vec::new()) };
        let bytes = read_at(reader, field.position, field.count.min(most) * field.width as u64)?;
        Ok(bytes.chunks_exact(field.width).map(|number| self.layout.decode(number)).collect())
    }

    pub(super) fn number(&self, reader: &mut (impl Read + Seek), tag: Tag) -> Result<Option<u64>> {
        Ok(self.numbers(reader, tag, 1)?.pop())
    }
}

pub(super) fn read_at(reader: &mut (impl Read + Seek), offset: u64, length: u64) -> Result<Vec<u8>> {
    reader.seek(SeekFrom::Start(offset))?;
    read_bytes(reader, length)
}
