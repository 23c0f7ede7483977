//! The pixels of one bitmap, each coded in the context of its neighbours.

use fearless_simd::dispatch;

use super::shape::{Bits, stride};
use super::template::{Direct, Reference, Template};
use crate::entropy::zp::{Coder, Estimate};
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::limits::Budget;

/// Below a word with more edges than this, as in a halftone, branches cost more than they save.
const BUSY_EDGES: u32 = 12;

/// What has been learnt about pixels.
#[derive(Clone, Debug)]
pub(super) struct Pixels {
    direct: [Estimate; Direct::CONTEXTS],
    refined: [Estimate; Reference::CONTEXTS],
}

impl Pixels {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self { direct: [Estimate::INITIAL; _], refined: [Estimate::INITIAL; _] })
    }

    /// Codes a bitmap of the size of `given`, whose words a reader ignores, into `words`.
    pub(super) fn code(
        &mut self,
        coder: &mut impl Coder,
        given: Bits<'_>,
        reference: Option<Reference<'_>>,
        words: &mut [u64],
        budget: &Budget,
    ) -> Result<()> {
        // No vectors are used, but the better instruction sets also shift and count bits faster.
        let level = crate::simd::level();
        match reference {
            _ if words.is_empty() => Ok(()),
            None => dispatch!(level, _simd => code_bitmap(coder, &mut self.direct, Direct, given, words, budget)),
            Some(old) => dispatch!(level, _simd => code_bitmap(coder, &mut self.refined, old, given, words, budget)),
        }
    }
}

/// Fails if a reader has run out of data.
#[inline(always)]
pub(super) fn check_supply(coder: &impl Coder) -> Result<()> {
    if coder.is_exhausted() { Err(Error::damaged("the data is truncated or corrupt")) } else { Ok(()) }
}

#[inline(always)]
fn code_bitmap<C: Coder, T: Template<ROWS>, const ROWS: usize>(
    coder: &mut C,
    contexts: &mut [Estimate],
    template: T,
    given: Bits<'_>,
    words: &mut [u64],
    budget: &Budget,
) -> Result<()> {
    let (width, stride) = (given.size.width, stride(given.size.width));
    coder.hot(
        #[inline(always)]
        |coder| {
            for y in 0..given.size.height {
                let (done, rest) = words.split_at_mut(y as usize * stride);
                let neighbors = template.neighbors(Bits { size: Size::new(width, y), words: done }, y as i32);
                let (mut history, mut last) = (T::first_history(&neighbors), 0);
                for (index, word) in rest[..stride].iter_mut().enumerate() {
                    let wanted = if C::WRITES { given.words[y as usize * stride + index] } else { 0 };
                    let count = (width - 64 * index as u32).min(64);
                    let mut scan =
                        Scan { ahead: T::ahead(&neighbors, index), wanted, history, last, coded: 0, left: count };
                    scan.code_word::<T, C>(coder, contexts);
                    (*word, history, last) = (scan.coded << (64 - count), scan.history, scan.last);
                }
                if y % 8 == 7 {
                    budget.poll()?;
                    check_supply(coder)?;
                }
            }
            Ok(())
        },
    )
}

/// The registers that move along one word of a row.
struct Scan<const ROWS: usize> {
    ahead: [u64; ROWS],
    /// The pixels that a writer has yet to code, from the top bit on.
    wanted: u64,
    /// What is known of the next context, but for the `last` pixel. That is kept apart, since all else can be worked
    /// out while it is still being decoded.
    history: usize,
    last: usize,
    /// The pixels so far, the latest in the lowest bit.
    coded: u64,
    /// How many are still to come.
    left: u32,
}

impl<const ROWS: usize> Scan<ROWS> {
    #[inline(always)]
    fn code_word<T: Template<ROWS>, C: Coder>(&mut self, coder: &mut C, contexts: &mut [Estimate]) {
        if !C::WRITES && (self.ahead[0] ^ self.ahead[0] >> 1).count_ones() > BUSY_EDGES {
            while self.left > 0 {
                self.pixel::<T>(
                    contexts,
                    #[inline(always)]
                    |estimate, ink| coder.code_unpredictable(estimate, ink),
                );
            }
            return;
        }
        while self.left > 0 {
            let is_uniform = (T::context(self.history, &self.ahead) + self.last + 1) & (T::CONTEXTS - 2) == 0;
            if is_uniform && self.run::<T, C>(coder, contexts) {
                return;
            }
            self.pixel::<T>(
                contexts,
                #[inline(always)]
                |estimate, ink| coder.code(estimate, ink),
            );
        }
    }

    #[inline(always)]
    fn pixel<T: Template<ROWS>>(&mut self, contexts: &mut [Estimate], code: impl FnOnce(&mut Estimate, bool) -> bool) {
        let context = T::context(self.history, &self.ahead);
        let ink = code(&mut contexts.as_chunks_mut::<2>().0[context / 2][self.last], self.wanted >> 63 != 0);
        (self.history, self.last) = (T::next_history(context + self.last, false), ink.into());
        self.coded = self.coded << 1 | u64::from(ink);
        self.advance(1);
    }

    /// Where all neighbours have one colour, the context stays the same, and so does the estimate
    /// until the coder renormalises. Takes such pixels in one step, and says if they end the word.
    #[inline(always)]
    fn run<T: Template<ROWS>, C: Coder>(&mut self, coder: &mut C, contexts: &[Estimate]) -> bool {
        let color = (self.last as u64).wrapping_neg();
        let estimate = contexts[color as usize & (T::CONTEXTS - 1)];
        if estimate.likely() != (color != 0) {
            return false;
        }
        let own = if C::WRITES { self.wanted ^ color } else { 0 };
        let others = self.ahead.iter().fold(own, |others, bits| others | bits ^ color);
        let count = coder.likely_run(estimate, others.leading_zeros().min(self.left));
        self.coded = (self.coded ^ color).unbounded_shl(count) ^ color;
        self.advance(count);
        self.left == 0
    }

    #[inline(always)]
    fn advance(&mut self, count: u32) {
        for bits in &mut self.ahead {
            *bits = bits.wrapping_shl(count);
        }
        self.wanted = self.wanted.wrapping_shl(count);
        self.left -= count;
    }
}
