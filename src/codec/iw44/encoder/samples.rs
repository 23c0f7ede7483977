//! Pixels to the samples that the decoder turns back into them.

use std::borrow::Cow;

use fearless_simd::dispatch;

use crate::raster::{Image, PixelFormat};

/// Samples have six fractional bits.
pub(super) const UNIT: f32 = 64.0;

/// The inverse of the decoder's R = Y + 3/2 Cr, G = Y - 1/4 Cb - 3/4 Cr and B = Y + 7/4 Cb, in 69ths.
const FROM_RGB: [[f32; 3]; 3] = [[21.0, 42.0, 6.0], [-12.0, -24.0, 36.0], [32.0, -28.0, -4.0]];

/// What the decoder's rounding down adds to R, G and B on average, unless the pixel is grey.
const ROUNDING: [f32; 3] = [-0.25, 0.75, 0.375];

/// A picture in grey, if it has no colour, or else in RGB.
pub(super) struct Samples<'a>(Cow<'a, Image>);

impl<'a> Samples<'a> {
    pub(super) fn new(image: &'a Image) -> Self {
        let convert = |image: Cow<'a, Image>, format| {
            if image.format() == format { image } else { Cow::Owned(image.to_format(format)) }
        };
        if matches!(image.format(), PixelFormat::Gray | PixelFormat::Bitonal) {
            return Self(convert(Cow::Borrowed(image), PixelFormat::Gray));
        }
        let rgb = convert(Cow::Borrowed(image), PixelFormat::Rgb);
        let is_gray = rgb.as_bytes().as_chunks().0.iter().all(|[red, green, blue]| red == green && green == blue);
        Self(if is_gray { convert(rgb, PixelFormat::Gray) } else { rgb })
    }

    pub(super) fn is_color(&self) -> bool {
        self.0.format() == PixelFormat::Rgb
    }

    /// Fills `plane` with one component, bottom row first.
    pub(super) fn load(&self, component: usize, plane: &mut [f32]) {
        self.load_from(0, component, plane);
    }

    /// As `load`, from a row on that is counted from the bottom.
    pub(super) fn load_from(&self, first: usize, component: usize, plane: &mut [f32]) {
        let rows = (0..self.0.height() - first as u32)
            .rev()
            .map(|y| self.0.row(y))
            .zip(plane.chunks_exact_mut(self.0.width() as usize));
        if self.is_color() {
            rows.for_each(|(rgb, out)| dispatch!(crate::simd::level(), _ => load_color(rgb, component, out)));
        } else {
            for (gray, out) in rows {
                out.iter_mut().zip(gray).for_each(|(out, &gray)| *out = UNIT * (127.0 - f32::from(gray)));
            }
        }
    }
}

#[inline(always)]
fn load_color(rgb: &[u8], component: usize, out: &mut [f32]) {
    let weights = FROM_RGB[component].map(|weight| weight * UNIT / 69.0);
    let mix = |[red, green, blue]: [f32; 3]| weights[0] * red + weights[1] * green + weights[2] * blue;
    let gray_offset = if component == 0 { 128.0 * UNIT } else { 0.0 };
    let color_offset = gray_offset + mix(ROUNDING);
    for (out, &[red, green, blue]) in out.iter_mut().zip(rgb.as_chunks().0) {
        let offset = if (red == green) & (green == blue) { gray_offset } else { color_offset };
        *out = mix([red.into(), green.into(), blue.into()]) - offset;
    }
}
