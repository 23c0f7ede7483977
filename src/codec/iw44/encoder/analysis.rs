//! Samples to subbands: the inverse of the decoder's transform, and its transpose.
//!
//! The wavelet is far from orthogonal, so the two differ. The inverse gives the coefficients of a
//! picture; the transpose says how each coefficient should move to shrink an error.

use fearless_simd::dispatch;

use crate::codec::iw44::layout::{Phase, Subband};
use crate::codec::iw44::synthesis::lifting::{is_short_row, prediction_taps, update_taps};
use crate::geometry::Size;

const TAPS: [f32; 4] = [-1.0, 9.0, 9.0, -1.0];
const UPDATE_GAIN: f32 = 1.0 / 32.0;
const PREDICTION_GAIN: f32 = 1.0 / 16.0;

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Inverse,
    Transpose,
}

/// One row of a subband.
pub(super) struct SubbandRow<'a> {
    pub(super) scale: usize,
    pub(super) phase: Phase,
    pub(super) row: usize,
    pub(super) values: &'a mut [f32],
}

/// Transforms `samples` (bottom row first) in place, and hands each row of each subband to `sink`.
pub(super) fn analyze(samples: &mut [f32], width: usize, direction: Direction, mut sink: impl FnMut(SubbandRow<'_>)) {
    analyze_from(1, samples, width, direction, &mut sink);
}

/// The same inverse, of a picture of which `load` fills in the rows from a given one up. The finest scale is taken a
/// strip at a time, so only a quarter of the samples is ever held.
pub(super) fn analyze_in_strips(
    size: Size,
    mut load: impl FnMut(usize, &mut [f32]),
    mut sink: impl FnMut(SubbandRow<'_>),
) {
    const ROWS: usize = 128;
    /// What a strip's own edges get wrong, or round otherwise, stays within this many rows.
    const MARGIN: usize = 2 * (Lift::EDGE + 3);
    let (width, height, mut strip) = (size.width as usize, size.height as usize, Vec::new());
    let evens = width.div_ceil(2);
    let mut coarser = Vec::with_capacity(evens * height.div_ceil(2));
    for first in (0..height).step_by(ROWS) {
        let (start, end) = (first.saturating_sub(MARGIN), (first + ROWS).min(height));
        strip.resize(((end + MARGIN).min(height) - start) * width, 0.0);
        load(start, &mut strip);
        lift(&mut strip, width, Direction::Inverse);
        for (y, row) in (first..end).zip(strip.chunks_exact_mut(width).skip(first - start)) {
            emit(1, y, row, &mut sink);
            coarser.extend_from_slice(&row[..if y % 2 == 0 { evens } else { 0 }]);
        }
    }
    analyze_from(2, &mut coarser, evens, Direction::Inverse, &mut sink);
}

type Sink<'a> = dyn FnMut(SubbandRow<'_>) + 'a;

fn analyze_from(finest: usize, samples: &mut [f32], width: usize, direction: Direction, sink: &mut Sink<'_>) {
    let (mut width, mut height) = (width, samples.len() / width);
    for scale in [1, 2, 4, 8, Subband::COARSEST_SCALE].into_iter().filter(|&scale| scale >= finest) {
        let (plane, evens) = (&mut samples[..width * height], width.div_ceil(2));
        lift(plane, width, direction);
        for y in 0..height {
            emit(scale, y, &mut plane[y * width..][..width], sink);
            if y % 2 == 0 {
                plane.copy_within(y * width..y * width + evens, y / 2 * evens);
            }
        }
        (width, height) = (evens, height.div_ceil(2));
    }
}

/// Both passes of one scale.
fn lift(plane: &mut [f32], width: usize, direction: Direction) {
    let across = Lift::pair(direction, width, is_short_row(width));
    let up = Lift::pair(direction, plane.len() / width, false);
    dispatch!(crate::simd::level(), _ => {
        split_rows(plane, width, &across);
        up[0].apply_to_columns(plane, width);
        up[1].apply_to_columns(plane, width);
    });
}

/// Hands over the parts of a lifted row that are subbands.
fn emit(scale: usize, y: usize, row: &mut [f32], sink: &mut Sink<'_>) {
    let (even, odd) = row.split_at_mut(row.len().div_ceil(2));
    let mut emit = |phase, values| sink(SubbandRow { scale, phase, row: y / 2, values });
    if y % 2 == 1 {
        emit(Phase::OddRows, even);
        return emit(Phase::OddBoth, odd);
    }
    emit(Phase::OddColumns, odd);
    if scale == Subband::COARSEST_SCALE {
        emit(Phase::Even, even);
    }
}

/// The horizontal pass. Leaves each row's even columns before its odd ones.
#[inline(always)]
fn split_rows(plane: &mut [f32], width: usize, lifts: &[Lift; 2]) {
    let mut copy = vec![0.0; width];
    for row in plane.chunks_exact_mut(width) {
        copy.copy_from_slice(row);
        let (even, odd) = row.split_at_mut(width.div_ceil(2));
        for ((even, odd), pair) in even.iter_mut().zip(odd.iter_mut()).zip(copy.as_chunks::<2>().0) {
            [*even, *odd] = *pair;
        }
        even[(width - 1) / 2] = copy[(width - 1) & !1];
        for lift in lifts {
            if lift.changes_odd { lift.apply_to_row(even, odd) } else { lift.apply_to_row(odd, even) }
        }
    }
}

/// A lifting step: adds to each sample of one parity a sum of those of the other.
struct Lift {
    changes_odd: bool,
    gain: f32,
    /// The pairs whose taps are the plain four nearest.
    interior: std::ops::Range<usize>,
    /// For the other pairs: the pair changed, a pair it reads, and that one's weight.
    edges: Vec<(usize, usize, f32)>,
}

impl Lift {
    /// Pairs this far from the ends are out of the reach of any edge rule.
    const EDGE: usize = 5;

    fn pair(direction: Direction, samples: usize, is_short_row: bool) -> [Self; 2] {
        let prediction = |odd| prediction_taps(odd, samples).map(Some);
        let update = |even| update_taps(even, samples, is_short_row);
        let (odds, evens) = (samples / 2, samples.div_ceil(2));
        let interior = Self::EDGE..odds.saturating_sub(Self::EDGE).max(Self::EDGE);
        let entries = |pairs: usize, taps: &dyn Fn(usize) -> [Option<usize>; 4]| {
            let near_ends = (0..pairs).filter(|&pair| pair.min(pairs - pair) < 2 * Self::EDGE);
            let entries = |pair| taps(pair).into_iter().zip(TAPS).filter_map(move |(tap, by)| Some((pair, tap?, by)));
            near_ends.flat_map(entries).collect::<Vec<_>>()
        };
        let lift = |changes_odd, gain, mut edges: Vec<(usize, usize, f32)>| {
            edges.retain(|edge| !interior.contains(&edge.0));
            Self { changes_odd, gain, interior: interior.clone(), edges }
        };
        let transposed = |entries: Vec<_>| entries.into_iter().map(|(to, from, by)| (from, to, by)).collect();
        let (prediction, update) = (entries(odds, &prediction), entries(evens, &update));
        match direction {
            Direction::Inverse => [lift(true, -PREDICTION_GAIN, prediction), lift(false, UPDATE_GAIN, update)],
            Direction::Transpose => {
                [lift(false, PREDICTION_GAIN, transposed(prediction)), lift(true, -UPDATE_GAIN, transposed(update))]
            }
        }
    }

    #[inline(always)]
    fn apply_to_row(&self, from: &[f32], to: &mut [f32]) {
        if !self.interior.is_empty() {
            let from = &from[self.interior.start - if self.changes_odd { 1 } else { 2 }..];
            self.add_filtered([from, &from[1..], &from[2..], &from[3..]], &mut to[self.interior.clone()]);
        }
        for &(changed, read, weight) in &self.edges {
            to[changed] += self.gain * weight * from[read];
        }
    }

    #[inline(always)]
    fn apply_to_columns(&self, plane: &mut [f32], width: usize) {
        let parity = usize::from(self.changes_odd);
        let span = |row: usize| row * width..(row + 1) * width;
        for row in self.interior.clone().map(|pair| 2 * pair + parity) {
            let (below, rest) = plane[(row - 3) * width..].split_at_mut(3 * width);
            let (to, above) = rest.split_at_mut(width);
            self.add_filtered([&below[span(0)], &below[span(2)], &above[span(0)], &above[span(2)]], to);
        }
        for &(changed, read, weight) in &self.edges {
            if let Ok([to, from]) = plane.get_disjoint_mut([span(2 * changed + parity), span(2 * read + 1 - parity)]) {
                to.iter_mut().zip(from).for_each(|(to, from)| *to += self.gain * weight * *from);
            }
        }
    }

    #[inline(always)]
    fn add_filtered(&self, [a, b, c, d]: [&[f32]; 4], to: &mut [f32]) {
        const LANES: usize = 8;
        let filter = |a: f32, b: f32, c: f32, d: f32| self.gain * (9.0 * (b + c) - (a + d));
        // Arrays of a fixed length vectorise with no checks for overlap, and leave a short tail.
        let (vectors, tail) = to.as_chunks_mut::<LANES>();
        let done = LANES * vectors.len();
        let taps = [&a[..done], &b[..done], &c[..done], &d[..done]].map(|tap| tap.as_chunks::<LANES>().0);
        for (index, to) in vectors.iter_mut().enumerate() {
            let (old, a, b, c, d) = (*to, taps[0][index], taps[1][index], taps[2][index], taps[3][index]);
            *to = std::array::from_fn(|lane| old[lane] + filter(a[lane], b[lane], c[lane], d[lane]));
        }
        (done..).zip(tail).for_each(|(x, to)| *to += filter(a[x], b[x], c[x], d[x]));
    }
}

/// The squared error, summed over the pixels, that a coefficient causes by being 1 off.
pub(super) fn energy(scale: usize, phase: Phase) -> f32 {
    /// Along one axis, of an even and an odd sample, from the finest scale.
    const ENERGIES: [[f32; 2]; 5] =
        [[1.640625, 0.654892], [3.209778, 0.934443], [6.40856, 1.79399], [12.815596, 3.576444], [25.63099, 7.151288]];
    let along = ENERGIES[scale.ilog2() as usize];
    along[phase as usize % 2] * along[phase as usize / 2]
}
