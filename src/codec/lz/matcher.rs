//! Finding earlier occurrences of the coming bytes, through hash chains.

use super::model::Match;
use super::{LEAST_MATCH, WINDOW};

const HASH_BITS: u32 = 18;
/// How many bytes the chains hash. Shorter matches pay only when near, so only the latest is tried.
const CHAINED_BYTES: usize = 5;
const CHAIN_DEPTH: usize = 24;
/// A match this long ends the search.
const LONG_ENOUGH: usize = 128;

/// Positions count from the start of the stream and wrap. A stale one is harmless, since bytes are compared.
#[derive(Clone)]
pub(super) struct Matcher {
    /// For each hash of 3, 4 and 5 bytes, its latest position.
    latest: Vec<u32>,
    /// For each position in the window, the one before it with the same hash of 5 bytes.
    earlier: Vec<u32>,
    /// The position of the data's first byte.
    origin: u32,
    /// How much of the data is in the tables.
    indexed: usize,
}

/// A match, with an estimate of the half-bits that it saves over literals.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Candidate {
    pub(super) found: Match,
    pub(super) saving: usize,
}

impl Matcher {
    pub(super) fn new() -> Self {
        Self { latest: vec![0; 3 << HASH_BITS], earlier: vec![0; WINDOW], origin: 0, indexed: 0 }
    }

    /// Notes that the data has lost its first `count` bytes.
    pub(super) fn forget(&mut self, count: usize) {
        self.origin = self.origin.wrapping_add(count as u32);
        self.indexed = self.indexed.saturating_sub(count);
    }

    /// The best match for `data[at..]`. It saves 0 if there is none worth coding. `at` must not go back.
    pub(super) fn best(&mut self, data: &[u8], at: usize, last_offset: usize) -> Candidate {
        self.index_up_to(data, at);
        let mut best = Candidate::default();
        let reach = at.min(WINDOW);
        let here = self.origin.wrapping_add(at as u32);
        let consider = |best: &mut Candidate, offset: usize| {
            if (1..=reach).contains(&offset) {
                best.improve(data, at, offset, offset == last_offset);
            }
        };
        consider(&mut best, last_offset);
        let Some([three, four, five]) = slots(data, at) else { return best };
        for slot in [three, four] {
            consider(&mut best, here.wrapping_sub(self.latest[slot]) as usize);
        }
        let (mut position, mut nearer) = (self.latest[five], 0);
        for _ in 0..CHAIN_DEPTH {
            let offset = here.wrapping_sub(position) as usize;
            if offset <= nearer || offset > reach || best.found.length >= LONG_ENOUGH {
                break;
            }
            consider(&mut best, offset);
            (position, nearer) = (self.earlier[position as usize % WINDOW], offset);
        }
        best
    }

    fn index_up_to(&mut self, data: &[u8], end: usize) {
        while self.indexed < end
            && let Some(slots) = slots(data, self.indexed)
        {
            let position = self.origin.wrapping_add(self.indexed as u32);
            self.earlier[position as usize % WINDOW] = self.latest[slots[2]];
            slots.into_iter().for_each(|slot| self.latest[slot] = position);
            self.indexed += 1;
        }
    }
}

impl Candidate {
    /// What a literal is taken to cost, in half-bits.
    const LITERAL_COST: usize = 9;
    /// How much more the next byte's match must save to be worth waiting for.
    pub(super) const PATIENCE: usize = 2;

    #[inline(always)]
    fn improve(&mut self, data: &[u8], at: usize, offset: usize, is_repeat: bool) {
        let (coming, earlier) = (&data[at..], &data[at - offset..]);
        // Later candidates are further away, so only a longer one can be better.
        if coming.get(self.found.length) != earlier.get(self.found.length) {
            return;
        }
        let length = common_prefix(coming, earlier);
        let cost = if is_repeat { 16 } else { 11 + 2 * offset.ilog2() as usize };
        let saving = (Self::LITERAL_COST * length).saturating_sub(cost);
        if length >= LEAST_MATCH && saving > self.saving {
            *self = Self { found: Match { offset, length }, saving };
        }
    }
}

/// Where `latest` holds the bytes at `at`. `None` near the end of the data.
#[inline(always)]
fn slots(data: &[u8], at: usize) -> Option<[usize; 3]> {
    let word = u64::from_le_bytes(*data[at..].first_chunk()?);
    Some([3, 4, CHAINED_BYTES].map(|bytes| {
        let hash = (word << (64 - 8 * bytes)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - HASH_BITS);
        (bytes - 3) << HASH_BITS | hash as usize
    }))
}

#[inline(always)]
fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut length = 0;
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        match u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b) {
            0 => length += 8,
            difference => return length + difference.trailing_zeros() as usize / 8,
        }
    }
    length + a[length..].iter().zip(&b[length..]).take_while(|(a, b)| a == b).count()
}
