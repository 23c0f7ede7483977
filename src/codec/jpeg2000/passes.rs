//! The three coding passes over each bit plane of a block (T.800, Annex D).
//!
//! A pass goes down stripes of four rows, and through each stripe column by column. Most coefficients
//! are zero, so the state is kept as one word for each row, from which the next column with work is read off.

use std::ops::Range;

use super::BLOCK;
use super::contexts::{self, Contexts, NEIGHBOR_BITS, REFINEMENT, RUN, UNIFORM};
use super::quantize::{Quantized, Rows};
use super::subband::Orientation;
use crate::entropy::mq::{Encoder, LengthMethod, Termination};

const STRIPE: usize = 4;
/// A block's side with a border of one.
const PADDED: usize = BLOCK + 2;

/// A place where a block may end.
#[derive(Clone, Copy, Default)]
pub(super) struct Cut {
    pub(super) passes: usize,
    pub(super) length: usize,
    /// How much the passes so far lower the squared error, in steps.
    pub(super) gain: f32,
}

#[derive(Default)]
pub(super) struct CodedBlock {
    pub(super) planes: usize,
    pub(super) bytes: Vec<u8>,
    /// The block ends at the last. Without any, it is left out.
    pub(super) cuts: Vec<Cut>,
}

pub(super) fn code(block: &Quantized, width: usize, height: usize, orientation: Orientation) -> CodedBlock {
    let mut coder = BlockCoder {
        block,
        columns: u64::MAX >> (BLOCK - width),
        encoder: Encoder::new(),
        contexts: contexts::initial(),
        significance: contexts::significance(orientation),
        plane: 0,
        gain: 0.0,
        significant: [0; BLOCK],
        visited: [0; BLOCK],
        refined: [0; BLOCK],
        near: [0; PADDED],
        neighbors: [[0; PADDED]; PADDED],
        signs: [[0; PADDED]; PADDED],
    };
    let passes = [BlockCoder::propagate, BlockCoder::refine, BlockCoder::clean_up];
    let mut gains = Vec::new();
    // The top plane has only its last pass.
    for (plane, pass) in (0..block.planes.len()).rev().flat_map(|plane| passes.map(|pass| (plane, pass))).skip(2) {
        coder.plane = plane;
        (0..height).step_by(STRIPE).for_each(|top| pass(&mut coder, top..height.min(top + STRIPE)));
        coder.encoder.mark();
        gains.push(coder.gain);
    }
    let segment = coder.encoder.terminate(Termination::NearOptimal);
    let lengths = segment.lengths(LengthMethod::NearOptimal);
    // Some decoders take a block without bytes for damage.
    let mut bytes = coder.encoder.finish();
    if bytes.is_empty() {
        bytes.extend([0xFF, 0x7F]);
    }
    let least = if bytes[0] == 0xFF { 2 } else { 1 };
    let cut =
        |(index, (&length, gain)): (usize, (&usize, f32))| Cut { passes: index + 1, length: length.max(least), gain };
    CodedBlock { planes: block.planes.len(), cuts: lengths.iter().zip(gains).enumerate().map(cut).collect(), bytes }
}

/// The places of the set bits, from the lowest.
pub(super) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        place
    })
}

struct BlockCoder<'a> {
    block: &'a Quantized,
    /// A bit for each column that exists.
    columns: u64,
    encoder: Encoder,
    contexts: Contexts,
    significance: &'static [u8; 256],
    plane: usize,
    gain: f32,
    /// Known not to be zero.
    significant: Rows,
    /// Coded in this plane's first pass.
    visited: Rows,
    refined: Rows,
    /// At or beside a significant coefficient. Row `y` is at `y + 1`, here and below.
    near: [u64; PADDED],
    neighbors: [[u8; PADDED]; PADDED],
    /// 0 until significant.
    signs: [[i8; PADDED]; PADDED],
}

impl BlockCoder<'_> {
    /// The coefficients that are likely to become significant, since a neighbour is.
    fn propagate(&mut self, rows: Range<usize>) {
        let mut ahead = self.columns;
        while let Some(x) = ones(ahead & any(&rows, |y| self.near[y + 1] & !self.significant[y])).next() {
            for y in rows.clone() {
                if has(self.near[y + 1] & !self.significant[y], x) {
                    self.visited[y] |= 1 << x;
                    self.code_significance(x, y);
                }
            }
            ahead &= u64::MAX << x << 1;
        }
    }

    /// One more bit of those that were significant before this plane.
    fn refine(&mut self, rows: Range<usize>) {
        for x in ones(any(&rows, |y| self.significant[y] & !self.visited[y])) {
            for y in rows.clone() {
                if has(self.significant[y] & !self.visited[y], x) {
                    let kind = if has(self.refined[y], x) { 2 } else { usize::from(self.neighbors[y + 1][x + 1] != 0) };
                    self.encoder
                        .encode(&mut self.contexts[REFINEMENT + kind], has(self.block.planes[self.plane][y], x));
                    self.refined[y] |= 1 << x;
                    self.gain += self.block.gain(x, y, self.plane);
                }
            }
        }
    }

    /// All the rest. A whole column with nothing significant near it takes one decision if it stays so.
    fn clean_up(&mut self, rows: Range<usize>) {
        let bits = &self.block.planes[self.plane];
        let (set, mut ahead) = (any(&rows, |y| bits[y]), self.columns);
        while ahead != 0 {
            let busy = if rows.len() < STRIPE { u64::MAX } else { any(&rows, |y| self.near[y + 1]) };
            let next = (ahead & (busy | set)).trailing_zeros();
            let quiet = next.min(self.columns.trailing_ones()) - ahead.trailing_zeros();
            self.encoder.encode_run(&mut self.contexts[RUN], false, quiet as usize);
            let (x @ ..BLOCK, mut rest) = (next as usize, rows.clone()) else { break };
            if !has(busy, x)
                && let Some(y) = rest.find(|&y| has(bits[y], x))
            {
                self.encoder.encode(&mut self.contexts[RUN], true);
                self.encoder.encode(&mut self.contexts[UNIFORM], y & 2 != 0);
                self.encoder.encode(&mut self.contexts[UNIFORM], y & 1 != 0);
                self.code_sign(x, y);
            }
            for y in rest {
                if !has(self.significant[y] | self.visited[y], x) {
                    self.code_significance(x, y);
                }
            }
            ahead &= u64::MAX << x << 1;
        }
        self.visited[rows].fill(0);
    }

    #[inline(always)]
    fn code_significance(&mut self, x: usize, y: usize) {
        let context = self.significance[usize::from(self.neighbors[y + 1][x + 1])];
        let bit = has(self.block.planes[self.plane][y], x);
        self.encoder.encode(&mut self.contexts[usize::from(context)], bit);
        if bit {
            self.code_sign(x, y);
        }
    }

    /// Of a coefficient that has just become significant.
    fn code_sign(&mut self, x: usize, y: usize) {
        let (signs, is_negative) = (&mut self.signs, has(self.block.negative[y], x));
        let (context, inverted) =
            contexts::sign(signs[y + 1][x] + signs[y + 1][x + 2], signs[y][x + 1] + signs[y + 2][x + 1]);
        self.encoder.encode(&mut self.contexts[context], is_negative != inverted);
        signs[y + 1][x + 1] = if is_negative { -1 } else { 1 };
        let own = 1 << x;
        self.significant[y] |= own;
        for (down, bits) in NEIGHBOR_BITS.iter().enumerate() {
            self.near[y + down] |= own << 1 | own | own >> 1;
            self.neighbors[y + down][x..x + 3].iter_mut().zip(bits).for_each(|(neighbors, bit)| *neighbors |= bit);
        }
        self.gain += self.block.gain(x, y, self.plane);
    }
}

#[inline(always)]
fn has(row: u64, x: usize) -> bool {
    row >> x & 1 != 0
}

/// The columns that are set in any of the rows.
#[inline(always)]
fn any(rows: &Range<usize>, row: impl Fn(usize) -> u64) -> u64 {
    rows.clone().fold(0, |all, y| all | row(y))
}
