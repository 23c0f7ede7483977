//! The tag directories of TIFF files and of EXIF blocks.

use super::reading::{ImageData, damaged, number, read_at, read_up_to};
use super::tag::Tag;
use crate::error::Result;

/// How a file writes its numbers, and where its first directory is.
#[derive(Clone, Copy)]
pub(super) struct TiffHeader {
    pub(super) big_endian: bool,
    /// The bytes of an offset: 4, or 8 in BigTIFF. The header's own offset lies this far into the file.
    offset_bytes: usize,
    pub(super) first: u64,
}

impl TiffHeader {
    pub(super) fn read(file: &mut dyn ImageData) -> Result<Self> {
        let magic = read_at(file, 0, 4)?;
        let (big_endian, width) = (magic[0] == b'M', if magic.contains(&43) { 8 } else { 4 });
        Ok(Self { big_endian, offset_bytes: width as usize, first: number(&read_at(file, width, width)?, big_endian) })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum ValueType {
    Integer,
    Fraction,
    Float,
}

/// Where the values of one tag lie.
#[derive(Clone, Copy)]
struct TagValues {
    tag: u16,
    value_type: ValueType,
    position: u64,
    width: usize,
    count: u64,
}

/// One directory, with the file that its values are read from.
pub(super) struct Ifd<'a> {
    pub(super) file: &'a mut dyn ImageData,
    pub(super) header: TiffHeader,
    entries: Vec<TagValues>,
    /// The offset of the next directory, or 0.
    pub(super) next: u64,
    /// The length of its table.
    pub(super) bytes: u64,
}

impl<'a> Ifd<'a> {
    pub(super) fn read(file: &'a mut dyn ImageData, header: TiffHeader, offset: u64) -> Result<Self> {
        let (wide, decode) = (header.offset_bytes, |bytes: &[u8]| number(bytes, header.big_endian));
        let (count_bytes, entry_bytes) = (if wide == 8 { 8 } else { 2 }, 4 + 2 * wide);
        let count = decode(&read_at(file, offset, count_bytes)?);
        if count > u16::MAX.into() {
            return Err(damaged("a directory has too many tags"));
        }
        let table = read_at(file, offset + count_bytes, count * entry_bytes as u64)?;
        let entry = |(entry, start): (&[u8], u64)| {
            // Some writers use signed types, for values that are never negative.
            let (value_type, width) = match decode(&entry[2..4]) {
                1 | 6 | 7 => (ValueType::Integer, 1),
                3 | 8 => (ValueType::Integer, 2),
                4 | 9 | 13 => (ValueType::Integer, 4),
                16..=18 => (ValueType::Integer, 8),
                5 | 10 => (ValueType::Fraction, 8),
                11 => (ValueType::Float, 4),
                12 => (ValueType::Float, 8),
                _ => return None,
            };
            let count = decode(&entry[4..4 + wide]);
            let is_inline = count <= (wide / width) as u64;
            let position = if is_inline { start + 4 + wide as u64 } else { decode(&entry[4 + wide..]) };
            Some(TagValues { tag: decode(&entry[..2]) as u16, value_type, position, width, count })
        };
        let starts = (offset + count_bytes..).step_by(entry_bytes);
        let entries = table.chunks_exact(entry_bytes).zip(starts).filter_map(entry).collect();
        // Some writers end the file without the last, empty link.
        let link = read_up_to(file, offset + count_bytes + table.len() as u64, wide as u64)?;
        let next = if link.len() == wide { decode(&link) } else { 0 };
        Ok(Self { file, header, entries, next, bytes: table.len() as u64 })
    }

    fn entry(&self, tag: Tag) -> Option<TagValues> {
        self.entries.iter().find(|entry| entry.tag == tag as u16 && entry.count > 0).copied()
    }

    pub(super) fn has(&self, tag: Tag) -> bool {
        self.entry(tag).is_some()
    }

    /// Up to `most` of the tag's bytes, as far as the file has them; none if it is absent.
    pub(super) fn bytes(&mut self, tag: Tag, most: u64) -> Result<Vec<u8>> {
        let Some(entry) = self.entry(tag) else { return Ok(Vec::new()) };
        read_up_to(self.file, entry.position, entry.count.saturating_mul(entry.width as u64).min(most))
    }

    fn values<T>(&mut self, entry: TagValues, most: u64, decode: impl Fn(&[u8]) -> T) -> Result<Vec<T>> {
        let bytes = read_at(self.file, entry.position, entry.count.min(most).saturating_mul(entry.width as u64))?;
        Ok(bytes.chunks_exact(entry.width).map(decode).collect())
    }

    /// The tag's first `most` whole numbers; none if it is absent.
    pub(super) fn numbers(&mut self, tag: Tag, most: u64) -> Result<Vec<u64>> {
        let big_endian = self.header.big_endian;
        let entry = self.entry(tag).filter(|entry| entry.value_type == ValueType::Integer);
        entry.map_or(Ok(Vec::new()), |entry| self.values(entry, most, |bytes| number(bytes, big_endian)))
    }

    pub(super) fn number_or(&mut self, tag: Tag, default: u32) -> Result<u32> {
        Ok(self.numbers(tag, 1)?.pop().map_or(default, |number| number.try_into().unwrap_or(u32::MAX)))
    }

    /// The tag's first `N` numbers of any type, if it has so many and they can be read.
    pub(super) fn reals<const N: usize>(&mut self, tag: Tag) -> Option<[f64; N]> {
        let (entry, big_endian) = (self.entry(tag)?, self.header.big_endian);
        let decode = |bytes: &[u8]| number(bytes, big_endian);
        let real = |bytes: &[u8]| match entry.value_type {
            ValueType::Integer => decode(bytes) as f64,
            ValueType::Fraction => decode(&bytes[..4]) as f64 / decode(&bytes[4..]) as f64,
            ValueType::Float if bytes.len() == 4 => f32::from_bits(decode(bytes) as u32).into(),
            ValueType::Float => f64::from_bits(decode(bytes)),
        };
        let reals: [f64; N] = self.values(entry, N as u64, real).ok()?.try_into().ok()?;
        reals.iter().all(|real| real.is_finite()).then_some(reals)
    }
}
