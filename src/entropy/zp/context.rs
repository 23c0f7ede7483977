//! What the ZP coder remembers about one kind of decision.

use std::f64::consts::LN_2;

use super::djvu_states::DJVU_STATES;
use crate::error::{Error, Result};

/// The states from 1 to this one are those that a context settles in. The others learn quickly at first.
const LAST_STEADY_STATE: u8 = 82;

/// An estimate of how likely a one is: a state of the coder's [`Table`](super::Table), in one byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Context(pub(super) u8);

impl Context {
    /// A context that knows nothing yet: state 0.
    pub const fn new() -> Self {
        Self(0)
    }

    /// A context in a given state. One that the coder's table lacks acts as state 0.
    pub const fn with_state(state: u8) -> Self {
        Self(state)
    }

    /// The steady state of the built-in tables that is nearest to a known probability of a one.
    /// Fails unless the probability is from 0 to 1.
    ///
    /// ```
    /// let rare = djvukit::entropy::zp::Context::with_probability(0.01)?;
    /// assert!(!rare.likely());
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    pub fn with_probability(one: f64) -> Result<Self> {
        if !(0.0..=1.0).contains(&one) {
            return Err(Error::invalid_input(format!("{one} is not a probability")));
        }
        let distance = |state: u8| (unlikely_probability(state) - one.min(1.0 - one)).abs();
        let candidates = (1..=LAST_STEADY_STATE).rev().filter(|&state| Self(state).likely() == (one > 0.5));
        Ok(Self(candidates.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0)))
    }

    /// The index of the present state.
    pub const fn state(self) -> u8 {
        self.0
    }

    /// The symbol that the context expects, which is the parity of its state.
    pub const fn likely(self) -> bool {
        self.0 & 1 != 0
    }
}

/// The probability of the unlikely symbol for which a state's split is best.
fn unlikely_probability(state: u8) -> f64 {
    let split = f64::from(DJVU_STATES[usize::from(state)].0) / 65536.0;
    if split <= 1.0 / 6.0 {
        return 2.0 * split * LN_2;
    }
    let upper = 1.5 * split + 0.25;
    (1.5 * split - 0.25) - upper * upper.ln() + (0.5 * split - 0.25) * LN_2
}
