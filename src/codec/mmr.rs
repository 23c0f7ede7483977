//! Fax coding: the `Smmr` chunk, and the bare Group 3 and Group 4 data that it and TIFF files hold.

use std::ops::Range;

use hayro_ccitt::{CancelHandle, DecodeSettings, EncodingMode};

use super::jb2::Mask;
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
    let fax = Fax { scheme: EncodingMode::Group4, byte_aligned: false, inverted: flags & INVERTED != 0 };
    let mut bitmap = Bitmap::new(size);
    for top in (0..size.height).step_by(stripe_rows as usize) {
        let length = if flags & STRIPED == 0 { cursor.rest().len() } else { cursor.u32()? as usize };
        let (stripe, rows) = (cursor.bytes(length)?, top..size.height.min(top + stripe_rows));
        if fax.decode(stripe, &mut bitmap, rows.clone(), budget)? < rows.end {
            // An early end of block leaves the rest of the page blank, but a cut is an error.
            if !has_end_of_block(stripe) {
                return Err(Error::damaged("the data is truncated"));
            }
            break;
        }
    }
    Mask::from_bitmap_tiles(&bitmap, budget)
}

/// Whether two end-of-line codes follow one another anywhere. No other codes can spell that.
fn has_end_of_block(data: &[u8]) -> bool {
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
}

impl Fax {
    /// Decodes one strip into blank `rows` of `bitmap`, and gives the row after the last one found.
    pub(crate) fn decode(self, data: &[u8], bitmap: &mut Bitmap, rows: Range<u32>, budget: &Budget) -> Result<u32> {
        let settings = DecodeSettings {
            columns: bitmap.width(),
            rows: rows.end - rows.start,
            end_of_block: true,
            end_of_line: false,
            rows_are_byte_aligned: self.byte_aligned,
            encoding: self.scheme,
            strict: false,
            cancel: budget.cancel_token().cloned().map(|token| CancelHandle::new(move || token.is_cancelled())),
        };
        let mut painter = Painter { bitmap, rows, inverted: self.inverted };
        let decoded = hayro_ccitt::decode(data, &mut painter, &settings);
        budget.poll()?;
        match decoded {
            Ok(_) => Ok(painter.rows.start),
            Err(cause) => Err(Error::damaged(format!("the fax data is corrupt: {cause}"))),
        }
    }
}

struct Painter<'a> {
    bitmap: &'a mut Bitmap,
    /// Those still to come.
    rows: Range<u32>,
    inverted: bool,
}

impl hayro_ccitt::Decoder for Painter<'_> {
    fn push_row(&mut self, changes: &[u32]) {
        let Some(y) = self.rows.next() else { return };
        let width = self.bitmap.width();
        let row = self.bitmap.row_mut(y);
        let (mut start, mut ink) = (0, self.inverted);
        for &end in changes.iter().chain([&width]) {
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
