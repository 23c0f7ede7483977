//! How pixels are laid out, and conversion between layouts.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use crate::named::named;

/// How the pixels of a row are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PixelFormat {
    /// Eight pixels a byte, the leftmost in the top bit; 1 is black. A grey below 192 is black.
    Bitonal,
    /// One byte a pixel; 0 is black. A colour becomes (5 R + 9 G + 2 B) / 16.
    Gray,
    /// Red, green, blue.
    #[default]
    Rgb,
    /// Blue, green, red.
    Bgr,
    /// Red, green, blue, and an alpha of 255.
    Rgba,
    /// Blue, green, red, and an alpha of 255.
    Bgra,
}

named!(PixelFormat, "pixel format", {
    Bitonal => "bitonal",
    Gray => "gray" | "grey",
    Rgb => "rgb",
    Bgr => "bgr",
    Rgba => "rgba",
    Bgra => "bgra",
});

const LIGHTEST_BLACK: u8 = 191;

impl PixelFormat {
    /// The bytes that `width` pixels take.
    pub fn row_bytes(self, width: u32) -> usize {
        let width = width as usize;
        match self {
            Self::Bitonal => width.div_ceil(8),
            Self::Gray => width,
            Self::Rgb | Self::Bgr => width.saturating_mul(3),
            Self::Rgba | Self::Bgra => width.saturating_mul(4),
        }
    }

    /// Stores a row of grey pixels in this format.
    pub(crate) fn store_gray(self, gray: &[u8], out: &mut [u8]) {
        dispatch!(crate::simd::level(), simd => store_gray(simd, self, gray, out));
    }

    /// Stores a row of RGB pixels in this format.
    pub(crate) fn store_rgb(self, rgb: &[u8], out: &mut [u8]) {
        dispatch!(crate::simd::level(), simd => store_rgb(simd, self, rgb.as_chunks().0, out));
    }

    /// Appends the first `width` pixels of a row in this format to `rgb`. Alpha is dropped.
    pub(crate) fn load_rgb(self, row: &[u8], width: usize, rgb: &mut Vec<u8>) {
        let paper = |x: usize| if row[x / 8] << (x % 8) & 0x80 == 0 { 255 } else { 0 };
        let step = self.row_bytes(1);
        match self {
            Self::Bitonal => rgb.extend((0..width).flat_map(|x| [paper(x); 3])),
            Self::Gray => rgb.extend(row.iter().flat_map(|&gray| [gray; 3])),
            Self::Rgb | Self::Rgba => rgb.extend(row.chunks_exact(step).flat_map(|p| [p[0], p[1], p[2]])),
            Self::Bgr | Self::Bgra => rgb.extend(row.chunks_exact(step).flat_map(|p| [p[2], p[1], p[0]])),
        }
    }
}

#[inline(always)]
fn store_gray<S: Simd>(simd: S, format: PixelFormat, gray: &[u8], out: &mut [u8]) {
    match format {
        PixelFormat::Bitonal => pack(gray, out, |gray| gray),
        PixelFormat::Gray => out.copy_from_slice(gray),
        PixelFormat::Rgb | PixelFormat::Bgr => const { &Shuffle::new(1, &[0; 3]) }.apply(simd, gray, out),
        PixelFormat::Rgba | PixelFormat::Bgra => const { &Shuffle::new(1, &[0, 0, 0, OPAQUE]) }.apply(simd, gray, out),
    }
}

#[inline(always)]
fn store_rgb<S: Simd>(simd: S, format: PixelFormat, rgb: &[[u8; 3]], out: &mut [u8]) {
    let bytes = rgb.as_flattened();
    let luma = |[r, g, b]: [u8; 3]| ((5 * u16::from(r) + 9 * u16::from(g) + 2 * u16::from(b)) >> 4) as u8;
    match format {
        PixelFormat::Bitonal => pack(rgb, out, luma),
        PixelFormat::Gray => out.iter_mut().zip(rgb).for_each(|(gray, &pixel)| *gray = luma(pixel)),
        PixelFormat::Rgb => out.copy_from_slice(bytes),
        PixelFormat::Bgr => const { &Shuffle::new(3, &[2, 1, 0]) }.apply(simd, bytes, out),
        PixelFormat::Rgba => const { &Shuffle::new(3, &[0, 1, 2, OPAQUE]) }.apply(simd, bytes, out),
        PixelFormat::Bgra => const { &Shuffle::new(3, &[2, 1, 0, OPAQUE]) }.apply(simd, bytes, out),
    }
}

/// In place of a channel: an alpha of 255.
const OPAQUE: u8 = u8::MAX;

/// Rearranges the channels of as many pixels as fit a vector, with one byte shuffle.
struct Shuffle {
    from_channels: usize,
    to_channels: usize,
    picks: [u8; 64],
    alphas: [u8; 64],
}

impl Shuffle {
    /// `order` has the input channel for each output channel, and is no shorter than an input pixel.
    const fn new(from_channels: usize, order: &[u8]) -> Self {
        let (mut picks, mut alphas, mut lane) = ([0; 64], [0; 64], 0);
        while lane < 64 {
            match order[lane % order.len()] {
                OPAQUE => alphas[lane] = 255,
                channel => picks[lane] = (lane / order.len() * from_channels) as u8 + channel,
            }
            lane += 1;
        }
        Self { from_channels, to_channels: order.len(), picks, alphas }
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, mut from: &[u8], mut to: &mut [u8]) {
        let lanes = S::u8s::LEN;
        let (picks, alphas) =
            (S::u8s::from_slice(simd, &self.picks[..lanes]), S::u8s::from_slice(simd, &self.alphas[..lanes]));
        let pixels = lanes / self.to_channels;
        while from.len() >= lanes && to.len() >= lanes {
            (S::u8s::from_slice(simd, &from[..lanes]).swizzle_dyn(picks) | alphas).store_slice(&mut to[..lanes]);
            (from, to) = (&from[pixels * self.from_channels..], &mut to[pixels * self.to_channels..]);
        }
        for (to, from) in to.chunks_exact_mut(self.to_channels).zip(from.chunks_exact(self.from_channels)) {
            for (channel, sample) in to.iter_mut().enumerate() {
                *sample = from[usize::from(self.picks[channel])] | self.alphas[channel];
            }
        }
    }
}

#[inline(always)]
fn pack<P: Copy>(pixels: &[P], out: &mut [u8], gray: impl Fn(P) -> u8) {
    for (byte, group) in out.iter_mut().zip(pixels.chunks(8)) {
        let bits = group.iter().fold(0, |bits, &pixel| bits << 1 | u8::from(gray(pixel) <= LIGHTEST_BLACK));
        *byte = bits << (8 - group.len());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_of_any_length_get_the_documented_bytes() {
        let mut rng = fastrand::Rng::with_seed(1);
        for width in (0..150).step_by(7) {
            let gray: Vec<u8> = (0..width).map(|_| rng.u8(188..196)).collect();
            let colors: Vec<[u8; 3]> = (0..width).map(|_| [rng.u8(..), rng.u8(..), rng.u8(..)]).collect();
            let store = |format: PixelFormat, [r, g, b]: [u8; 3]| match format {
                PixelFormat::Gray => vec![((5 * u32::from(r) + 9 * u32::from(g) + 2 * u32::from(b)) / 16) as u8],
                PixelFormat::Bgr => vec![b, g, r],
                PixelFormat::Rgba => vec![r, g, b, 255],
                PixelFormat::Bgra => vec![b, g, r, 255],
                _ => vec![r, g, b],
            };
            crate::simd::for_each_level(|| {
                for format in
                    [PixelFormat::Gray, PixelFormat::Rgb, PixelFormat::Bgr, PixelFormat::Rgba, PixelFormat::Bgra]
                {
                    let mut row = vec![0; format.row_bytes(width)];
                    format.store_rgb(colors.as_flattened(), &mut row);
                    assert_eq!(row, colors.iter().flat_map(|&color| store(format, color)).collect::<Vec<_>>());
                    format.store_gray(&gray, &mut row);
                    assert_eq!(row, gray.iter().flat_map(|&gray| store(format, [gray; 3])).collect::<Vec<_>>());
                }
                let mut bits = vec![0xFF; PixelFormat::Bitonal.row_bytes(width)];
                PixelFormat::Bitonal.store_gray(&gray, &mut bits);
                let is_black = |x: usize| gray.get(x).is_some_and(|&gray| gray < 192);
                assert!((0..8 * bits.len()).all(|x| (bits[x / 8] << (x % 8) >= 0x80) == is_black(x)));
            });
        }
    }
}
