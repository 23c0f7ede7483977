//! Ordered dithering for screens of few colours.

use std::ffi::c_int;

/// The distance between the levels of the 6 by 6 by 6 cube.
pub(super) const CUBE_STEP: u8 = 51;
/// Where red, green and blue start in the matrix, so that they do not all change at one pixel.
const PHASES: [[usize; 2]; 3] = [[0, 0], [5, 11], [11, 5]];

#[derive(Clone, Copy)]
pub(super) enum Dither {
    Cube,
    FiveBits,
}

/// The nearest of the cube's levels, from 0 to 5.
pub(super) fn cube_level(value: u8) -> u8 {
    value.saturating_add(CUBE_STEP / 2) / CUBE_STEP
}

/// Bayer's matrix of 16 by 16: the order in which pixels change.
fn rank(x: usize, y: usize) -> i32 {
    (0..4).fold(0, |rank, bit| rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1) as i32
}

impl Dither {
    pub(super) fn for_depth(bits: c_int) -> Option<Self> {
        match bits {
            8..15 => Some(Self::Cube),
            15..24 => Some(Self::FiveBits),
            _ => None,
        }
    }

    /// `left` and `y` place the row on its page, counting from the bottom, so that tiles continue each other.
    pub(super) fn apply(self, row: &mut [[u8; 3]], left: usize, y: usize) {
        let step = match self {
            Self::Cube => CUBE_STEP.into(),
            Self::FiveBits => 8,
        };
        let nudge = |x: usize, [right, up]: [usize; 2]| ((255 - 2 * rank(left + x + right, y + up)) * step / 512) as i8;
        let nudges: [[i8; 3]; 16] = std::array::from_fn(|x| PHASES.map(|phase| nudge(x, phase)));
        for (value, &nudge) in row.as_flattened_mut().iter_mut().zip(nudges.as_flattened().iter().cycle()) {
            let nudged = value.saturating_add_signed(nudge);
            *value = match self {
                Self::Cube => cube_level(nudged) * CUBE_STEP,
                Self::FiveBits => nudged.checked_add(4).map_or(255, |rounded| rounded & !7 | 3),
            };
        }
    }
}
