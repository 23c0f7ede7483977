//! The thorough way, for bytes whose patterns recur, as the rows of an enlarged background do.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64};

use super::alphabet::{Census, FARTHEST, SHORTEST};
use super::block::Block;

/// A shorter repeat would take more bits than its literals, which are mostly small differences.
const LEAST_LENGTH: usize = 8;
/// From this many bits to a literal, as at the edges of smoothed type, a repeat of one colour pays.
const BITS_OF_A_DEAR_LITERAL: f32 = 6.5;
/// The distance of a run takes fewer bits than any other, and so makes up for this many bytes.
const WORTH_OF_A_RUN: usize = 24;
/// Every edge of sharp type begins with the same word. This many bytes tell one stroke from another.
const STROKE_LENGTH: usize = 32;
/// A stroke is looked for only after a repeat of this length, which spares the time in pictures.
const LEAST_GAP: usize = 24;

#[derive(Clone, Copy)]
struct Repeat {
    start: usize,
    length: usize,
    distance: usize,
}

/// Blocks that are not the last of their stream. Repeats are likely a `period` apart, which is not 0.
pub(crate) fn compress_repeats(bytes: &[u8], period: usize, is_colour: bool) -> Vec<u8> {
    dispatch!(crate::simd::level(), simd => {
        let mut repeats = find_repeats(simd, bytes, period);
        let (census, literals) = count(bytes, &repeats);
        let mut block = Block::new(&census);
        if is_colour && block.literal_bits(&census) as f32 > BITS_OF_A_DEAR_LITERAL * literals as f32 {
            repeats = with_short_repeats(bytes, &repeats);
            block = Block::new(&count(bytes, &repeats).0);
        }
        block.write(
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

/// The symbols, and how many of them are literals.
fn count(bytes: &[u8], repeats: &[Repeat]) -> (Census, usize) {
    let (mut census, mut next, mut literals) = (Census::new(), 0, bytes.len());
    for &Repeat { start, length, distance } in repeats {
        census.literals(&bytes[next..start], 1);
        census.repeat(length, distance, 1);
        (next, literals) = (start + length, literals - length);
    }
    census.literals(&bytes[next..], 1);
    (census, literals)
}

/// Where each key last stood, as far as a hash table remembers. `N` is a power of two.
struct Places<const N: usize>([u16; N]);

impl<const N: usize> Places<N> {
    /// Notes the key at `at`, which is not 0, and guesses how far back it stood before.
    #[inline(always)]
    fn distance(&mut self, key: u64, at: usize) -> usize {
        let last = std::mem::replace(&mut self.0[(scatter(key) >> (64 - N.ilog2())) as usize], at as u16);
        // Places wrap, and a stale one is as good a guess as any.
        (usize::from((at as u16).wrapping_sub(last).wrapping_sub(1)) % FARTHEST + 1).min(at)
    }
}

#[inline(always)]
fn scatter(key: u64) -> u64 {
    key.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Takes the longest of three guesses: by the next word, by the next stroke, and a period back.
#[inline(always)]
fn find_repeats<S: Simd>(simd: S, bytes: &[u8], period: usize) -> Vec<Repeat> {
    let (mut repeats, mut words, mut strokes) = (Vec::new(), Places([0; 1 << 14]), Places([0; 1 << 12]));
    let (mut next, mut at) = (0, 1);
    while at + LEAST_LENGTH <= bytes.len() {
        let own = word(bytes, at);
        let distance = select_unpredictable(own == word(bytes, at - 1), 1, words.distance(own, at));
        if own != word(bytes, at - distance) {
            // The longer nothing is found, the more is passed over.
            at += 1 + (at - next) / 32;
            continue;
        }
        let mut best = (distance, common_length(simd, bytes, at, distance));
        let follows_gap = repeats.last().is_some_and(|last: &Repeat| last.length >= LEAST_GAP);
        if follows_gap && let Some(stroke) = bytes[at..].first_chunk::<STROKE_LENGTH>() {
            let key = stroke.as_chunks().0.iter().fold(0, |key, &word| scatter(key) ^ u64::from_le_bytes(word));
            let guess = strokes.distance(key, at);
            best = better(best, (guess, common_length(simd, bytes, at, guess)));
        }
        if period <= at.min(FARTHEST) {
            best = better(best, (period, common_length(simd, bytes, at, period)));
        }
        let (distance, length) = best;
        let mut start = at;
        while start > next.max(distance) && bytes[start - 1] == bytes[start - 1 - distance] {
            start -= 1;
        }
        (at, next) = (at + length, at + length);
        repeats.push(Repeat { start, length: next - start, distance });
    }
    repeats
}

/// Of two distances with their lengths.
#[inline(always)]
fn better(known: (usize, usize), other: (usize, usize)) -> (usize, usize) {
    select_unpredictable(other.1 > known.1 + if known.0 == 1 { WORTH_OF_A_RUN } else { 0 }, other, known)
}

/// Adds the repeats of one colour or more among the literals before each `long` one.
fn with_short_repeats(bytes: &[u8], long: &[Repeat]) -> Vec<Repeat> {
    let (mut repeats, mut colours, mut at) = (Vec::with_capacity(2 * long.len()), Places([0; 1 << 12]), 1);
    for &repeat in long {
        while at + SHORTEST <= repeat.start {
            let own = word(bytes, at);
            let distance = colours.distance(own & 0xFF_FFFF, at);
            let length = ((own ^ word(bytes, at - distance)).trailing_zeros() as usize / 8).min(repeat.start - at);
            if length >= SHORTEST {
                repeats.push(Repeat { start: at, length, distance });
                at += length;
            } else {
                at += 1;
            }
        }
        repeats.push(repeat);
        at = repeat.start + repeat.length;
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
