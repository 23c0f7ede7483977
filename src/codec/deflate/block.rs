//! Writing one block with dynamic codes.

use super::alphabet::{Census, DISTANCES, END_OF_BLOCK, LONGEST, Ranged, SYMBOLS, for_each_piece};
use super::huffman::Codes;

/// Four codes of this length fit one write.
const LONGEST_CODE: u8 = 14;
/// The header, the end of the block, the empty block after it, and the last write's overhang.
const FRAME_BYTES: usize = 600;

/// At most 56 bits, the first lowest.
#[derive(Clone, Copy, Default)]
pub(super) struct Bits {
    value: u64,
    count: u32,
}

impl Bits {
    #[inline(always)]
    fn new(value: impl Into<u64>, count: u32) -> Self {
        Self { value: value.into(), count }
    }

    #[inline(always)]
    fn then(self, next: Self) -> Self {
        Self { value: self.value | next.value << self.count, count: self.count + next.count }
    }
}

impl<const N: usize> Codes<N> {
    #[inline(always)]
    fn of(&self, symbol: usize) -> Bits {
        Bits::new(self.bits[symbol], self.lengths[symbol].into())
    }

    #[inline(always)]
    fn of_ranged(&self, Ranged { symbol, extra, extra_bits }: Ranged) -> Bits {
        self.of(symbol).then(Bits::new(extra, extra_bits))
    }
}

pub(super) struct Block {
    symbols: Codes<SYMBOLS>,
    distances: Codes<DISTANCES>,
}

pub(super) struct BlockWriter<'a> {
    block: &'a Block,
    out: &'a mut [u8],
    position: usize,
    /// Less than a byte.
    pending: Bits,
}

impl Block {
    pub(super) fn new(census: &Census) -> Self {
        Self {
            symbols: Codes::new(&census.symbols, LONGEST_CODE),
            distances: Codes::new(&census.distances, LONGEST_CODE),
        }
    }

    /// What all the literals of a census take.
    pub(super) fn literal_bits(&self, census: &Census) -> usize {
        let literals = census.symbols[..END_OF_BLOCK].iter().zip(self.symbols.lengths);
        literals.map(|(&count, bits)| count as usize * usize::from(bits)).sum()
    }

    #[inline(always)]
    fn four(&self, [a, b, c, d]: [u8; 4]) -> Bits {
        let codes = &self.symbols;
        codes.of(a.into()).then(codes.of(b.into()).then(codes.of(c.into()).then(codes.of(d.into()))))
    }

    /// For a length that has a symbol.
    #[inline(always)]
    pub(super) fn repeat(&self, length: usize, distance: usize) -> Bits {
        self.symbols.of_ranged(Ranged::length(length)).then(self.distances.of_ranged(Ranged::distance(distance)))
    }

    /// The bytes of a block that is not the last, in which `fill` writes `length` bytes as at most so many literals and
    /// repeats. An empty stored block follows, which ends on a whole byte.
    #[inline(always)]
    pub(super) fn write(
        &self,
        (length, literals, repeats): (usize, usize, usize),
        fill: impl FnOnce(&mut BlockWriter<'_>),
    ) -> Vec<u8> {
        let mut bytes = vec![0; FRAME_BYTES + literals * 7 / 4 + 6 * (2 * repeats + length / LONGEST)];
        let (position, pending) = self.write_header(&mut bytes);
        let mut writer = BlockWriter { block: self, out: &mut bytes, position, pending };
        fill(&mut writer);
        writer.put(self.symbols.of(END_OF_BLOCK).then(Bits::new(0_u8, 3)));
        writer.put(Bits::new(0_u8, writer.pending.count.wrapping_neg() % 8));
        writer.put(Bits::new(0xFFFF_0000_u32, 32));
        let end = writer.position;
        bytes.truncate(end);
        bytes
    }

    /// RFC 1951, section 3.2.7.
    fn write_header(&self, out: &mut [u8]) -> (usize, Bits) {
        const ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
        let lengths = abridged(&[&self.symbols.lengths[..], &self.distances.lengths].concat());
        let mut counts = [0; ORDER.len()];
        lengths.iter().for_each(|length| counts[length.symbol] += 1);
        let codes = Codes::new(&counts, 7);

        let mut writer = BlockWriter { block: self, out, position: 0, pending: Bits::default() };
        for (value, count) in [(0b100, 3), (SYMBOLS - 257, 5), (DISTANCES - 1, 5), (ORDER.len() - 4, 4)] {
            writer.put(Bits::new(value as u64, count));
        }
        ORDER.iter().for_each(|&symbol| writer.put(Bits::new(codes.lengths[symbol], 3)));
        lengths.into_iter().for_each(|length| writer.put(codes.of_ranged(length)));
        (writer.position, writer.pending)
    }
}

/// Code lengths, with the symbols that stand for runs of them.
fn abridged(lengths: &[u8]) -> Vec<Ranged> {
    let mut symbols = Vec::with_capacity(lengths.len());
    for run in lengths.chunk_by(|a, b| a == b) {
        let (length, mut left) = (usize::from(run[0]), run.len());
        while left > 0 {
            let (symbol, least, extra_bits) = match (length, left) {
                (0, 11..) => (18, 11, 7),
                (0, 3..) => (17, 3, 3),
                (_, 3..) if left < run.len() => (16, 3, 2),
                _ => (length, 1, 0),
            };
            let extra = (left - least).min((1 << extra_bits) - 1);
            symbols.push(Ranged { symbol, extra: extra as u32, extra_bits });
            left -= least + extra;
        }
    }
    symbols
}

impl BlockWriter<'_> {
    /// Always stores a whole word, which spares a branch.
    #[inline(always)]
    fn put(&mut self, bits: Bits) {
        let Bits { value, count } = self.pending.then(bits);
        self.out[self.position..self.position + 8].copy_from_slice(&value.to_le_bytes());
        self.position += count as usize / 8;
        self.pending = Bits::new(value >> (count & 56), count % 8);
    }

    #[inline(always)]
    pub(super) fn literals(&mut self, bytes: &[u8]) {
        let (fours, rest) = bytes.as_chunks();
        for &four in fours {
            self.put(self.block.four(four));
        }
        for &byte in rest {
            self.put(self.block.symbols.of(byte.into()));
        }
    }

    /// Eight literals after some other bits. On smooth paper they all fit one write.
    #[inline(always)]
    pub(super) fn word_after(&mut self, first: Bits, [a, b, c, d, e, f, g, h]: [u8; 8]) {
        let (second, third) = (self.block.four([a, b, c, d]), self.block.four([e, f, g, h]));
        if first.count + second.count + third.count <= 56 {
            self.put(first.then(second.then(third)));
        } else {
            self.put(first);
            self.put(second);
            self.put(third);
        }
    }

    #[inline(always)]
    pub(super) fn repeat(&mut self, length: usize, distance: usize) {
        let block = self.block;
        for_each_piece(
            length,
            #[inline(always)]
            |length| self.put(block.repeat(length, distance)),
        );
    }
}
