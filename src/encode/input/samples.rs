//! The many ways in which files store pixels, to the three that the encoder takes.

use super::bounds::check_size;
use super::color_model::{ColorModel, narrow, over_white};
use super::profile::ToSrgb;
use super::reading::{number, zeros};
use crate::error::Result;
use crate::geometry::Size;
use crate::limits::Budget;
use crate::raster::{Bitmap, Image, PixelFormat};

const BLACK: [u8; 3] = [0; 3];
const WHITE: [u8; 3] = [255; 3];

/// Which sample of a pixel says how opaque it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Alpha {
    None,
    Straight(usize),
    Premultiplied(usize),
}

/// The layout of decoded pixels. Each row starts on a byte.
#[derive(Clone, Debug)]
pub(super) struct Samples {
    pub(super) size: Size,
    pub(super) model: ColorModel,
    pub(super) alpha: Alpha,
    /// Samples a pixel, with alpha and any others.
    pub(super) channels: usize,
    /// From 1 to 16, or 32. Samples that are no whole bytes are packed from the top bit down.
    pub(super) bits: u8,
    pub(super) big_endian: bool,
    /// Whether each channel is a picture of its own, one after the other.
    pub(super) planar: bool,
}

impl Samples {
    /// Grey or RGB in the machine's byte order, with alpha if `channels` is even.
    pub(super) fn interleaved(size: Size, channels: usize, bits: u8) -> Self {
        let model = if channels < 3 { ColorModel::GRAY } else { ColorModel::Rgb };
        let alpha = if channels.is_multiple_of(2) { Alpha::Straight(channels - 1) } else { Alpha::None };
        Self { size, model, alpha, channels, bits, big_endian: cfg!(target_endian = "big"), planar: false }
    }

    /// A buffer for the decoder to fill, if the limits allow it.
    pub(super) fn allocate(&self, budget: &mut Budget) -> Result<Vec<u8>> {
        check_size(self.size, &budget.limits)?;
        let length = self.row_bytes(self.size.width) * u64::from(self.size.height) * self.planes() as u64;
        budget.charge_bytes(length)?;
        zeros(length)
    }

    pub(super) fn planes(&self) -> usize {
        if self.planar { self.channels } else { 1 }
    }

    /// The samples of a pixel that lie side by side.
    pub(super) fn channels_per_plane(&self) -> usize {
        self.channels / self.planes()
    }

    /// The bytes of so many pixels of one plane.
    pub(super) fn row_bytes(&self, width: u32) -> u64 {
        (u64::from(width) * self.channels_per_plane() as u64 * u64::from(self.bits)).div_ceil(8)
    }

    /// Whether a channel of a filled buffer is 0 throughout.
    pub(super) fn is_blank(&self, data: &[u8], channel: usize) -> bool {
        let mut values = self.row_of_values();
        (0..self.size.height).all(|y| {
            self.unpack(data, y, &mut values);
            values[channel..].iter().step_by(self.channels).all(|&value| value == 0)
        })
    }

    /// Converts a filled buffer from [`Self::allocate`]. What is transparent becomes white.
    pub(super) fn into_image(self, mut data: Vec<u8>, to_srgb: Option<&ToSrgb>, budget: &mut Budget) -> Result<Image> {
        let last = u32::from(self.last_value());
        let levels: Vec<u16> = (0..=last).map(|value| ((value * 0xFFFF + last / 2) / last) as u16).collect();
        let shades = self.model.shades(&levels, to_srgb);
        let is_plain = self.channels == self.model.channels() && self.planes() == 1;
        let is_ready = is_plain && self.bits == 8 && to_srgb.is_none();
        match (&self.model, shades.as_deref()) {
            (&ColorModel::GRAY, _) if is_ready => Image::from_bytes(self.size, PixelFormat::Gray, data),
            (ColorModel::Rgb, _) if is_ready => Image::from_bytes(self.size, PixelFormat::Rgb, data),
            (_, Some(shades @ ([BLACK, WHITE] | [WHITE, BLACK]))) if is_plain && self.bits == 1 => {
                if shades[0] == BLACK {
                    data.iter_mut().for_each(|byte| *byte = !*byte);
                }
                Bitmap::from_bytes(self.size, data).map(Image::from)
            }
            (_, shades) => self.convert(&data, &levels, shades, to_srgb, budget),
        }
    }

    fn convert(
        &self,
        data: &[u8],
        levels: &[u16],
        shades: Option<&[[u8; 3]]>,
        to_srgb: Option<&ToSrgb>,
        budget: &mut Budget,
    ) -> Result<Image> {
        let is_gray = shades.is_some_and(|shades| shades.iter().all(|&[r, g, b]| r == g && g == b));
        let format = if is_gray { PixelFormat::Gray } else { PixelFormat::Rgb };
        budget.charge_bytes(self.size.area() * format.row_bytes(1) as u64)?;
        let mut image = Image::zeroed(self.size, format);
        let (mut values, mut colors) = (self.row_of_values(), vec![BLACK; self.size.width as usize]);
        for y in 0..self.size.height {
            budget.poll()?;
            self.unpack(data, y, &mut values);
            let pending_alpha = self.lay_premultiplied(&mut values);
            for (color, pixel) in colors.iter_mut().zip(values.chunks_exact_mut(self.channels)) {
                let alpha = pending_alpha.map(|channel| narrow(levels[usize::from(pixel[channel])]));
                let opaque = match shades {
                    Some(shades) => shades.get(usize::from(pixel[0])).copied().unwrap_or(BLACK),
                    None => {
                        pixel.iter_mut().for_each(|value| *value = levels[usize::from(*value)]);
                        self.model.color(pixel, to_srgb)
                    }
                };
                *color = alpha.map_or(opaque, |alpha| over_white(opaque, alpha));
            }
            if is_gray {
                image.row_mut(y).iter_mut().zip(&colors).for_each(|(out, color)| *out = color[0]);
            } else {
                image.row_mut(y).copy_from_slice(colors.as_flattened());
            }
        }
        Ok(image)
    }

    /// Lays a row of premultiplied pixels over white. Gives the channel of an alpha that is yet to be applied.
    fn lay_premultiplied(&self, values: &mut [u16]) -> Option<usize> {
        match (self.alpha, &self.model) {
            (Alpha::Premultiplied(alpha), &ColorModel::GRAY | ColorModel::Rgb) => {
                for pixel in values.chunks_exact_mut(self.channels) {
                    let (opacity, paper) = (pixel[alpha], self.last_value() - pixel[alpha]);
                    pixel[..self.model.channels()].iter_mut().for_each(|value| *value = opacity.min(*value) + paper);
                }
                None
            }
            // Premultiplied inks are already what shows on white paper.
            (Alpha::None, _) | (Alpha::Premultiplied(_), ColorModel::Cmyk | ColorModel::Gray { .. }) => None,
            (Alpha::Straight(alpha) | Alpha::Premultiplied(alpha), _) => Some(alpha),
        }
    }

    fn last_value(&self) -> u16 {
        u16::MAX >> (16 - self.bits.min(16))
    }

    fn row_of_values(&self) -> Vec<u16> {
        vec![0; self.size.width as usize * self.channels]
    }

    /// Interleaves the samples of a row. Those of 32 bits lose their lower half.
    fn unpack(&self, data: &[u8], y: u32, values: &mut [u16]) {
        let (stride, bits) = (self.row_bytes(self.size.width) as usize, usize::from(self.bits));
        for (channel, plane) in data.chunks_exact(data.len() / self.planes()).enumerate() {
            let row = &plane[y as usize * stride..][..stride];
            let out = values[channel..].iter_mut().step_by(self.planes());
            match bits {
                8 => out.zip(row).for_each(|(out, &sample)| *out = sample.into()),
                16 | 32 => out
                    .zip(row.chunks_exact(bits / 8))
                    .for_each(|(out, sample)| *out = (number(sample, self.big_endian) >> (bits - 16)) as u16),
                _ => out.zip((bits..).step_by(bits)).for_each(|(out, end): (_, usize)| {
                    let bytes = number(&row[(end - bits) / 8..end.div_ceil(8)], true);
                    *out = (bytes >> (end.wrapping_neg() % 8)) as u16 & self.last_value();
                }),
            }
        }
    }
}
