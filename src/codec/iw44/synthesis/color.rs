//! Samples to pixels. The inputs must run on for 64 samples past the last pixel.

use fearless_simd::{dispatch, prelude::*, u8x16};

/// The bytes of the widest vector.
const WIDEST: usize = 64;

pub(super) fn store_gray(luma: &[i16], out: &mut [u8]) {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, luma: &[i16], out: &mut [u8]) {
        let half = S::i16s::LEN;
        for_each_vector::<S>(
            out,
            1,
            #[inline(always)]
            |x, out| {
                let (low, high) = (level(simd, &luma[x..]), level(simd, &luma[x + half..]));
                (low.saturating_narrow(high).cast_unsigned() ^ 127).store_slice(out);
            },
        );
    }
    dispatch!(crate::simd::level(), simd => kernel(simd, luma, out));
}

pub(super) fn store_rgb(planes: [&[i16]; 3], out: &mut [u8]) {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, planes: [&[i16]; 3], out: &mut [u8]) {
        let interleaver = Interleaver::new(simd);
        for_each_vector::<S>(
            out,
            3,
            #[inline(always)]
            |x, out| {
                let (low, high) = (signed_rgb(simd, planes, x), signed_rgb(simd, planes, x + S::i16s::LEN));
                let red = low[0].saturating_narrow(high[0]).cast_unsigned() ^ 128;
                let green = low[1].saturating_narrow(high[1]).cast_unsigned() ^ 128;
                let blue = low[2].saturating_narrow(high[2]).cast_unsigned() ^ 128;
                interleaver.store([red, green, blue], out);
            },
        );
    }
    dispatch!(crate::simd::level(), simd => kernel(simd, planes, out));
}

/// Repeats each sample, for chroma at half resolution.
pub(super) fn double(samples: &[i16], out: &mut [i16]) {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, samples: &[i16], out: &mut [i16]) {
        let lanes = S::i16s::LEN;
        for (samples, out) in samples.chunks_exact(lanes).zip(out.chunks_exact_mut(2 * lanes)) {
            let samples = S::i16s::from_slice(simd, samples);
            let (low, high) = samples.interleave(samples);
            low.store_slice(&mut out[..lanes]);
            high.store_slice(&mut out[lanes..]);
        }
    }
    dispatch!(crate::simd::level(), simd => kernel(simd, samples, out));
}

/// Has `store` fill `out` with a vector of pixels at a time, given the column of the first.
#[inline(always)]
fn for_each_vector<S: Simd>(out: &mut [u8], pixel_bytes: usize, store: impl Fn(usize, &mut [u8])) {
    let (lanes, width) = (S::u8s::LEN, out.len() / pixel_bytes);
    if width < lanes {
        let mut spare = [0; 3 * WIDEST];
        store(0, &mut spare[..lanes * pixel_bytes]);
        return out.copy_from_slice(&spare[..out.len()]);
    }
    for vector in 0..width.div_ceil(lanes) {
        // The last vector overlaps the one before.
        let x = (vector * lanes).min(width - lanes);
        store(x, &mut out[x * pixel_bytes..][..lanes * pixel_bytes]);
    }
}

/// Rounds away the six fractional bits.
#[inline(always)]
fn level<S: Simd>(simd: S, samples: &[i16]) -> S::i16s {
    S::i16s::from_slice(simd, &samples[..S::i16s::LEN]).saturating_add(32) >> 6
}

/// Red, green and blue, less 128 and not yet clamped.
#[inline(always)]
fn signed_rgb<S: Simd>(simd: S, [y, cb, cr]: [&[i16]; 3], x: usize) -> [S::i16s; 3] {
    let y = level(simd, &y[x..]).max(-128).min(127);
    let cb = level(simd, &cb[x..]).max(-128).min(127);
    let cr = level(simd, &cr[x..]).max(-128).min(127);
    let (red_shift, base) = (cr + (cr >> 1), y - (cb >> 2));
    [y + red_shift, base - (red_shift >> 1), base + cb + cb]
}

/// Sixteen pixels fill three blocks of 16 bytes, and no two bytes of a channel fall on the same place
/// in a block. So each channel is shuffled once, and each block is a blend of the three.
struct Interleaver<S: Simd> {
    shuffles: [S::u8s; 3],
    /// The places that are 0, 1 and 2 modulo 3.
    thirds: [S::mask8s; 3],
}

impl<S: Simd> Interleaver<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        const PLACES: [u8; 16] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
        const RESIDUES: [u8; 16] = [0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0];
        let places = S::u8s::block_splat(u8x16::simd_from(simd, PLACES));
        let residues = S::u8s::block_splat(u8x16::simd_from(simd, RESIDUES));
        // Pixel p of channel c goes to place 3 p + c, and 11 is the inverse of 3 modulo 16.
        Self {
            shuffles: [(places * 11) & 15, ((places - 1) * 11) & 15, ((places - 2) * 11) & 15],
            thirds: [residues.simd_eq(0), residues.simd_eq(1), residues.simd_eq(2)],
        }
    }

    #[inline(always)]
    fn store(&self, [red, green, blue]: [S::u8s; 3], out: &mut [u8]) {
        let red = red.swizzle_dyn_within_blocks(self.shuffles[0]);
        let green = green.swizzle_dyn_within_blocks(self.shuffles[1]);
        let blue = blue.swizzle_dyn_within_blocks(self.shuffles[2]);
        let [first, second, third] = self.thirds;
        let blocks = [
            first.select(red, second.select(green, blue)),
            third.select(red, first.select(green, blue)),
            second.select(red, third.select(green, blue)),
        ];
        for (group, out) in out.as_chunks_mut::<48>().0.iter_mut().enumerate() {
            for (block, out) in blocks.iter().zip(out.as_chunks_mut::<16>().0) {
                out.copy_from_slice(&block.as_slice()[16 * group..][..16]);
            }
        }
    }
}
