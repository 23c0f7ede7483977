//! The optional count that ends a range-coded stream.

/// How many low bytes of the symbol count end the stream, little-endian.
///
/// The decoder stops when it has used all the data and its count agrees. So the terminator has to
/// tell apart only the symbols that fit in the last byte, and the length that is enough depends on
/// the highest frequency that a predictor gives. [`Encoder::finish`](super::Encoder::finish) fails
/// if it was too short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Terminator {
    /// For streams that hold their own count or end symbol. Otherwise enough only if no frequency
    /// exceeds 16 of 4,096, as with uniform bytes.
    None,
    /// Enough if no frequency exceeds 4,008 of 4,096.
    OneByte,
    /// Enough unless a symbol is certain, with a frequency of 4,096.
    TwoBytes,
    /// Enough for 16 million certain symbols at the end.
    ThreeBytes,
    /// Enough for 4 billion certain symbols at the end.
    FourBytes,
}

impl Terminator {
    pub(super) fn length(self) -> usize {
        self as usize
    }

    /// The part of `count` that it holds.
    pub(super) fn low_part(self, count: u64) -> u64 {
        count & ((1 << (8 * self.length())) - 1)
    }
}
