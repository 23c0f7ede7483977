//! Fax coding: the `Smmr` chunk, and the bare Group 3 and Group 4 data that it and TIFF files hold.

use std::slice::ChunksExactMut;

use hayro_ccitt::{CancelHandle, DecodeError, DecodeSettings, EncodingMode};

use super::jb2::Mask;
use super::panics::catch_panic;
use crate::cursor::Cursor;
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::limits::Budget;
use crate::raster::Bitmap;

const INVERTED: u8 = 1;
const STRIPED: u8 = 2;

/// Decodes the payload of an `Smmr` chunk.
pub(crate) fn decode(data: &[u8], budget: &mut Budget) -> Result<Mask> {
    let mut cursor = Cursor::new(data);
    let (magic, flags) = (cursor.bytes(3)?, cursor.u8()?);
    let size = Size::new(cursor.u16()?.into(), cursor.u16()?.into());
    if magic != b"MMR" || flags & !(INVERTED | STRIPED) != 0 || size.area() == 0 {
        return Err(Error::damaged("the header is corrupt"));
    }
    budget.limits.check_pixels(size)?;
    budget.charge_bytes(size.area() / 8)?;
    budget.charge_work(size.area())?;
    let stripe_rows = if flags & STRIPED == 0 { size.height } else { cursor.u16()?.into() };
    if stripe_rows == 0 {
        return Err(Error::damaged("the stripes have no rows"));
    }
    let fax = Fax { scheme: EncodingMode::Group4, byte_aligned: false, inverted: flags & INVERTED != 0, strict: false };
    let stride = size.width.div_ceil(8) as usize;
    let mut pixels = vec![0; stride * size.height as usize];
    for rows in pixels.chunks_mut(stride * stripe_rows as usize) {
        let length = if flags & STRIPED == 0 { cursor.rest().len() } else { cursor.u32()? as usize };
        let stripe = cursor.bytes(length)?;
        let found = fax.decode(stripe, size.width, rows, budget)?;
        if let Some(cause) = found.fault {
            return Err(Error::damaged(format!("the fax data is corrupt: {cause}")));
        }
        if found.rows < rows.len() / stride {
            // An early end of block leaves the rest of the page blank, but a cut is an error.
            if !has_end_of_block(stripe) {
                return Err(Error::damaged("the data is truncated"));
            }
            break;
        }
    }
    Mask::from_bitmap_tiles(&Bitmap::from_bytes(size, pixels)?, budget)
}

/// Whether two end-of-line codes follow one another anywhere. No other codes can spell that.
pub(crate) fn has_end_of_block(data: &[u8]) -> bool {
    let mut recent = u32::MAX;
    data.iter().any(|&byte| {
        recent = recent << 8 | u32::from(byte);
        (0..8).any(|shift| recent >> shift & 0xFF_FFFF == 0x00_1001)
    })
}

/// How bare fax data is coded. Bits run from the top of each byte.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fax {
    pub(crate) scheme: EncodingMode,
    /// Whether each row starts on a byte boundary.
    pub(crate) byte_aligned: bool,
    /// Whether the white runs are the ink.
    pub(crate) inverted: bool,
    /// Whether to stop at a bad line, even one that could be patched up.
    pub(crate) strict: bool,
}

/// How far a decode came.
pub(crate) struct FoundRows {
    pub(crate) rows: usize,
    /// Why it stopped, unless the rows or the data came to an end.
    pub(crate) fault: Option<DecodeError>,
}

impl Fax {
    /// Decodes one strip into the packed `rows` of a picture, and leaves those alone that it does not find.
    pub(crate) fn decode(self, data: &[u8], width: u32, rows: &mut [u8], budget: &Budget) -> Result<FoundRows> {
        let rows = rows.chunks_exact_mut(width.div_ceil(8) as usize);
        let height = rows.len();
        let settings = DecodeSettings {
            columns: width,
            rows: height as u32,
            end_of_block: true,
            end_of_line: false,
            rows_are_byte_aligned: self.byte_aligned,
            encoding: self.scheme,
            strict: self.strict,
            cancel: budget.cancel_token().cloned().map(|token| CancelHandle::new(move || token.is_cancelled())),
        };
        let mut sink = FaxRows { rows, width, inverted: self.inverted };
        let fault = catch_panic(|| Ok(hayro_ccitt::decode(data, &mut sink, &settings).err()))?;
        budget.poll()?;
        Ok(FoundRows { rows: height - sink.rows.len(), fault })
    }
}

struct FaxRows<'a> {
    /// Those still to come.
    rows: ChunksExactMut<'a, u8>,
    width: u32,
    inverted: bool,
}

impl hayro_ccitt::Decoder for FaxRows<'_> {
    fn push_row(&mut self, changes: &[u32]) {
        let Some(row) = self.rows.next() else { return };
        row.fill(0);
        let (mut start, mut ink) = (0, self.inverted);
        for &end in changes.iter().chain([&self.width]) {
            if ink && start < end {
                fill(row, start as usize, end as usize - 1);
            }
            (start, ink) = (end, !ink);
        }
    }
}

/// Inks the pixels `first..=last`.
fn fill(row: &mut [u8], first: usize, last: usize) {
    let (head, tail) = (0xFF >> (first % 8), 0xFF << (7 - last % 8));
    match &mut row[first / 8..=last / 8] {
        [start, middle @ .., end] => {
            *start |= head;
            middle.fill(0xFF);
            *end |= tail;
        }
        only => only[0] |= head & tail,
    }
}
