//! A Group 4 (ITU-T T.6) encoder for packed rows, as TIFF and PDF store them.

use fax::maps::{black, white};
use fearless_simd::dispatch;

use super::bit_writer::BitWriter;

const PASS: (u64, u32) = (1, 4);
const HORIZONTAL: (u64, u32) = (1, 3);
/// From three pixels left of the change above to three right of it.
const VERTICAL: [(u8, u8); 7] = [(2, 7), (2, 6), (2, 3), (1, 1), (3, 3), (3, 6), (3, 7)];
const END_OF_BLOCK: (u64, u32) = (0x00_1001, 24);
/// The longest run that has a code of its own.
const LONGEST_MAKE_UP: u32 = 2560;
/// A row's changes end in this many of its width, so that looking ahead needs no test.
const SENTINELS: usize = 3;

pub(crate) struct Group4 {
    width: u32,
    /// The columns at which the colour changes, first to black.
    above: Vec<u32>,
    changes: Vec<u32>,
    out: BitWriter,
}

impl Group4 {
    pub(crate) fn new(width: u32) -> Self {
        Self { width, above: vec![width; SENTINELS], changes: Vec::new(), out: BitWriter::default() }
    }

    /// A one is black.
    pub(crate) fn push(&mut self, row: &[u8]) {
        // No vectors are used, but the better instruction sets also shift and count bits faster.
        dispatch!(crate::simd::level(), _ => {
            self.find_changes(row);
            self.code_changes();
        });
        std::mem::swap(&mut self.above, &mut self.changes);
    }

    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.out.reserve(3);
        self.out.put(END_OF_BLOCK.0, END_OF_BLOCK.1);
        self.out.finish(false)
    }

    #[inline(always)]
    fn find_changes(&mut self, row: &[u8]) {
        let Self { width, changes, .. } = self;
        changes.clear();
        let ((words, rest), mut before) = (row.as_chunks::<8>(), 0);
        let last = std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0));
        // The fold is vectorised, and many rows are blank.
        let is_blank = row.iter().fold(0, |any, byte| any | byte) == 0;
        for index in 0..if is_blank { 0 } else { words.len() + 1 } {
            let word = u64::from_be_bytes(*words.get(index).unwrap_or(&last));
            let mut edges = word ^ (word >> 1 | before << 63);
            while edges != 0 {
                changes.push(64 * index as u32 + edges.leading_zeros());
                edges &= u64::MAX >> 1 >> edges.leading_zeros();
            }
            before = word;
        }
        while changes.pop_if(|change| *change >= *width).is_some() {}
        changes.extend([*width; SENTINELS]);
    }

    /// The names are the standard's: `a0` is where the row is coded to, and `b1` the next like change above.
    #[inline(always)]
    fn code_changes(&mut self) {
        let Self { width, above, changes, out } = self;
        out.reserve(4 * changes.len() + above.len() + *width as usize / 1024);
        // Both indices have the parity of the colour at `a0`.
        let (mut a0, mut a, mut b) = (0, 0, 0);
        loop {
            let (a1, b1, b2) = (changes[a], above[b], above[b + 1]);
            if b2 < a1 {
                out.put(PASS.0, PASS.1);
                a0 = b2;
            } else if let Some(&(code, bits)) = VERTICAL.get((a1 + 3).wrapping_sub(b1) as usize) {
                out.put(code.into(), bits.into());
                (a0, a, b) = (a1, a + 1, b.abs_diff(1));
            } else {
                out.put(HORIZONTAL.0, HORIZONTAL.1);
                put_run(out, a1 - a0, a % 2 == 1);
                put_run(out, changes[a + 1] - a1, a % 2 == 0);
                (a0, a) = (changes[a + 1], a + 2);
            }
            if a0 >= *width {
                return;
            }
            while above[b] <= a0 {
                b += 2;
            }
        }
    }
}

#[inline(always)]
fn put_run(out: &mut BitWriter, mut length: u32, is_black: bool) {
    let codes = if is_black { &black::ENTRIES } else { &white::ENTRIES };
    let mut put = |index: u32| out.put(codes[index as usize].1.data.into(), codes[index as usize].1.len.into());
    while length >= 64 {
        let make_up = length.min(LONGEST_MAKE_UP) / 64;
        put(63 + make_up);
        length -= 64 * make_up;
    }
    put(length);
}

#[cfg(test)]
mod tests {
    use fax::{Color, VecWriter};

    use super::*;
    use crate::geometry::Size;
    use crate::raster::Bitmap;

    #[test]
    fn rows_get_the_bits_that_another_encoder_gives_them() {
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let width = [rng.u32(1..20), 64, 128, rng.u32(1..400), rng.u32(2500..8000)][rng.usize(..5)];
            let (mut page, longest) = (Bitmap::new(Size::new(width, 12)), [2, 6, 90, 6000][rng.usize(..4)]);
            let (mut ours, mut theirs) = (Group4::new(width), fax::encoder::Encoder::new(VecWriter::new()));
            for y in 0..page.height() {
                let (mut is_black, mut left) = (rng.bool(), 0);
                for x in 0..width {
                    if left == 0 {
                        (is_black, left) = (!is_black, rng.u32(1..=longest));
                    }
                    page.set(x, y, is_black);
                    left -= 1;
                }
                ours.push(page.row(y));
                let colors = (0..width).map(|x| if page.get(x, y) { Color::Black } else { Color::White });
                let Ok(()) = theirs.encode_line(colors, width);
            }
            let Ok(theirs) = theirs.finish();
            assert!(ours.finish() == theirs.finish(), "seed {seed}");
        }
    }
}
