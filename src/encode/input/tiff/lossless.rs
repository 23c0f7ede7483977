//! Strips and tiles that hold samples, perhaps as differences or with shared chroma.

use super::expand::{Lossless, expand};
use super::tiling::Tile;
use crate::encode::input::color_model::ColorModel;
use crate::encode::input::ifd::Ifd;
use crate::encode::input::reading::{damaged, number, zeros};
use crate::encode::input::samples::Samples;
use crate::encode::input::tag::Tag;
use crate::error::{Error, Result};
use crate::limits::Budget;

pub(super) struct LosslessTiles {
    scheme: Lossless,
    /// Whether each sample is stored as its difference from that of the pixel to its left.
    is_differenced: bool,
    /// How many pixels across and down share their chroma.
    sharing: [usize; 2],
    sample_bytes: usize,
    channels: usize,
    big_endian: bool,
}

impl LosslessTiles {
    pub(super) fn new(ifd: &mut Ifd<'_>, scheme: Lossless, samples: &Samples) -> Result<Self> {
        // Converters leave the tag behind when they change to a compression that has no predictor.
        let has_predictor = !matches!(scheme, Lossless::Uncompressed | Lossless::PackBits);
        let is_differenced = match if has_predictor { ifd.number_or(Tag::Predictor, 1)? } else { 1 } {
            0 | 1 => false,
            2 if samples.bits.is_multiple_of(8) => true,
            other => return Err(damaged(format_args!("predictor {other} does not suit its samples"))),
        };
        let sharing = match ifd.numbers(Tag::YCbCrSubSampling, 2)?[..] {
            _ if !matches!(samples.model, ColorModel::YCbCr(_)) => [1, 1],
            [across @ 1..=4, down @ 1..=4] => [across as usize, down as usize],
            _ => [2, 2],
        };
        let (sample_bytes, channels) = (usize::from(samples.bits / 8), samples.channels_per_plane());
        if sharing != [1, 1] && (samples.bits != 8 || channels != 3 || is_differenced) {
            return Err(Error::unsupported("this kind of subsampled YCbCr cannot be read; save it as RGB"));
        }
        Ok(Self { scheme, is_differenced, sharing, sample_bytes, channels, big_endian: samples.big_endian })
    }

    /// Whether the file holds the rows as they are.
    pub(super) fn is_plain(&self) -> bool {
        self.scheme == Lossless::Uncompressed && self.sharing == [1, 1]
    }

    pub(super) fn decode(&self, data: &[u8], tile: Tile<'_>, budget: &mut Budget) -> Result<()> {
        if self.sharing != [1, 1] {
            return self.decode_subsampled(data, tile, budget);
        }
        let stride = tile.stride();
        expand(self.scheme, data, tile.rows, budget)?;
        if self.is_differenced {
            for row in tile.rows.chunks_exact_mut(stride) {
                budget.poll()?;
                self.add_up(row);
            }
        }
        Ok(())
    }

    fn add_up(&self, row: &mut [u8]) {
        let (width, step) = (self.sample_bytes, self.sample_bytes * self.channels);
        if width == 1 {
            return (step..row.len()).for_each(|at| row[at] = row[at].wrapping_add(row[at - step]));
        }
        for at in (step..row.len()).step_by(width) {
            let sum =
                number(&row[at..][..width], self.big_endian) + number(&row[at - step..][..width], self.big_endian);
            let sample = &mut row[at..][..width];
            sample.copy_from_slice(&sum.to_le_bytes()[..width]);
            if self.big_endian {
                sample.reverse();
            }
        }
    }

    /// Each group of pixels is stored as its lumas, row by row, and then its two chromas.
    fn decode_subsampled(&self, data: &[u8], tile: Tile<'_>, budget: &mut Budget) -> Result<()> {
        let ([across, down], stride) = (self.sharing, tile.stride());
        let group_bytes = across * down + 2;
        let band_bytes = (tile.size.width as usize).div_ceil(across) * group_bytes;
        let length = band_bytes as u64 * u64::from(tile.size.height).div_ceil(down as u64);
        budget.charge_bytes(length)?;
        let mut groups = zeros(length)?;
        expand(self.scheme, data, &mut groups, budget)?;
        for (y, row) in tile.rows.chunks_exact_mut(stride).enumerate() {
            budget.poll()?;
            for (x, pixel) in row.as_chunks_mut().0.iter_mut().enumerate() {
                let group = &groups[y / down * band_bytes + x / across * group_bytes..][..group_bytes];
                *pixel = [group[y % down * across + x % across], group[group_bytes - 2], group[group_bytes - 1]];
            }
        }
        Ok(())
    }
}
