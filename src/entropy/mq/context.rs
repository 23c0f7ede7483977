//! The MQ coder's probability states.

use crate::error::{Error, Result};

/// Table C.2 of T.800: the unlikely symbol's share, the states after a likely and after an
/// unlikely symbol, and whether the latter swaps the two symbols.
#[rustfmt::skip]
const STATES: [(u16, u8, u8, bool); 47] = [
    (0x5601,  1,  1,  true), (0x3401,  2,  6, false), (0x1801,  3,  9, false), (0x0AC1,  4, 12, false),
    (0x0521,  5, 29, false), (0x0221, 38, 33, false), (0x5601,  7,  6,  true), (0x5401,  8, 14, false),
    (0x4801,  9, 14, false), (0x3801, 10, 14, false), (0x3001, 11, 17, false), (0x2401, 12, 18, false),
    (0x1C01, 13, 20, false), (0x1601, 29, 21, false), (0x5601, 15, 14,  true), (0x5401, 16, 14, false),
    (0x5101, 17, 15, false), (0x4801, 18, 16, false), (0x3801, 19, 17, false), (0x3401, 20, 18, false),
    (0x3001, 21, 19, false), (0x2801, 22, 19, false), (0x2401, 23, 20, false), (0x2201, 24, 21, false),
    (0x1C01, 25, 22, false), (0x1801, 26, 23, false), (0x1601, 27, 24, false), (0x1401, 28, 25, false),
    (0x1201, 29, 26, false), (0x1101, 30, 27, false), (0x0AC1, 31, 28, false), (0x09C1, 32, 29, false),
    (0x08A1, 33, 30, false), (0x0521, 34, 31, false), (0x0441, 35, 32, false), (0x02A1, 36, 33, false),
    (0x0221, 37, 34, false), (0x0141, 38, 35, false), (0x0111, 39, 36, false), (0x0085, 40, 37, false),
    (0x0049, 41, 38, false), (0x0025, 42, 39, false), (0x0015, 43, 40, false), (0x0009, 44, 41, false),
    (0x0005, 45, 42, false), (0x0001, 45, 43, false), (0x5601, 46, 46, false),
];

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub(super) share: u16,
    pub(super) after_likely: u8,
    pub(super) after_unlikely: u8,
}

/// Indexed by twice the state plus the likely symbol. Every byte has a row, which saves a bounds check.
static ROWS: [Row; 256] = {
    let mut rows = [Row { share: 1, after_likely: 0, after_unlikely: 0 }; 256];
    let mut index = 0;
    while index < 2 * STATES.len() {
        let ((share, up, down, swaps), likely) = (STATES[index / 2], index as u8 & 1);
        rows[index] = Row { share, after_likely: 2 * up + likely, after_unlikely: 2 * down + (likely ^ swaps as u8) };
        index += 1;
    }
    rows
};

/// An estimate of how likely a one is. It remembers the state that it started in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Context {
    pub(super) current: u8,
    initial: u8,
}

impl Context {
    /// A context that knows nothing yet: state 0, expecting a zero.
    pub const fn new() -> Self {
        Self { current: 0, initial: 0 }
    }

    /// A context that starts in one of the standard's states, and expects `likely`. Fails above 46.
    pub fn with_state(state: u8, likely: bool) -> Result<Self> {
        if usize::from(state) >= STATES.len() {
            return Err(Error::invalid_input(format!("the MQ states are 0 to 46, not {state}")));
        }
        let initial = 2 * state + u8::from(likely);
        Ok(Self { current: initial, initial })
    }

    /// The index of the present state.
    pub const fn state(self) -> u8 {
        self.current >> 1
    }

    /// The symbol that the context expects.
    #[inline]
    pub const fn likely(self) -> bool {
        self.current & 1 != 0
    }

    /// Goes back to the state that it started in.
    pub const fn reset(&mut self) {
        self.current = self.initial;
    }

    /// Sends each context back to the state that it started in.
    pub fn reset_all(contexts: &mut [Self]) {
        contexts.iter_mut().for_each(Self::reset);
    }

    #[inline(always)]
    pub(super) fn row(self) -> Row {
        ROWS[usize::from(self.current)]
    }

    #[inline]
    pub(super) fn pick(contexts: &mut [Self], index: usize) -> Result<&mut Self> {
        let count = contexts.len();
        contexts.get_mut(index).ok_or_else(|| Error::invalid_input(format!("no context {index} among {count}")))
    }
}
