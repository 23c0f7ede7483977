//! The tables that the standard suggests in its annex K: first for brightness, then for hue.

/// Quantisation steps at quality 50, in zigzag order.
pub(super) const STEPS: [[u8; 64]; 2] = [
    [
        16, 11, 12, 14, 12, 10, 16, 14, 13, 14, 18, 17, 16, 19, 24, 40, 26, 24, 22, 22, 24, 49, 35, 37, 29, 40, 58, 51,
        61, 60, 57, 51, 56, 55, 64, 72, 92, 78, 64, 68, 87, 69, 55, 56, 80, 109, 81, 87, 95, 98, 103, 104, 103, 62, 77,
        113, 121, 112, 100, 120, 92, 101, 103, 99,
    ],
    {
        let mut steps = [99; 64];
        steps.split_at_mut(15).0.copy_from_slice(&[17, 18, 18, 24, 21, 24, 47, 26, 26, 47, 99, 66, 56, 66, 99]);
        steps
    },
];

pub(super) static DC_CODES: [Codes; 2] = [
    Codes::new([0, 1, 5, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0], &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]),
    Codes::new([0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0], &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]),
];

pub(super) static AC_CODES: [Codes; 2] = [
    Codes::new(
        [0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125],
        &[
            1, 2, 3, 0, 4, 17, 5, 18, 33, 49, 65, 6, 19, 81, 97, 7, 34, 113, 20, 50, 129, 145, 161, 8, 35, 66, 177,
            193, 21, 82, 209, 240, 36, 51, 98, 114, 130,
        ],
    ),
    Codes::new(
        [0, 2, 1, 2, 4, 4, 3, 4, 7, 5, 4, 4, 0, 1, 2, 119],
        &[
            0, 1, 2, 3, 17, 4, 5, 33, 49, 6, 18, 65, 81, 7, 97, 113, 19, 34, 50, 129, 8, 20, 66, 145, 161, 177, 193, 9,
            35, 51, 82, 240, 21, 98, 114, 209, 10, 22, 36, 52, 225, 37, 241,
        ],
    ),
];

/// A symbol's low four bits are the number of bits in a value, and its high four the zeros before it.
pub(super) struct Codes {
    /// How many codes have each length, from 1.
    pub(super) counts: [u8; 16],
    order: [u8; 162],
    /// For each symbol, its code and that code's length.
    pub(super) of: [(u16, u16); 256],
}

impl Codes {
    /// After the `commonest` symbols come, as far as there are codes, the others of 1 to 10 bits in ascending order.
    const fn new(counts: [u8; 16], commonest: &[u8]) -> Self {
        let mut codes = Self { counts, order: [0; 162], of: [(0, 0); 256] };
        let (mut index, mut code, mut length, mut other) = (0, 0_u32, 1, 0);
        while length <= 16 {
            let end = index + counts[length - 1] as usize;
            while index < end {
                while index >= commonest.len() && (codes.of[other].1 != 0 || other % 16 == 0 || other % 16 > 10) {
                    other += 1;
                }
                let symbol = if index < commonest.len() { commonest[index] } else { other as u8 };
                (codes.order[index], codes.of[symbol as usize]) = (symbol, (code as u16, length as u16));
                (index, code) = (index + 1, code + 1);
            }
            (code, length) = (code << 1, length + 1);
        }
        codes
    }

    /// In the order of their codes.
    pub(super) fn symbols(&self) -> &[u8] {
        &self.order[..self.counts.iter().map(|&count| usize::from(count)).sum()]
    }
}
