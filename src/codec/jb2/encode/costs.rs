//! What a bitmap would cost to code, from how often each context has meant ink.

use fearless_simd::dispatch;

use crate::codec::jb2::shape::Bits;
use crate::codec::jb2::template::{Direct, Reference, Template};
use crate::geometry::Size;

/// Changes of size beyond this count as this.
const CHANGES: i32 = 8;

/// A value for each of the two outcomes of each context, and for each change of size.
#[derive(Clone)]
pub(super) struct Table<T> {
    direct: Box<[[T; 2]; Direct::CONTEXTS]>,
    refined: Box<[[T; 2]; Reference::CONTEXTS]>,
    changes: [[T; 2 * CHANGES as usize + 1]; 2],
}

pub(super) type Counts = Table<u64>;
/// In bits.
pub(super) type Costs = Table<f32>;

fn change_slots(bits: Bits<'_>, reference: &Reference<'_>) -> [usize; 2] {
    let (Size { width, height }, old) = (bits.size, reference.bits.size);
    [width as i32 - old.width as i32, height as i32 - old.height as i32]
        .map(|change| (change.clamp(-CHANGES, CHANGES) + CHANGES) as usize)
}

impl Counts {
    pub(super) fn new() -> Self {
        Self { direct: Box::new([[0; 2]; _]), refined: Box::new([[0; 2]; _]), changes: [[0; _]; 2] }
    }

    pub(super) fn add_direct(&mut self, bits: Bits<'_>) {
        walk(Direct, bits, (), |(), context, ink, count| self.direct[context][ink] += u64::from(count));
    }

    pub(super) fn add_refined(&mut self, bits: Bits<'_>, reference: Reference<'_>) {
        self.changes.iter_mut().zip(change_slots(bits, &reference)).for_each(|(counts, slot)| counts[slot] += 1);
        walk(reference, bits, (), |(), context, ink, count| self.refined[context][ink] += u64::from(count));
    }

    pub(super) fn merged(mut self, other: Self) -> Self {
        let add = |ours: &mut [u64], theirs: &[u64]| ours.iter_mut().zip(theirs).for_each(|(sum, count)| *sum += count);
        add(self.direct.as_flattened_mut(), other.direct.as_flattened());
        add(self.refined.as_flattened_mut(), other.refined.as_flattened());
        add(self.changes.as_flattened_mut(), other.changes.as_flattened());
        self
    }

    pub(super) fn costs(&self) -> Costs {
        fn bits<const N: usize>(counts: [u64; N]) -> [f32; N] {
            let total = (counts.iter().sum::<u64>() + N as u64) as f64;
            counts.map(|count| libm::log2(total / (count + 1) as f64) as f32)
        }
        Costs {
            direct: Box::new(self.direct.map(bits)),
            refined: Box::new(self.refined.map(bits)),
            changes: self.changes.map(bits),
        }
    }
}

impl Costs {
    /// The bits for the pixels and the size.
    pub(super) fn direct(&self, bits: Bits<'_>) -> f32 {
        let size_bits = 8.0 + 0.8 * libm::log2f((bits.size.area() + 1) as f32);
        walk(Direct, bits, size_bits, |sum, context, ink, count| sum + self.direct[context][ink] * count as f32)
    }

    /// The same for a refinement. The reference has no blank margins.
    pub(super) fn refined(&self, bits: Bits<'_>, reference: Reference<'_>) -> f32 {
        let [across, down] = change_slots(bits, &reference);
        let size_bits = self.changes[0][across] + self.changes[1][down];
        walk(reference, bits, size_bits, |sum, context, ink, count| sum + self.refined[context][ink] * count as f32)
    }
}

/// Folds over the pixels as (context, ink, how many in a row).
#[inline(always)]
fn walk<T: Template<ROWS>, const ROWS: usize, S>(
    template: T,
    bits: Bits<'_>,
    start: S,
    visit: impl FnMut(S, usize, usize, u32) -> S,
) -> S {
    dispatch!(crate::simd::level(), _simd => walk_rows(template, bits, start, visit))
}

#[inline(always)]
fn walk_rows<T: Template<ROWS>, const ROWS: usize, S>(
    template: T,
    bits: Bits<'_>,
    mut sum: S,
    mut visit: impl FnMut(S, usize, usize, u32) -> S,
) -> S {
    for y in 0..bits.size.height as i32 {
        let neighbors = template.neighbors(bits, y);
        let mut history = T::first_history(&neighbors);
        for (index, &word) in bits.row(y).iter().enumerate() {
            let (mut ahead, mut word) = (T::ahead(&neighbors, index), word);
            let count = (bits.size.width - 64 * index as u32).min(64);
            if ahead.iter().fold(word | history as u64, |all, bits| all | bits) == 0 {
                sum = visit(sum, 0, 0, count);
                continue;
            }
            for _ in 0..count {
                let (context, ink) = (T::context(history, &ahead), word >> 63);
                sum = visit(sum, context, ink as usize, 1);
                history = T::next_history(context, ink != 0);
                word <<= 1;
                ahead.iter_mut().for_each(|bits| *bits <<= 1);
            }
        }
    }
    sum
}
