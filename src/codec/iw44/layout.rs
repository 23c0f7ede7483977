//! Where coefficients lie, and the steps by which they are refined.
//!
//! A block of 32 by 32 pixels has 1024 coefficients, in 64 buckets of 16, in 10 bands. Blocks and
//! rows count from the bottom.

use crate::geometry::Size;

pub(super) const BLOCK_SIDE: usize = 32;
pub(super) const BANDS: usize = 10;

/// The coefficients of one bucket.
pub(super) type Bucket = [i16; 16];

/// The buckets that each block has in `band`.
pub(super) const fn buckets_in(band: usize) -> usize {
    match band {
        0..=3 => 1,
        4..=6 => 4,
        _ => 16,
    }
}

/// The number of blocks across and up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub(super) columns: usize,
    pub(super) rows: usize,
}

impl Grid {
    pub(super) fn of(size: Size) -> Self {
        let blocks = size.reduced(BLOCK_SIDE as u32);
        Self { columns: blocks.width as usize, rows: blocks.height as usize }
    }

    pub(super) fn blocks(self) -> usize {
        self.columns * self.rows
    }
}

/// Which samples of a scale a subband holds: those of even or odd columns, in even or odd rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// The next coarser scale. It is a subband only at the coarsest.
    Even,
    OddColumns,
    OddRows,
    OddBoth,
}

/// The coefficients of one scale and phase. Band 0 holds seven subbands, every other band one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Subband {
    pub(super) band: usize,
    /// The index of its first coefficient among a block's in that band.
    pub(super) first: usize,
    /// Each block has a square of this many coefficients a side.
    pub(super) side: usize,
}

impl Subband {
    pub(super) const COARSEST_SCALE: usize = 16;

    pub(super) fn new(scale: usize, phase: Phase) -> Self {
        let (side, phase) = (Self::COARSEST_SCALE / scale, phase as usize);
        match side {
            1 | 2 => Self { band: 0, first: phase * side * side, side },
            _ => Self { band: 3 * (side.ilog2() as usize - 2) + phase, first: 0, side },
        }
    }

    /// The column and row, in the block's square, of the subband's coefficient number `index`.
    #[inline(always)]
    pub(super) fn position(self, index: usize) -> (usize, usize) {
        let (column, row) = POSITIONS[index % 256];
        let shift = 4 - self.side.trailing_zeros();
        (usize::from(column) >> shift, usize::from(row) >> shift)
    }

    /// The inverse of [`position`](Self::position), counted from the start of the block's band.
    #[cfg(feature = "edit")]
    pub(super) fn index(self, column: usize, row: usize) -> u8 {
        const SPREAD: [u8; 16] = [0, 64, 16, 80, 4, 68, 20, 84, 1, 65, 17, 81, 5, 69, 21, 85];
        let shift = 4 - self.side.trailing_zeros();
        self.first as u8 + SPREAD[column << shift] + 2 * SPREAD[row << shift]
    }
}

/// The scale and phase of the coefficient at `index` in any bucket of `band`.
#[cfg(feature = "edit")]
pub(super) fn locate(band: usize, index: usize) -> (usize, Phase) {
    const PHASES: [Phase; 4] = [Phase::Even, Phase::OddColumns, Phase::OddRows, Phase::OddBoth];
    match (band, index) {
        (0, 0..4) => (16, PHASES[index]),
        (0, _) => (8, PHASES[index / 4]),
        _ => (4 >> ((band - 1) / 3), PHASES[(band - 1) % 3 + 1]),
    }
}

/// An index's bits go in turn to the column and the row, its lowest to their highest.
static POSITIONS: [(u8, u8); 256] = {
    const fn gather(bits: u8) -> u8 {
        (bits & 1) << 3 | (bits & 4) | (bits & 16) >> 3 | (bits & 64) >> 6
    }
    let mut positions = [(0, 0); 256];
    let mut index = 0;
    while index < 256 {
        positions[index] = (gather(index as u8), gather(index as u8 >> 1));
        index += 1;
    }
    positions
};

/// The step of each coefficient of a bucket in one slice.
#[derive(Clone, Copy, Debug)]
pub(super) struct Steps {
    /// 0 where the slice leaves the coefficient alone.
    pub(super) sizes: Bucket,
    /// A bit for each coefficient whose step is not 0.
    pub(super) live: u16,
}

impl Steps {
    /// The steps in a component's slice number `slice`, which codes band `slice % BANDS`.
    pub(super) fn of_slice(slice: usize) -> Self {
        let sizes: Bucket = std::array::from_fn(|index| {
            let exponent = first_exponent(slice % BANDS, index).checked_sub(slice / BANDS);
            exponent.filter(|&exponent| exponent < 15).map_or(0, |exponent| 1 << exponent)
        });
        let live = sizes.iter().rev().fold(0, |live, &size| live << 1 | u16::from(size != 0));
        Self { sizes, live }
    }
}

/// The binary logarithm of a coefficient's first step.
fn first_exponent(band: usize, index: usize) -> usize {
    const BAND_0: [u8; 16] = [14, 15, 15, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 17, 17, 17];
    const OTHER_BANDS: [u8; 9] = [17, 17, 18, 18, 18, 19, 18, 18, 19];
    usize::from(if band == 0 { BAND_0[index] } else { OTHER_BANDS[band - 1] })
}

/// The positions of the ones in `bits`, from the lowest.
#[inline(always)]
pub(super) fn ones(bits: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut bits = bits.into();
    std::iter::from_fn(move || {
        let lowest = std::num::NonZero::new(bits)?.trailing_zeros();
        bits &= bits - 1;
        Some(lowest as usize)
    })
}
