//! The three numbers by which the encoder knows a colour.

use fearless_simd::dispatch;

use super::plane::Plane;
use crate::raster::{Image, PixelFormat};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::encode) enum Channel {
    Luma,
    /// Red against green, with grey in the middle.
    Red,
    /// Blue against both.
    Blue,
}

impl Channel {
    #[inline(always)]
    pub(in crate::encode) fn of(self, [red, green, blue]: [u8; 3]) -> u8 {
        match self {
            Self::Luma => ((77 * u16::from(red) + 150 * u16::from(green) + 29 * u16::from(blue) + 128) >> 8) as u8,
            Self::Red => red.midpoint(!green),
            Self::Blue => blue.midpoint(!red.midpoint(green)),
        }
    }

    /// The picture is grey or RGB.
    pub(in crate::encode) fn of_row(self, image: &Image, y: usize, out: &mut [u8]) {
        let row = image.row(y as u32);
        match (image.format(), self) {
            (PixelFormat::Gray, Self::Luma) => out.copy_from_slice(row),
            (PixelFormat::Gray, _) => out.fill(self.of([0; 3])),
            // Each loop is vectorised only if it knows its channel.
            _ => dispatch!(crate::simd::level(), _ => match self {
                Self::Luma => Self::Luma.of_pixels(row, out),
                Self::Red => Self::Red.of_pixels(row, out),
                Self::Blue => Self::Blue.of_pixels(row, out),
            }),
        }
    }

    #[inline(always)]
    fn of_pixels(self, rgb: &[u8], out: &mut [u8]) {
        for (out, pixel) in out.iter_mut().zip(rgb.as_chunks::<3>().0) {
            *out = self.of([pixel[0], pixel[1], pixel[2]]);
        }
    }

    pub(in crate::encode) fn of_image(self, image: &Image) -> Plane {
        let mut plane = Plane::filled(image.width() as usize, image.height() as usize, 0);
        (0..plane.height).for_each(|y| self.of_row(image, y, plane.row_mut(y)));
        plane
    }
}
