//! The symbols of a block, and a count of them.

pub(super) const END_OF_BLOCK: usize = 256;
/// Literals, the end of the block, and lengths.
pub(super) const SYMBOLS: usize = 286;
pub(super) const DISTANCES: usize = 30;
pub(super) const SHORTEST: usize = 3;
pub(super) const LONGEST: usize = 258;
pub(super) const FARTHEST: usize = 32_768;

/// A symbol for a range of numbers, and the bits that pick one from it.
pub(super) struct Ranged {
    pub(super) symbol: usize,
    pub(super) extra: u32,
    pub(super) extra_bits: u32,
}

impl Ranged {
    /// The ranges double in size after every `1 << precision` of them.
    #[inline(always)]
    fn new(first: usize, offset: usize, precision: u32) -> Self {
        let extra_bits = (offset | 1 << precision).ilog2() - precision;
        let symbol = first + ((extra_bits as usize) << precision) + (offset >> extra_bits);
        Self { symbol, extra: offset as u32 & ((1 << extra_bits) - 1), extra_bits }
    }

    #[inline(always)]
    pub(super) fn length(length: usize) -> Self {
        match length {
            LONGEST => Self { symbol: SYMBOLS - 1, extra: 0, extra_bits: 0 },
            _ => Self::new(END_OF_BLOCK + 1, length - SHORTEST, 2),
        }
    }

    #[inline(always)]
    pub(super) fn distance(distance: usize) -> Self {
        Self::new(0, distance - 1, 1)
    }
}

/// Cuts a repeat into lengths that have a symbol.
#[inline(always)]
pub(super) fn for_each_piece(mut length: usize, mut piece: impl FnMut(usize)) {
    while length >= LONGEST + SHORTEST {
        piece(LONGEST);
        length -= LONGEST;
    }
    if length > LONGEST {
        piece(length - SHORTEST);
        length = SHORTEST;
    }
    piece(length);
}

/// How often each symbol is to be written.
pub(super) struct Census {
    pub(super) symbols: [u32; SYMBOLS],
    pub(super) distances: [u32; DISTANCES],
}

impl Census {
    pub(super) fn new() -> Self {
        let mut symbols = [0; SYMBOLS];
        symbols[END_OF_BLOCK] = 1;
        Self { symbols, distances: [0; DISTANCES] }
    }

    /// Counts each byte `weight` times.
    #[inline(always)]
    pub(super) fn literals(&mut self, bytes: &[u8], weight: u32) {
        bytes.iter().for_each(|&byte| self.symbols[usize::from(byte)] += weight);
    }

    #[inline(always)]
    pub(super) fn repeat(&mut self, length: usize, distance: usize, weight: u32) {
        let distance = Ranged::distance(distance).symbol;
        for_each_piece(length, |length| {
            self.symbols[Ranged::length(length).symbol] += weight;
            self.distances[distance] += weight;
        });
    }
}
