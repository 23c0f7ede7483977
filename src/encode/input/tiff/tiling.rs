//! The strips or tiles of a picture. A strip is a tile as wide as the picture.

use std::io::SeekFrom;

use crate::encode::input::ifd::Ifd;
use crate::encode::input::reading::{cut_short, damaged, zeros};
use crate::encode::input::samples::Samples;
use crate::encode::input::tag::Tag;
use crate::error::Result;
use crate::geometry::Size;
use crate::limits::Budget;

/// So many bytes that are read or written count as a unit of work. Tiles may all name the same bytes.
const BYTES_PER_WORK: u64 = 4;

/// Where some compressed data lies.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub(super) offset: u64,
    pub(super) length: u64,
    /// Whether it was said to be longer than the file allows.
    pub(super) is_cut: bool,
}

/// One tile, to be decompressed.
pub(super) struct Tile<'a> {
    pub(super) extent: Extent,
    /// Its whole width, and those of its rows that lie on the picture.
    pub(super) size: Size,
    pub(super) rows: &'a mut [u8],
}

impl Tile<'_> {
    pub(super) fn stride(&self) -> usize {
        self.rows.len() / self.size.height as usize
    }
}

pub(super) struct Tiling {
    tile: Size,
    /// Row by row, for each plane in turn.
    extents: Vec<Extent>,
}

impl Tiling {
    pub(super) fn single(tile: Size, extent: Extent) -> Self {
        Self { tile, extents: vec![extent] }
    }

    pub(super) fn read(ifd: &mut Ifd<'_>, samples: &Samples, budget: &mut Budget) -> Result<Self> {
        let size = samples.size;
        let tile = match [ifd.number_or(Tag::TileWidth, 0)?, ifd.number_or(Tag::TileLength, 0)?] {
            [0, _] | [_, 0] => match ifd.number_or(Tag::RowsPerStrip, 0)? {
                0 => size,
                rows => Size::new(size.width, rows.min(size.height)),
            },
            [width, height] => Size::new(width, height.min(size.height)),
        };
        if tile.width < size.width && samples.row_bytes(tile.width) * 8 != samples.row_bytes(8 * tile.width) {
            return Err(damaged("its tiles do not end on whole bytes"));
        }
        let each_plane = Size::new(size.width.div_ceil(tile.width), size.height.div_ceil(tile.height)).area();
        let count = each_plane * samples.planes() as u64;
        budget.charge_bytes(count * (size_of::<Extent>() as u64 + 24))?;
        // Some writers list tiles under the tags for strips.
        let mut list = |tiles: Tag, strips: Tag| ifd.numbers(if ifd.has(tiles) { tiles } else { strips }, count);
        let offsets = list(Tag::TileOffsets, Tag::StripOffsets)?;
        let lengths = list(Tag::TileByteCounts, Tag::StripByteCounts)?;
        if (offsets.len() as u64) < count || offsets.contains(&0) {
            return Err(damaged("it lists too few strips or tiles"));
        }
        let file_length = ifd.file.seek(SeekFrom::End(0))?;
        let extent = |(index, &offset): (usize, &u64)| {
            let rest = file_length.checked_sub(offset).ok_or_else(cut_short)?;
            // Without a length, the data runs up to the next tile or to the end of the file.
            let stated = lengths.get(index).copied().filter(|&length| length > 0);
            let length = stated.or_else(|| offsets.get(index + 1)?.checked_sub(offset)).unwrap_or(rest);
            Ok(Extent { offset, length: length.min(rest), is_cut: length > rest })
        };
        Ok(Self { tile, extents: offsets.iter().enumerate().map(extent).collect::<Result<_>>()? })
    }

    /// Fills `data`, which is from [`Samples::allocate`], with what `decompress` puts into each tile.
    pub(super) fn fill(
        &self,
        samples: &Samples,
        data: &mut [u8],
        budget: &mut Budget,
        mut decompress: impl FnMut(Tile<'_>, &mut Budget) -> Result<()>,
    ) -> Result<()> {
        let (size, tile_height) = (samples.size, self.tile.height as usize);
        let (stride, tile_stride) = (samples.row_bytes(size.width) as usize, samples.row_bytes(self.tile.width));
        let is_strip = self.tile.width == size.width;
        let scratch_bytes = if is_strip { 0 } else { tile_stride * tile_height as u64 };
        budget.charge_bytes(scratch_bytes)?;
        let (mut scratch, tile_stride) = (zeros(scratch_bytes)?, tile_stride as usize);

        let planes = data.chunks_exact_mut(stride * size.height as usize);
        let bands = planes.flat_map(|plane| plane.chunks_mut(stride * tile_height));
        for (band, extents) in bands.zip(self.extents.chunks(size.width.div_ceil(self.tile.width) as usize)) {
            let height = band.len() / stride;
            for (&extent, left) in extents.iter().zip((0..).step_by(tile_stride)) {
                budget.charge_work((extent.length + (tile_stride * height) as u64) / BYTES_PER_WORK)?;
                let rows = if is_strip { &mut *band } else { &mut scratch[..tile_stride * height] };
                decompress(Tile { extent, size: Size::new(self.tile.width, height as u32), rows }, budget)?;
                let shown = tile_stride.min(stride - left);
                for (row, tile_row) in band.chunks_exact_mut(stride).zip(scratch.chunks_exact(tile_stride)) {
                    row[left..][..shown].copy_from_slice(&tile_row[..shown]);
                }
            }
        }
        Ok(())
    }
}
