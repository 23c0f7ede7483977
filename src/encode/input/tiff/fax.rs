//! Strips in Group 3 and Group 4 coding, of which the `tiff` crate reads only some.

use hayro_ccitt::EncodingMode;
use tiff::tags::Tag;

use super::Page;
use crate::codec::mmr::Fax;
use crate::encode::input::ifd::read_at;
use crate::encode::input::{Reader, damaged};
use crate::error::{Result, Warning};
use crate::geometry::Size;
use crate::limits::Budget;
use crate::raster::{Bitmap, Image};

const T4_OPTIONS: Tag = Tag::Unknown(292);

impl<R: Reader> Page<R> {
    /// How the strips are coded, if they are a fax's.
    pub(super) fn fax(&mut self) -> Result<Option<Fax>> {
        let (scheme, byte_aligned) = match self.number(Tag::Compression, 1)? {
            _ if self.ifd.field(Tag::StripOffsets).is_none() => return Ok(None),
            2 => (EncodingMode::Group3_1D, true),
            3 if self.number(T4_OPTIONS, 0)? & 1 == 0 => (EncodingMode::Group3_1D, false),
            3 => (EncodingMode::Group3_2D, false),
            4 => (EncodingMode::Group4, false),
            _ => return Ok(None),
        };
        Ok(Some(Fax { scheme, byte_aligned, inverted: false }))
    }

    /// Decodes the samples into `blank`, which is of the right length, and hands it back.
    pub(super) fn read_fax(
        &mut self,
        fax: Fax,
        size: Size,
        blank: Vec<u8>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<u8>> {
        let strip_rows = self.number(Tag::RowsPerStrip, size.height)?.clamp(1, size.height);
        let count = size.height.div_ceil(strip_rows).into();
        let offsets = self.ifd.numbers(&mut self.reader, Tag::StripOffsets, count)?;
        let lengths = self.ifd.numbers(&mut self.reader, Tag::StripByteCounts, count)?;
        if (offsets.len().min(lengths.len()) as u64) < count {
            return Err(damaged("it lists too few strips"));
        }
        let reversed = self.is_bit_reversed()?;
        let (mut bitmap, mut missing) = (Bitmap::from_bytes(size, blank)?, 0);
        for ((offset, length), top) in offsets.into_iter().zip(lengths).zip((0..).step_by(strip_rows as usize)) {
            let mut strip = read_at(&mut self.reader, offset, length)?;
            if reversed {
                strip.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
            }
            let end = size.height.min(top + strip_rows);
            missing += end - fax.decode(&strip, &mut bitmap, top..end, &Budget::default())?;
        }
        if missing > 0 {
            warnings.push(Warning::new(format!("the fax data lacks {missing} rows, which were left blank")));
        }
        Ok(Image::from(bitmap).into_bytes())
    }
}
