//! The scaler's vertical pass: (a (16 - f) + b f + 8) / 16, which fits 16-bit lanes.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64};

/// Blends two rows, with `weight` sixteenths of `b`. All three are whole vectors long.
pub(super) fn vertical(a: &[u8], b: &[u8], weight: u32, out: &mut [u8]) {
    dispatch!(crate::simd::level(), simd => blend_rows(simd, a, b, weight as u16, out));
}

/// Works on the even and the odd bytes where they lie, which saves widening and packing. A blend of whole lanes is that
/// of the even bytes plus 256 times that of the odd ones.
#[inline(always)]
fn blend_rows<S: Simd>(simd: S, a: &[u8], b: &[u8], weight: u16, out: &mut [u8]) {
    let lanes = S::u8s::LEN;
    for ((out, a), b) in out.chunks_exact_mut(lanes).zip(a.chunks_exact(lanes)).zip(b.chunks_exact(lanes)) {
        let (a, b) =
            (S::u16s::from_bytes(S::u8s::from_slice(simd, a)), S::u16s::from_bytes(S::u8s::from_slice(simd, b)));
        let odd = (a >> 8) * (16 * (16 - weight)) + (b >> 8) * (16 * weight);
        let even = a * (16 - weight) + b * weight - (odd << 4);
        (((even + 8) >> 4) | ((odd + 128) & 0xFF00)).to_bytes().store_slice(out);
    }
}

/// Whether two rows of whole vectors are equal. WebAssembly's `memcmp` takes a byte at a time.
pub(super) fn alike(a: &[u8], b: &[u8]) -> bool {
    let mut pairs = a.as_chunks::<64>().0.iter().zip(b.as_chunks::<64>().0);
    dispatch!(crate::simd::level(), simd => pairs.all(
        #[inline(always)]
        |(a, b)| u8x64::from_slice(simd, a).simd_eq(u8x64::from_slice(simd, b)).all_true()
    ))
}
