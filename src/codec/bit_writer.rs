//! Codes of any length, with the first bit highest.

#[derive(Default)]
pub(crate) struct BitWriter {
    bytes: Vec<u8>,
    /// The whole bytes that are written. Those after them are room.
    length: usize,
    /// The latest bits, of which the lowest `pending` do not fill a byte yet.
    latest: u64,
    pending: u32,
}

impl BitWriter {
    /// Makes room for this many more bytes.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, bytes: usize) {
        let needed = self.length + bytes + size_of::<u64>();
        if self.bytes.len() < needed {
            self.bytes.resize(needed.max(2 * self.bytes.len()), 0);
        }
    }

    /// From 1 to 56 bits, for which there is room. It always stores a whole word, which spares a branch.
    #[inline(always)]
    pub(crate) fn put(&mut self, code: u64, bits: u32) {
        self.latest = self.latest << bits | code;
        let count = self.pending + bits;
        self.bytes[self.length..self.length + 8].copy_from_slice(&(self.latest << (64 - count)).to_be_bytes());
        (self.length, self.pending) = (self.length + count as usize / 8, count % 8);
    }

    /// Fills up the last byte with ones or zeros.
    pub(crate) fn finish(mut self, with_ones: bool) -> Vec<u8> {
        self.reserve(1);
        self.put(if with_ones { 0x7F } else { 0 }, 7);
        self.bytes.truncate(self.length);
        self.bytes
    }
}
