//! Limits and cancelling for a device, whose methods cannot fail.

use crate::codec::panics::catch_panic;
use crate::error::{Error, Result};
use crate::limits::Budget;

/// The work of one call from the interpreter, apart from its pixels.
const STEP: u64 = 64;

pub(super) struct Meter {
    pub(super) budget: Budget,
    failure: Option<Error>,
}

impl Meter {
    pub(super) fn new(budget: Budget) -> Self {
        Self { budget, failure: None }
    }

    /// Whether to go on.
    pub(super) fn step(&mut self) -> bool {
        let outcome = self.budget.charge_work(STEP);
        self.note(outcome);
        self.failure.is_none()
    }

    /// Keeps the first error and leaves the interpreter, which has no other way to be stopped. Where panics
    /// abort, it runs to its end while the device does nothing.
    pub(super) fn note(&mut self, outcome: Result<()>) {
        let Err(error) = outcome else { return };
        self.failure.get_or_insert(error);
        if cfg!(panic = "unwind") {
            // Unlike a panic, this prints nothing.
            std::panic::resume_unwind(Box::new(()));
        }
    }

    /// Runs the interpreter on a device that has a meter.
    pub(super) fn watch<D>(device: &mut D, meter: fn(&mut D) -> &mut Self, run: impl FnOnce(&mut D)) -> Result<()> {
        let outcome = catch_panic(|| {
            run(device);
            Ok(())
        });
        meter(device).failure.take().map_or(outcome, Err)
    }
}
