//! The thorough way, for bytes whose patterns recur, as the rows of an enlarged background do.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64};

use super::alphabet::{Census, FARTHEST};
use super::block::Block;

/// A shorter repeat would take more bits than its literals, which are mostly small differences.
const LEAST_LENGTH: usize = 8;
/// The distance of a run takes fewer bits than any other, and so makes up for this many bytes.
const WORTH_OF_A_RUN: usize = 24;
const HASH_BITS: u32 = 14;

struct Repeat {
    start: usize,
    length: usize,
    distance: usize,
}

/// Blocks that are not the last of their stream. Repeats are likely a `period` apart, which is not 0.
pub(crate) fn compress_repeats(bytes: &[u8], period: usize) -> Vec<u8> {
    dispatch!(crate::simd::level(), simd => {
        let repeats = find_repeats(simd, bytes, period);
        let (mut census, mut next, mut literals) = (Census::new(), 0, bytes.len());
        for &Repeat { start, length, distance } in &repeats {
            census.literals(&bytes[next..start], 1);
            census.repeat(length, distance, 1);
            (next, literals) = (start + length, literals - length);
        }
        census.literals(&bytes[next..], 1);
        Block::new(&census).write(
            (bytes.len(), literals, repeats.len()),
            #[inline(always)]
            |out| {
                let mut next = 0;
                for &Repeat { start, length, distance } in &repeats {
                    out.literals(&bytes[next..start]);
                    out.repeat(length, distance);
                    next = start + length;
                }
                out.literals(&bytes[next..]);
            },
        )
    })
}

/// Takes the last place where the next word stood, as far as a hash table remembers.
#[inline(always)]
fn find_repeats<S: Simd>(simd: S, bytes: &[u8], period: usize) -> Vec<Repeat> {
    let (mut repeats, mut places) = (Vec::new(), [0_u16; 1 << HASH_BITS]);
    let (mut next, mut at) = (0, 1);
    while at + LEAST_LENGTH <= bytes.len() {
        let own = word(bytes, at);
        let place = &mut places[(own.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - HASH_BITS)) as usize];
        // Places wrap, and a stale one is as good a guess as any.
        let hashed = (usize::from((at as u16).wrapping_sub(*place).wrapping_sub(1)) % FARTHEST + 1).min(at);
        *place = at as u16;
        let mut distance = select_unpredictable(own == word(bytes, at - 1), 1, hashed);
        if own != word(bytes, at - distance) {
            // The longer nothing is found, the more is passed over.
            at += 1 + (at - next) / 32;
            continue;
        }
        let mut length = common_length(simd, bytes, at, distance);
        if period <= at.min(FARTHEST) {
            let periodic = common_length(simd, bytes, at, period);
            let is_better = periodic > length + if distance == 1 { WORTH_OF_A_RUN } else { 0 };
            (distance, length) = select_unpredictable(is_better, (period, periodic), (distance, length));
        }
        let mut start = at;
        while start > next.max(distance) && bytes[start - 1] == bytes[start - 1 - distance] {
            start -= 1;
        }
        (at, next) = (at + length, at + length);
        repeats.push(Repeat { start, length: next - start, distance });
    }
    repeats
}

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..at + 8].try_into().expect("eight bytes"))
}

/// How many bytes from `at` on equal those `distance` before them.
#[inline(always)]
fn common_length<S: Simd>(simd: S, bytes: &[u8], at: usize, distance: usize) -> usize {
    let (own, earlier, mut length) = (&bytes[at..], &bytes[at - distance..], 0);
    for (own, earlier) in own.as_chunks::<64>().0.iter().zip(earlier.as_chunks::<64>().0) {
        match !u8x64::from_slice(simd, own).simd_eq(u8x64::from_slice(simd, earlier)).to_bitmask() {
            0 => length += 64,
            differences => return length + differences.trailing_zeros() as usize,
        }
    }
    length + own[length..].iter().zip(&earlier[length..]).take_while(|(own, earlier)| own == earlier).count()
}
