//! How blocks become range-coded symbols, written once for both directions. This is the format:
//! any change here needs a new version.

use super::LEAST_MATCH;
use crate::entropy::range::{Adaptive, Decoder, Encoder, Predictor, Uniform};
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Block {
    /// This many bytes follow.
    Literals(usize),
    Match(Match),
    EndOfFrame,
    EndOfStream,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Match {
    pub(super) offset: usize,
    pub(super) length: usize,
}

/// Takes the symbol to write, which a decoder ignores, and returns the one read or written.
pub(super) trait Coder {
    fn code(&mut self, predictor: &mut impl Predictor, symbol: usize) -> Result<usize>;
}

impl Coder for Encoder {
    #[inline]
    fn code(&mut self, predictor: &mut impl Predictor, symbol: usize) -> Result<usize> {
        self.encode(predictor, symbol).map(|()| symbol)
    }
}

impl Coder for Decoder<'_> {
    #[inline(always)]
    fn code(&mut self, predictor: &mut impl Predictor, _: usize) -> Result<usize> {
        self.decode(predictor)
    }
}

// The block types.
const LITERALS: usize = 0;
const MATCH: usize = 1;
const REPEAT: usize = 2;
const END_OF_FRAME: usize = 3;
const END_OF_STREAM: usize = 4;

const LOW_OFFSETS: usize = 8;

/// Groups the bytes by what tends to follow them in text.
const CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'a' | b'e' | b'i' | b'o' | b'u' => 1,
            b'a'..=b'z' => 2,
            b'!'..=b'~' => 3,
            0x80..=0xBF => 4,
            0xC0..=0xFF => 5,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

#[derive(Clone, Debug)]
pub(super) struct Model {
    /// After any other block, and after literals.
    block_type: [Adaptive; 2],
    run_length: Adaptive,
    /// By the class of the byte before.
    literal: [Adaptive; 6],
    offset_high: Adaptive,
    offset_low: Adaptive,
    match_length: Adaptive,
    after_literals: bool,
    pub(super) last_offset: usize,
}

impl Model {
    /// The first guesses favour text and short lengths, which matters for small inputs only.
    pub(super) fn new() -> Self {
        let falling = || Adaptive::with_counts((0..76).map(|slot| 1 + (64 >> (slot / 2).min(7))).collect());
        let letters = (0..=u8::MAX).map(|byte| match byte {
            b' ' | b'a'..=b'z' => 16,
            b'\n' | b'!'..=b'~' => 4,
            _ => 1,
        });
        Self {
            block_type: [Adaptive::with_counts(vec![16, 16, 1, 1, 1]), Adaptive::with_counts(vec![1, 32, 2, 1, 1])],
            run_length: falling(),
            literal: std::array::from_fn(|_| Adaptive::with_counts(letters.clone().collect())),
            offset_high: Adaptive::with_counts((0..72).map(|slot| if slot < 32 { 8 } else { 1 }).collect()),
            offset_low: Adaptive::with_counts(vec![64; LOW_OFFSETS]),
            match_length: falling(),
            after_literals: false,
            last_offset: 1,
        }
    }

    /// Codes a block, apart from the bytes of its literals.
    #[inline(always)]
    pub(super) fn code_block(&mut self, coder: &mut impl Coder, block: Block) -> Result<Block> {
        let (block_type, length, distance) = match block {
            Block::Literals(count) => (LITERALS, count - 1, 0),
            Block::Match(Match { offset, length }) => {
                (if offset == self.last_offset { REPEAT } else { MATCH }, length - LEAST_MATCH, offset - 1)
            }
            Block::EndOfFrame => (END_OF_FRAME, 0, 0),
            Block::EndOfStream => (END_OF_STREAM, 0, 0),
        };
        let block_type = coder.code(&mut self.block_type[usize::from(self.after_literals)], block_type)?;
        self.after_literals = block_type == LITERALS;
        match block_type {
            LITERALS => return Ok(Block::Literals(1 + code_number(coder, &mut self.run_length, length)?)),
            END_OF_FRAME => return Ok(Block::EndOfFrame),
            END_OF_STREAM => return Ok(Block::EndOfStream),
            MATCH => {
                let high = code_number(coder, &mut self.offset_high, distance / LOW_OFFSETS)?;
                self.last_offset = 1 + high * LOW_OFFSETS + coder.code(&mut self.offset_low, distance % LOW_OFFSETS)?;
            }
            _ => {}
        }
        let length = LEAST_MATCH + code_number(coder, &mut self.match_length, length)?;
        Ok(Block::Match(Match { offset: self.last_offset, length }))
    }

    #[inline(always)]
    pub(super) fn code_literal(&mut self, coder: &mut impl Coder, before: &[u8], byte: u8) -> Result<u8> {
        let class = CLASSES[usize::from(before.last().copied().unwrap_or(0))];
        coder.code(&mut self.literal[usize::from(class)], byte.into()).map(|symbol| symbol as u8)
    }
}

/// Codes a slot, which gives a number's length and its top three bits, and then its other bits as they are.
#[inline(always)]
fn code_number(coder: &mut impl Coder, slots: &mut Adaptive, number: usize) -> Result<usize> {
    let plain_bits = (number | 4).ilog2() as usize - 2;
    let slot = coder.code(slots, 4 * plain_bits + (number >> plain_bits))?;
    let mut plain_bits = (slot / 4).saturating_sub(1);
    let mut value = slot - 4 * plain_bits;
    while plain_bits > 0 {
        let bits = plain_bits.min(12);
        plain_bits -= bits;
        value = value << bits | coder.code(&mut Uniform::new(1 << bits)?, (number >> plain_bits) % (1 << bits))?;
    }
    Ok(value)
}
