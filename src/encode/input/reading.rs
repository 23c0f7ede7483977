//! What every reader of image files needs: bytes, and words for what is wrong with them.

use std::io::{self, BufRead, Read, Seek, SeekFrom};

use crate::error::{Error, Result};

pub(super) trait ImageData: BufRead + Seek {}

impl<R: BufRead + Seek> ImageData for R {}

pub(super) fn cut_short() -> Error {
    Error::damaged("the image is cut short")
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::damaged(format!("the image is damaged: {}", cause.to_string().trim()))
}

/// Decoders report faults of the data as failures to read it.
pub(super) fn blame_data(error: Error) -> Error {
    match error.io_error().map(io::Error::kind) {
        Some(io::ErrorKind::UnexpectedEof) => cut_short(),
        Some(io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput) => damaged(error),
        _ => error,
    }
}

/// Reads up to `length` bytes, allocating no more than the file really holds.
pub(super) fn read_up_to(file: &mut dyn ImageData, offset: u64, length: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // No file is that long, and systems refuse to seek there.
    if offset < 1 << 43 {
        file.seek(SeekFrom::Start(offset))?;
        file.take(length).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

pub(super) fn read_at(file: &mut dyn ImageData, offset: u64, length: u64) -> Result<Vec<u8>> {
    let bytes = read_up_to(file, offset, length)?;
    if (bytes.len() as u64) < length { Err(cut_short()) } else { Ok(bytes) }
}

/// The number that up to 8 bytes spell.
#[inline]
pub(super) fn number(bytes: &[u8], big_endian: bool) -> u64 {
    let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
}

/// Zeros, which the caller has charged for.
pub(super) fn zeros(length: u64) -> Result<Vec<u8>> {
    let length = isize::try_from(length).map_err(|_| Error::unsupported("the image does not fit in memory"))?;
    Ok(vec![0; length as usize])
}
