//! The two lifting steps of the inverse transform, on padded lines.
//!
//! With F = 9 (b + c) - a - d over the four nearest samples of the other parity, an even sample
//! first loses (F + 16) >> 5 (the update), and an odd one then gains (F + 8) >> 4 (the prediction).

use std::ops::Range;

use fearless_simd::{dispatch, prelude::*};

use super::line::LEAD;

const UPDATE: u32 = 5;
const PREDICT: u32 = 4;

/// The part of a row that a horizontal pass works on. Its ends are treated as the picture's edges;
/// where they are not, the error stays outside `wanted`.
pub(super) struct Span {
    pub(super) samples: usize,
    pub(super) is_short_row: bool,
    /// The pairs of samples to put out.
    pub(super) wanted: Range<usize>,
}

/// Whether a row of this width repeats its last odd sample, as DjVuLibre's do, instead of ending in zeros.
pub(in crate::codec::iw44) fn is_short_row(width: usize) -> bool {
    (4..=7).contains(&width)
}

/// The pairs whose odd samples update the even one of `pair`, in a line of `samples`. `None` is 0.
pub(in crate::codec::iw44) fn update_taps(pair: usize, samples: usize, is_short_row: bool) -> [Option<usize>; 4] {
    let odds = samples / 2;
    std::array::from_fn(|tap| match (pair + tap).checked_sub(2)? {
        odd if odd < odds => Some(odd),
        odd => (is_short_row && odd < 4).then(|| odds - 1),
    })
}

/// The pairs whose even samples predict the odd one of `pair`, in a line of `samples`. Near the ends,
/// repeated taps turn the filter into a mean of two, or a copy.
pub(in crate::codec::iw44) fn prediction_taps(pair: usize, samples: usize) -> [usize; 4] {
    match samples.div_ceil(2) - pair {
        3.. if pair > 0 => [pair - 1, pair, pair + 1, pair + 2],
        2.. => [pair, pair, pair + 1, pair + 1],
        _ => [pair; 4],
    }
}

fn filter<const SHIFT: u32>([a, b, c, d]: [i32; 4]) -> i32 {
    (9 * (b + c) - a - d + (1 << (SHIFT - 1))) >> SHIFT
}

/// The low 16 bits of [`filter`], without widening. F needs 21 bits, but it is linear: the taps' high
/// parts give the result but for a remainder, which is small enough to be found modulo 2^16.
#[inline(always)]
fn filter_lanes<S: Simd, const SHIFT: u32>([a, b, c, d]: [S::i16s; 4]) -> S::i16s {
    let high = ((b >> SHIFT) + (c >> SHIFT)) * 9 - ((a >> SHIFT) + (d >> SHIFT));
    let remainder = (b + c) * 9 - (a + d) - (high << SHIFT);
    high + ((remainder + (1 << (SHIFT - 1))) >> SHIFT)
}

/// `count` vectors from `line[start..]`.
#[inline(always)]
fn vectors<S: Simd>(simd: S, line: &[i16], start: usize, count: usize) -> impl Fn(usize) -> S::i16s {
    let lanes = S::i16s::LEN;
    let line = &line[start..][..count * lanes];
    #[inline(always)]
    move |index| S::i16s::from_slice(simd, &line[index * lanes..][..lanes])
}

/// The filter's results for `count` vectors of taps.
#[inline(always)]
fn filtered<S: Simd, const SHIFT: u32>(
    simd: S,
    taps: [&[i16]; 4],
    start: usize,
    count: usize,
) -> impl Fn(usize) -> S::i16s {
    let (a, b) = (vectors(simd, taps[0], start, count), vectors(simd, taps[1], start, count));
    let (c, d) = (vectors(simd, taps[2], start, count), vectors(simd, taps[3], start, count));
    #[inline(always)]
    move |index| filter_lanes::<S, SHIFT>([a(index), b(index), c(index), d(index)])
}

#[inline(always)]
fn neighbors(line: &[i16]) -> [&[i16]; 4] {
    [line, &line[1..], &line[2..], &line[3..]]
}

/// The vertical update of the first `len` samples of `even`.
pub(super) fn update_line(taps: [&[i16]; 4], len: usize, even: &mut [i16]) {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, taps: [&[i16]; 4], len: usize, even: &mut [i16]) {
        let count = len.div_ceil(S::i16s::LEN);
        let update = filtered::<S, UPDATE>(simd, taps, LEAD, count);
        for (index, even) in (0..count).zip(even[LEAD..].chunks_exact_mut(S::i16s::LEN)) {
            (S::i16s::from_slice(simd, even) - update(index)).store_slice(even);
        }
    }
    dispatch!(crate::simd::level(), simd => kernel(simd, taps, len, even));
}

/// The vertical prediction of the first `len` samples of `odd`.
pub(super) fn predict_line(odd: &[i16], taps: [&[i16]; 4], len: usize, out: &mut [i16]) {
    #[inline(always)]
    fn kernel<S: Simd>(simd: S, odd: &[i16], taps: [&[i16]; 4], len: usize, out: &mut [i16]) {
        let count = len.div_ceil(S::i16s::LEN);
        let (odd, prediction) = (vectors(simd, odd, LEAD, count), filtered::<S, PREDICT>(simd, taps, LEAD, count));
        for (index, out) in (0..count).zip(out[LEAD..].chunks_exact_mut(S::i16s::LEN)) {
            (odd(index) + prediction(index)).store_slice(out);
        }
    }
    dispatch!(crate::simd::level(), simd => kernel(simd, odd, taps, len, out));
}

/// The horizontal pass of a row whose odd samples are all 0.
pub(super) fn interpolate_row(even: &[i16], span: &Span, out: &mut [i16]) {
    dispatch!(crate::simd::level(), simd => predict_row(simd, even, None, span, out));
}

/// The horizontal pass. `odd` must be 0 outside the span.
pub(super) fn merge_row(even: &[i16], odd: &[i16], span: &Span, scratch: &mut [i16], out: &mut [i16]) {
    dispatch!(crate::simd::level(), simd => {
        if !span.is_short_row && update_row(simd, even, odd, span, scratch) {
            predict_row(simd, scratch, Some(odd), span, out);
        } else {
            merge_unusual_row(&even[LEAD..], &odd[LEAD..], span, &mut out[LEAD..]);
        }
    });
}

/// Says whether all results fit 16 bits.
#[inline(always)]
fn update_row<S: Simd>(simd: S, even: &[i16], odd: &[i16], span: &Span, out: &mut [i16]) -> bool {
    let count = span.samples.div_ceil(2).div_ceil(S::i16s::LEN);
    let (even, update) =
        (vectors(simd, even, LEAD, count), filtered::<S, UPDATE>(simd, neighbors(odd), LEAD - 2, count));
    let mut overflow = S::i16s::splat(simd, 0);
    for (index, out) in (0..count).zip(out[LEAD..].chunks_exact_mut(S::i16s::LEN)) {
        let (even, update) = (even(index), update(index));
        overflow |= (even - update) ^ even.saturating_sub(update);
        (even - update).store_slice(out);
    }
    overflow.simd_eq(0).all_true()
}

#[inline(always)]
fn predict_row<S: Simd>(simd: S, even: &[i16], odd: Option<&[i16]>, span: &Span, out: &mut [i16]) {
    let (lanes, start) = (S::i16s::LEN, LEAD + span.wanted.start);
    let count = span.wanted.len().div_ceil(lanes);
    let (evens, odds) = (vectors(simd, even, start, count), odd.map(|odd| vectors(simd, odd, start, count)));
    let prediction = filtered::<S, PREDICT>(simd, neighbors(even), start - 1, count);
    for (index, out) in (0..count).zip(out[LEAD..].chunks_exact_mut(2 * lanes)) {
        let odd = if let Some(odds) = &odds { odds(index) + prediction(index) } else { prediction(index) };
        let (low, high) = evens(index).interleave(odd);
        low.store_slice(&mut out[..lanes]);
        high.store_slice(&mut out[lanes..]);
    }
    let last = span.samples.div_ceil(2) - 1;
    for pair in [0, last.saturating_sub(1), last] {
        if span.wanted.contains(&pair) {
            let prediction = filter::<PREDICT>(prediction_taps(pair, span.samples).map(|tap| even[LEAD + tap].into()));
            let odd = odd.map_or(0, |odd| odd[LEAD + pair]);
            out[LEAD + 2 * (pair - span.wanted.start) + 1] = odd.wrapping_add(prediction as i16);
        }
    }
}

/// A short row, or one whose even samples overflow: DjVuLibre predicts from them before they wrap.
fn merge_unusual_row(even: &[i16], odd: &[i16], span: &Span, out: &mut [i16]) {
    let updated = |pair: usize| {
        let taps = update_taps(pair, span.samples, span.is_short_row);
        i32::from(even[pair]) - filter::<UPDATE>(taps.map(|tap| tap.map_or(0, |tap| odd[tap].into())))
    };
    for (pair, out) in span.wanted.clone().zip(out.as_chunks_mut().0) {
        let prediction = filter::<PREDICT>(prediction_taps(pair, span.samples).map(updated));
        *out = [updated(pair) as i16, odd[pair].wrapping_add(prediction as i16)];
    }
}
