//! How pixels are laid out, and conversion between layouts.

use fearless_simd::{Simd, dispatch};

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
fn store_gray<S: Simd>(_: S, format: PixelFormat, gray: &[u8], out: &mut [u8]) {
    match format {
        PixelFormat::Bitonal => pack(gray, out, |gray| gray),
        PixelFormat::Gray => out.copy_from_slice(gray),
        PixelFormat::Rgb | PixelFormat::Bgr => convert(gray, out, |gray| [gray; 3]),
        PixelFormat::Rgba | PixelFormat::Bgra => convert(gray, out, |gray| [gray, gray, gray, 255]),
    }
}

#[inline(always)]
fn store_rgb<S: Simd>(_: S, format: PixelFormat, rgb: &[[u8; 3]], out: &mut [u8]) {
    let luma = |[r, g, b]: [u8; 3]| ((5 * u16::from(r) + 9 * u16::from(g) + 2 * u16::from(b)) >> 4) as u8;
    match format {
        PixelFormat::Bitonal => pack(rgb, out, luma),
        PixelFormat::Gray => convert(rgb, out, |pixel| [luma(pixel)]),
        PixelFormat::Rgb => out.copy_from_slice(rgb.as_flattened()),
        PixelFormat::Bgr => convert(rgb, out, |[r, g, b]| [b, g, r]),
        PixelFormat::Rgba => convert(rgb, out, |[r, g, b]| [r, g, b, 255]),
        PixelFormat::Bgra => convert(rgb, out, |[r, g, b]| [b, g, r, 255]),
    }
}

#[inline(always)]
fn convert<P: Copy, const N: usize>(pixels: &[P], out: &mut [u8], store: impl Fn(P) -> [u8; N]) {
    for (out, &pixel) in out.as_chunks_mut().0.iter_mut().zip(pixels) {
        *out = store(pixel);
    }
}

#[inline(always)]
fn pack<P: Copy>(pixels: &[P], out: &mut [u8], gray: impl Fn(P) -> u8) {
    for (byte, group) in out.iter_mut().zip(pixels.chunks(8)) {
        let bits = group.iter().fold(0, |bits, &pixel| bits << 1 | u8::from(gray(pixel) <= LIGHTEST_BLACK));
        *byte = bits << (8 - group.len());
    }
}
