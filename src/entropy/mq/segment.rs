//! A terminated segment, and how much of it a decoder needs to reach each mark.

use std::ops::Range;

use super::bits_after;

/// How to count the bytes that a decoder needs to reach a [mark](super::Encoder::mark).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LengthMethod {
    /// The bytes out at the mark, and 3 or 4 more for the encoder's register.
    Lazy,
    /// The same, but 3 in some of the cases where [`Lazy`](Self::Lazy) adds 4.
    LazyGood,
    /// The shortest prefix that is enough, not counting back past the bytes out at the mark.
    NearOptimal,
}

/// Where a terminated segment lies in the encoder's buffer, and the lengths for its marks.
///
/// ```
/// use djvukit::entropy::mq::{Context, Decoder, Encoder, LengthMethod, Termination};
///
/// let (mut encoder, mut context) = (Encoder::new(), Context::new());
/// encoder.encode_run(&mut context, true, 100);
/// encoder.mark();
/// (0..500).for_each(|index| encoder.encode(&mut context, index % 3 == 0));
/// let segment = encoder.terminate(Termination::Full);
/// let bytes = encoder.finish();
///
/// let enough = segment.lengths(LengthMethod::NearOptimal)[0];
/// assert!(enough < 5);
/// assert_eq!(Decoder::new(&bytes[..enough]).decode_run(&mut Context::new(), true, 100), 100);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Segment {
    range: Range<usize>,
    lengths: [Vec<usize>; 3],
}

impl Segment {
    pub(super) fn new(start: usize, bytes: &[u8], marks: &[Mark]) -> Self {
        let lengths = [LengthMethod::Lazy, LengthMethod::LazyGood, LengthMethod::NearOptimal]
            .map(|method| marks.iter().map(|mark| mark.length(method, bytes)).collect());
        Self { range: start..start + bytes.len(), lengths }
    }

    /// The segment's place in the bytes that [`Encoder::finish`](super::Encoder::finish) returns.
    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }

    /// For each mark, how many of the segment's bytes decode everything before it.
    pub fn lengths(&self, method: LengthMethod) -> &[usize] {
        &self.lengths[method as usize]
    }
}

/// The encoder's registers at some point in a segment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    /// The segment's bytes so far, `last` included.
    pub(super) count: usize,
    /// The latest byte, before any later carry. 0 if there is none.
    pub(super) last: u8,
    pub(super) low: u32,
    pub(super) width: u32,
    pub(super) free_bits: u32,
}

impl Mark {
    fn length(&self, method: LengthMethod, bytes: &[u8]) -> usize {
        // At most 22 bits fit in any three bytes, and 23 if the first of them is not stuffed.
        let least_free = match method {
            LengthMethod::NearOptimal => return self.shortest_prefix(bytes),
            LengthMethod::LazyGood if self.last < 0xFE => 4,
            _ => 5,
        };
        bytes.len().min(self.count + if self.free_bits >= least_free { 3 } else { 4 })
    }

    /// The length of the shortest prefix of `bytes` that lies in the interval when continued with ones.
    pub(super) fn shortest_prefix(&self, bytes: &[u8]) -> usize {
        // Values are counted from the bytes before `last`, whose lowest bit is worth 2^27 when the register is full.
        const FRACTION: u32 = 16;
        const LAST_UNIT: u64 = 1 << (27 + FRACTION);
        let scaled = |value: u32| u64::from(value) << (self.free_bits + FRACTION);
        let low = u64::from(self.last) * LAST_UNIT + scaled(self.low);
        let high = low + scaled(self.width);

        let mut length = self.count.saturating_sub(1).min(bytes.len());
        let mut previous = bytes[..length].last().copied().unwrap_or(0);
        let mut unit = if self.count == 0 { LAST_UNIT } else { LAST_UNIT << bits_after(previous) };
        let mut value = 0;
        while length < bytes.len() && !(low < value + unit && value + unit <= high) {
            unit >>= bits_after(previous);
            previous = bytes[length];
            value += u64::from(previous) * unit;
            length += 1;
        }
        length - usize::from(previous == 0xFF)
    }
}
