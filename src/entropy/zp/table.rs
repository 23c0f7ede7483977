//! The adaptation tables that a caller can choose or supply.

use std::fmt;
use std::sync::{Arc, LazyLock};

use super::djvu_states::DJVU_STATES;
use super::transitions::Transitions;
use crate::error::{Error, Result};

/// One row of a [`Table`]. A state with an odd index expects a one, and the others a zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State {
    /// The share of the interval that the unlikely symbol gets: from 1 to 0x8000, out of 0x10000.
    pub split: u16,
    /// A likely symbol changes the state only if it renormalises and the interval's base has reached this.
    pub threshold: u16,
    /// The next state when a likely symbol changes it.
    pub after_likely: u8,
    /// The next state after an unlikely symbol.
    pub after_unlikely: u8,
}

/// How contexts learn. Both ends of a stream must use the same table. Clones are cheap.
///
/// ```
/// use djvukit::entropy::zp::{Encoder, State, Table};
///
/// // Two states: each expects the last symbol to repeat.
/// let state = |own, other| State { split: 0x1000, threshold: 0, after_likely: own, after_unlikely: other };
/// let encoder = Encoder::with_table(&Table::new(&[state(0, 1), state(1, 0)])?);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Table {
    pub(super) transitions: Arc<Transitions>,
    count: usize,
}

impl Table {
    /// The table of the DjVu format, which DjVuLibre calls "djvucompat".
    pub fn djvu() -> Self {
        static TABLE: LazyLock<Table> = LazyLock::new(|| Table::of(&DJVU_STATES));
        TABLE.clone()
    }

    /// DjVuLibre's table with "djvucompat" off: 14 states step back twice after an unlikely symbol.
    pub fn without_djvu_compat() -> Self {
        static TABLE: LazyLock<Table> = LazyLock::new(|| {
            Table::of(&DJVU_STATES.map(|(split, threshold, up, down)| {
                let base = split.wrapping_neg().unbounded_shl(split.wrapping_neg().leading_ones());
                let twice = threshold > 0 && base >= threshold && base + split >= 0x8000;
                (split, threshold, up, if twice { DJVU_STATES[usize::from(down)].3 } else { down })
            }))
        });
        TABLE.clone()
    }

    /// A table of your own. Fails unless it has 1 to 256 states, each with a valid split and successors.
    pub fn new(states: &[State]) -> Result<Self> {
        if !(1..=256).contains(&states.len()) {
            return Err(Error::invalid_input(format!("a ZP table has 1 to 256 states, not {}", states.len())));
        }
        let rows = states.iter().enumerate().map(|(index, state)| {
            let fault = if !(1..=0x8000).contains(&state.split) {
                "has a split that is not from 1 to 0x8000"
            } else if usize::from(state.after_likely.max(state.after_unlikely)) >= states.len() {
                "leads to a state that the table lacks"
            } else {
                return Ok((state.split, state.threshold, state.after_likely, state.after_unlikely));
            };
            Err(Error::invalid_input(format!("ZP state {index} {fault}")))
        });
        Ok(Self::of(&rows.collect::<Result<Vec<_>>>()?))
    }

    /// The rows, from state 0.
    pub fn states(&self) -> impl Iterator<Item = State> {
        (0..=u8::MAX).take(self.count).map(|index| self.transitions.of(index)).map(|row| State {
            split: row.current.split() as u16,
            threshold: row.threshold,
            after_likely: row.after_likely.state(),
            after_unlikely: row.after_unlikely.state(),
        })
    }

    fn of(rows: &[(u16, u16, u8, u8)]) -> Self {
        Self { transitions: Arc::new(Transitions::new(rows)), count: rows.len() }
    }
}

impl Default for Table {
    fn default() -> Self {
        Self::djvu()
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Table({} states)", self.count)
    }
}
