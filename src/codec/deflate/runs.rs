//! The quick way, for bytes that a good prediction has turned into runs and noise.
//!
//! The bytes are taken a word of eight at a time. A word either continues a run of the byte before it, or is all
//! literals. One comparison of vectors tells which, and writing needs next to no branch.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u8x64, u64x8};

use super::alphabet::{Census, LONGEST};
use super::block::{Bits, Block};

const WORD: usize = 8;
/// The words that one mask describes.
const GROUP: usize = 64;
/// About this many words of literals are counted for the codes.
const SAMPLE: usize = 768;

/// Blocks that are not the last of their stream.
pub(crate) fn compress_runs(bytes: &[u8]) -> Vec<u8> {
    // Each byte of the body has one before it.
    let (first, body) = bytes.split_at(bytes.len().min(1));
    let (words, last) = body.as_chunks::<WORD>();
    let masks = dispatch!(crate::simd::level(), simd => find_literals(simd, bytes, words));
    let literal_words = masks.iter().map(|mask| mask.count_ones() as usize).sum::<usize>();

    let mut census = take_census(words, &masks, 1 + literal_words / SAMPLE);
    census.literals(first, 1);
    census.literals(last, 1);
    let block = Block::new(&census);
    let short_runs: [Bits; LONGEST / WORD + 1] =
        std::array::from_fn(|words| if words == 0 { Bits::default() } else { block.repeat(WORD * words, 1) });
    // No vectors are used, but the better instruction sets also shift faster.
    dispatch!(crate::simd::level(), _ => block.write(
        (bytes.len(), WORD * (literal_words + 1), literal_words + 1),
        #[inline(always)]
        |out| {
            out.literals(first);
            let mut next = 0;
            for (group, &mask) in masks.iter().enumerate() {
                let mut mask = mask;
                while mask != 0 {
                    let index = GROUP * group + mask.trailing_zeros() as usize;
                    if index - next >= short_runs.len() {
                        out.repeat(WORD * (index - next), 1);
                        next = index;
                    }
                    out.word_after(short_runs[index - next], words[index]);
                    (mask, next) = (mask & (mask - 1), index + 1);
                }
            }
            if next < words.len() {
                out.repeat(WORD * (words.len() - next), 1);
            }
            out.literals(last);
        },
    ))
}

/// A bit for each of the `words` that differs from the one that starts a byte earlier, in `earlier`.
#[inline(always)]
fn find_literals<S: Simd>(simd: S, earlier: &[u8], words: &[[u8; WORD]]) -> Vec<u64> {
    let mut masks = vec![0; words.len().div_ceil(GROUP)];
    let ((groups, rest), earlier_groups) = (words.as_chunks::<GROUP>(), earlier.as_chunks::<{ WORD * GROUP }>().0);
    for ((mask, group), earlier) in masks.iter_mut().zip(groups).zip(earlier_groups) {
        for part in 0..GROUP / 8 {
            let own = u64x8::from_bytes(u8x64::from_slice(simd, &group.as_flattened()[64 * part..][..64]));
            let earlier = u64x8::from_bytes(u8x64::from_slice(simd, &earlier[64 * part..][..64]));
            *mask |= (own.simd_eq(earlier).to_bitmask() ^ 0xFF) << (8 * part);
        }
    }
    for (index, word) in (GROUP * groups.len()..).zip(rest) {
        masks[index / GROUP] |= u64::from(*word != earlier[WORD * index..][..WORD]) << (index % GROUP);
    }
    masks
}

/// Counts one group with literals in every `step`. Unless that is all of them, every symbol gets a code.
fn take_census(words: &[[u8; WORD]], masks: &[u64], step: usize) -> Census {
    let (mut census, mut next, mut until_sample) = (Census::new(), 0, 0);
    if step > 1 {
        census.symbols.fill(1);
        census.distances[0] = 1;
    }
    for (group, &mask) in masks.iter().enumerate().filter(|(_, mask)| **mask != 0) {
        // Long runs are few and take many symbols, so none is left to chance.
        let (first, mut rest) = (GROUP * group + mask.trailing_zeros() as usize, mask);
        if first > next {
            census.repeat(WORD * (first - next), 1, 1);
        }
        next = first;
        if until_sample == 0 {
            while rest != 0 {
                let index = GROUP * group + rest.trailing_zeros() as usize;
                if index > next {
                    census.repeat(WORD * (index - next), 1, step as u32);
                }
                census.literals(&words[index], step as u32);
                (rest, next) = (rest & (rest - 1), index + 1);
            }
            until_sample = step;
        }
        (next, until_sample) = (GROUP * (group + 1) - mask.leading_zeros() as usize, until_sample - 1);
    }
    if next < words.len() {
        census.repeat(WORD * (words.len() - next), 1, 1);
    }
    census
}
