//! An adaptation table in the form that the coding loops want.

use super::djvu_states::DJVU_STATES;

/// A context as the coding loops hold it: the state with its split beside it, so that the likely
/// path needs no table look-up. The default is state 0 of DjVu's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Estimate(u32);

impl Estimate {
    pub(crate) const INITIAL: Self = Self::new(0, DJVU_STATES[0].0);

    const fn new(state: u8, split: u16) -> Self {
        Self((split as u32) << 16 | state as u32)
    }

    #[inline(always)]
    pub(crate) fn state(self) -> u8 {
        self.0 as u8
    }

    /// The share of the interval that the unlikely symbol gets, out of 65536. Never 0.
    #[inline(always)]
    pub(crate) fn split(self) -> u32 {
        self.0 >> 16
    }

    #[inline(always)]
    pub(crate) fn likely(self) -> bool {
        self.0 & 1 != 0
    }
}

impl Default for Estimate {
    fn default() -> Self {
        Self::INITIAL
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Transition {
    pub(super) current: Estimate,
    /// A likely symbol adapts only if it renormalises and the interval's base had reached this.
    pub(super) threshold: u16,
    /// The least base at which both hold.
    adapts_from: u16,
    pub(super) after_likely: Estimate,
    pub(super) after_unlikely: Estimate,
}

impl Transition {
    #[inline(always)]
    pub(super) fn adapts(&self, base: u32) -> bool {
        base as u16 >= self.adapts_from
    }
}

/// One entry for every byte, so that a look-up needs no bounds check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Transitions([Transition; 256]);

/// The table that BZZ, JB2 and IW44 use ("djvucompat").
pub(super) static DJVU: Transitions = Transitions::new(&DJVU_STATES);

impl Transitions {
    /// Every `up` and `down` must be an index of `states`. Slots past the end act as state 0.
    pub(super) const fn new(states: &[(u16, u16, u8, u8)]) -> Self {
        const fn entry(states: &[(u16, u16, u8, u8)], state: usize) -> Transition {
            let (split, threshold, up, down) = states[state];
            Transition {
                current: Estimate::new(state as u8, split),
                threshold,
                adapts_from: if threshold > 0x8000 - split { threshold } else { 0x8000 - split },
                after_likely: Estimate::new(up, states[up as usize].0),
                after_unlikely: Estimate::new(down, states[down as usize].0),
            }
        }
        let mut entries = [entry(states, 0); 256];
        let mut state = 1;
        while state < states.len() {
            entries[state] = entry(states, state);
            state += 1;
        }
        Self(entries)
    }

    #[inline(always)]
    pub(super) fn of(&self, state: u8) -> &Transition {
        &self.0[usize::from(state)]
    }
}

/// Where an adaptive decision divides the interval that starts at `base`. The minimum keeps the
/// likely symbol's part from becoming the smaller one.
#[inline(always)]
pub(super) fn adaptive_split(base: u32, estimate: Estimate) -> u32 {
    (base + estimate.split()).min((base + (estimate.0 >> 17) + 0xC000) >> 1)
}

#[inline(always)]
pub(super) fn plain_split(base: u32) -> u32 {
    0x8000 + (base >> 1)
}

#[inline(always)]
pub(super) fn wavelet_split(base: u32) -> u32 {
    0x8000 + ((3 * base) >> 3)
}

/// How many likely symbols, up to `most`, fit in `room`. Divides only if they do not all fit.
#[inline(always)]
pub(super) fn run_length(room: u32, estimate: Estimate, most: u32) -> u32 {
    let all_fit = u64::from(most) * u64::from(estimate.split()) <= u64::from(room);
    if all_fit { most } else { room / estimate.split().max(1) }
}
