//! Turning a word of 64 packed pixels into vector masks.

use fearless_simd::prelude::*;
use fearless_simd::{mask8x64, u8x64, u64x8};

/// Selects the ink pixels among 64 bytes of a row.
#[derive(Clone, Copy)]
pub(super) struct InkLanes<S: Simd> {
    byte_of_word: u8x64<S>,
    bit_of_byte: u8x64<S>,
}

impl<S: Simd> InkLanes<S> {
    /// For the `PART`th vector of the 64 pixels, when each has `CHANNELS` bytes.
    #[inline(always)]
    pub(super) fn new<const CHANNELS: usize, const PART: usize>(simd: S) -> Self {
        let (bytes, bits) = const { tables(CHANNELS, PART) };
        Self { byte_of_word: u8x64::from_slice(simd, &bytes), bit_of_byte: u8x64::from_slice(simd, &bits) }
    }

    /// For the three vectors of 64 RGB pixels.
    #[inline(always)]
    pub(super) fn for_rgb(simd: S) -> [Self; 3] {
        [Self::new::<3, 0>(simd), Self::new::<3, 1>(simd), Self::new::<3, 2>(simd)]
    }

    /// The lanes that hold paper.
    #[inline(always)]
    pub(super) fn paper(self, word: u64) -> mask8x64<S> {
        let bytes = u64x8::splat(self.bit_of_byte.simd, word.to_le()).to_bytes();
        (bytes.swizzle_dyn_within_blocks(self.byte_of_word) & self.bit_of_byte).simd_eq(0)
    }
}

const fn tables(channels: usize, part: usize) -> ([u8; 64], [u8; 64]) {
    let (mut bytes, mut bits, mut lane) = ([0; 64], [0; 64], 0);
    while lane < 64 {
        let pixel = (64 * part + lane) / channels;
        (bytes[lane], bits[lane]) = (7 - (pixel / 8) as u8, 0x80 >> (pixel % 8));
        lane += 1;
    }
    (bytes, bits)
}

/// Most rows of a page are. The fold is vectorised.
#[inline(always)]
pub(super) fn is_blank(words: &[u64]) -> bool {
    words.iter().fold(0, |any, word| any | word) == 0
}
