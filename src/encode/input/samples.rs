//! The many ways in which files store pixels, to the three that the encoder takes.

use super::bounds::check_size;
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::limits::{Budget, Limits};
use crate::raster::{Bitmap, Image, PixelFormat};

const BLACK: [u8; 3] = [0; 3];
const WHITE: [u8; 3] = [255; 3];

/// What the leading samples of a pixel mean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Model {
    Gray,
    /// One colour for each value of a sample, after 16 bits have been narrowed to 8.
    Indexed(Vec<[u8; 3]>),
    Rgb,
    YCbCr,
    Cmyk,
}

impl Model {
    /// Evenly spaced greys for samples of `bits` bits.
    pub(super) fn ramp(bits: u8, zero_is_white: bool) -> Self {
        let last = (1 << bits.min(8)) - 1;
        let gray = |value: u32| [(if zero_is_white { last - value } else { value } * 255 / last) as u8; 3];
        Self::Indexed((0..=last).map(gray).collect())
    }

    pub(super) fn channels(&self) -> usize {
        match self {
            Self::Gray | Self::Indexed(_) => 1,
            Self::Rgb | Self::YCbCr => 3,
            Self::Cmyk => 4,
        }
    }

    fn is_gray(&self) -> bool {
        match self {
            Self::Indexed(colors) => colors.iter().all(|&[r, g, b]| r == g && g == b),
            _ => *self == Self::Gray,
        }
    }

    #[inline]
    fn rgb(&self, pixel: &[u8]) -> [u8; 3] {
        match self {
            Self::Gray => [pixel[0]; 3],
            Self::Indexed(colors) => colors.get(usize::from(pixel[0])).copied().unwrap_or(BLACK),
            Self::Rgb => [pixel[0], pixel[1], pixel[2]],
            Self::Cmyk => [0, 1, 2].map(|channel| scale(255 - pixel[channel], 255 - pixel[3])),
            Self::YCbCr => {
                // The full-range matrix of JFIF, in 16-bit fixed point.
                let (blue, red) = (i32::from(pixel[1]) - 128, i32::from(pixel[2]) - 128);
                let offsets = [91_881 * red, -22_554 * blue - 46_802 * red, 116_130 * blue];
                offsets.map(|offset| (i32::from(pixel[0]) + ((offset + 32_768) >> 16)).clamp(0, 255) as u8)
            }
        }
    }
}

/// What the sample after those of the [`Model`] means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Alpha {
    None,
    Straight,
    Premultiplied,
}

/// The layout of decoded pixels. Each row starts on a byte.
#[derive(Clone, Debug)]
pub(super) struct Samples {
    pub(super) size: Size,
    pub(super) model: Model,
    pub(super) alpha: Alpha,
    /// Samples a pixel, with alpha and any others.
    pub(super) channels: usize,
    /// 1, 2, 4, 8, or 16 in the machine's byte order.
    pub(super) bits: u8,
    /// Whether each channel is a picture of its own, one after the other.
    pub(super) planar: bool,
}

impl Samples {
    /// Grey or RGB, with alpha if `channels` is even.
    pub(super) fn interleaved(size: Size, channels: usize, bits: u8) -> Self {
        let model = if channels < 3 { Model::Gray } else { Model::Rgb };
        let alpha = if channels.is_multiple_of(2) { Alpha::Straight } else { Alpha::None };
        Self { size, model, alpha, channels, bits, planar: false }
    }

    pub(super) fn bitonal(size: Size, zero_is_white: bool) -> Self {
        Self { model: Model::ramp(1, zero_is_white), ..Self::interleaved(size, 1, 1) }
    }

    /// A buffer for the decoder to fill, if the limits allow it.
    pub(super) fn allocate(&self, limits: &Limits) -> Result<Vec<u8>> {
        check_size(self.size, limits)?;
        let length = self.byte_length();
        Budget::new(limits, None).charge_bytes(length)?;
        let length = usize::try_from(length).map_err(|_| Error::unsupported("the image does not fit in memory"))?;
        Ok(vec![0; length])
    }

    pub(super) fn byte_length(&self) -> u64 {
        self.stride() as u64 * u64::from(self.size.height) * self.planes() as u64
    }

    fn planes(&self) -> usize {
        if self.planar { self.channels } else { 1 }
    }

    fn stride(&self) -> usize {
        (self.size.width as usize * (self.channels / self.planes()) * usize::from(self.bits)).div_ceil(8)
    }

    /// Converts a filled buffer from [`Self::allocate`]. What is transparent becomes white.
    pub(super) fn into_image(self, mut data: Vec<u8>) -> Result<Image> {
        let plain = self.channels == self.model.channels() && self.planes() == 1;
        match (&self.model, self.bits) {
            (Model::Gray, 8) if plain => Image::from_bytes(self.size, PixelFormat::Gray, data),
            (Model::Rgb, 8) if plain => Image::from_bytes(self.size, PixelFormat::Rgb, data),
            (Model::Indexed(colors), 1) if plain && matches!(colors[..], [BLACK, WHITE] | [WHITE, BLACK]) => {
                if colors[0] == BLACK {
                    data.iter_mut().for_each(|byte| *byte = !*byte);
                }
                Bitmap::from_bytes(self.size, data).map(Image::from)
            }
            _ => Ok(self.convert(&data)),
        }
    }

    fn convert(&self, data: &[u8]) -> Image {
        let gray = self.model.is_gray();
        let mut image = Image::zeroed(self.size, if gray { PixelFormat::Gray } else { PixelFormat::Rgb });
        let mut unpacked = vec![0; self.size.width as usize * self.channels];
        for y in 0..self.size.height {
            for (channel, plane) in data.chunks_exact(data.len() / self.planes()).enumerate() {
                let row = &plane[y as usize * self.stride()..][..self.stride()];
                unpack(row, self.bits, unpacked[channel..].iter_mut().step_by(self.planes()));
            }
            let colors = unpacked.chunks_exact(self.channels).map(|pixel| self.over_white(pixel));
            if gray {
                image.row_mut(y).iter_mut().zip(colors).for_each(|(out, color)| *out = color[0]);
            } else {
                image.row_mut(y).as_chunks_mut().0.iter_mut().zip(colors).for_each(|(out, color)| *out = color);
            }
        }
        image
    }

    #[inline]
    fn over_white(&self, pixel: &[u8]) -> [u8; 3] {
        let color = self.model.rgb(pixel);
        match (self.alpha, pixel.get(self.model.channels())) {
            (Alpha::Straight, Some(&alpha)) => color.map(|value| 255 - scale(255 - value, alpha)),
            // Premultiplied inks are already what shows on white paper.
            (Alpha::Premultiplied, Some(&alpha)) if self.model != Model::Cmyk => {
                color.map(|value| value.saturating_add(255 - alpha))
            }
            _ => color,
        }
    }
}

/// Gives each sample a byte. Short samples keep their values, which are indices.
fn unpack<'a>(row: &[u8], bits: u8, out: impl Iterator<Item = &'a mut u8>) {
    match bits {
        8 => out.zip(row).for_each(|(out, &sample)| *out = sample),
        16 => out.zip(row.as_chunks().0).for_each(|(out, &pair)| *out = narrow(u16::from_ne_bytes(pair))),
        _ => {
            let starts = (0..).step_by(bits.into());
            out.zip(starts).for_each(|(out, bit): (_, usize)| *out = row[bit / 8] << (bit % 8) >> (8 - bits));
        }
    }
}

pub(super) fn narrow(sample: u16) -> u8 {
    ((u32::from(sample) + 128) / 257) as u8
}

fn scale(value: u8, factor: u8) -> u8 {
    ((u16::from(value) * u16::from(factor) + 127) / 255) as u8
}
