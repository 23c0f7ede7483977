//! Deflate (RFC 1951) for the bands of a page, which are mostly runs.
//!
//! A band is one block with codes of its own, and refers to no other. So bands can be compressed on any thread, and
//! then joined. General compressors spend most of their time looking for repeats where a page has none.

mod alphabet;
mod block;
mod huffman;
mod repeats;
mod runs;
#[cfg(test)]
mod tests;

pub(crate) use repeats::compress_repeats;
pub(crate) use runs::compress_runs;

/// What stands before the blocks in a zlib stream (RFC 1950).
pub(crate) const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];

/// The Adler-32 of some bytes, in a form that can be extended by that of the next.
#[derive(Clone, Copy)]
pub(crate) struct Checksum {
    adler: u32,
    length: usize,
}

impl Checksum {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        Self { adler: simd_adler32::adler32(&bytes), length: bytes.len() }
    }

    /// The low half is 1 plus the sum of the bytes, and the high half is the sum of the low half's values.
    pub(crate) fn extend(&mut self, next: Self) {
        const MODULUS: u64 = 65_521;
        let halves = |adler: u32| (u64::from(adler & 0xFFFF), u64::from(adler >> 16));
        let ((low, high), (next_low, next_high)) = (halves(self.adler), halves(next.adler));
        let carried = low + MODULUS - 1;
        let high = (high + next_high + next.length as u64 % MODULUS * carried) % MODULUS;
        self.adler = ((high << 16) | ((carried + next_low) % MODULUS)) as u32;
        self.length = self.length.wrapping_add(next.length);
    }

    /// What ends a zlib stream: a last block, which is empty, and the checksum.
    pub(crate) fn zlib_trailer(self) -> [u8; 6] {
        let [a, b, c, d] = self.adler.to_be_bytes();
        [0x03, 0x00, a, b, c, d]
    }
}
