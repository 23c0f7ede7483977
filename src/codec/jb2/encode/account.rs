//! The memory that one run of the encoder may take, shared by its threads, and the caller's wish to stop it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{ErrorKind, Result};
use crate::limits::{Budget, Limits};
use crate::parallel;

/// What is kept to the end is held to `decode_bytes`, and so is each step's working memory.
/// Whether a run fits does not depend on the number of threads.
pub(super) struct Account {
    unused: Budget,
    kept: Mutex<Budget>,
    large_loan: Mutex<()>,
}

/// Working memory, which is given back when this is dropped.
#[must_use]
pub(super) struct Loan<'a> {
    _turn: Option<MutexGuard<'a, ()>>,
}

impl Account {
    pub(super) fn new(budget: &Budget) -> Self {
        Self { unused: budget.fresh(), kept: Mutex::new(budget.fresh()), large_loan: Mutex::new(()) }
    }

    /// Fails if the caller has cancelled.
    #[inline]
    pub(super) fn poll(&self) -> Result<()> {
        self.unused.poll()
    }

    /// Charges for what stays until the run ends.
    pub(super) fn keep(&self, bytes: u64) -> Result<()> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner).charge_bytes(bytes)
    }

    /// Charges for one step. Large loans wait for one another, so that many threads take little more
    /// than one. The borrower must neither fork nor borrow again.
    pub(super) fn borrow(&self, bytes: u64) -> Result<Loan<'_>> {
        self.budget().charge_bytes(bytes)?;
        let is_large = bytes > self.unused.limits.decode_bytes / (4 * parallel::thread_count() as u64);
        let _turn = is_large.then(|| self.large_loan.lock().unwrap_or_else(PoisonError::into_inner));
        self.poll().map(|()| Loan { _turn })
    }

    /// An empty budget with the caller's limits.
    pub(super) fn budget(&self) -> Budget {
        self.unused.fresh()
    }

    /// For coding what has been paid for: it only polls.
    pub(super) fn prepaid(&self) -> Budget {
        let mut budget = self.budget();
        budget.limits = Limits::new().page_pixels(u64::MAX).decode_bytes(u64::MAX).decode_work(u64::MAX);
        budget
    }

    /// Maps each item on any thread, and starts none once the caller has cancelled.
    pub(super) fn map<T: Send, R: Send>(
        &self,
        items: Vec<T>,
        work: impl Fn(T) -> Result<R> + Send + Sync,
    ) -> Result<Vec<R>> {
        parallel::map(items, |item| self.poll().and_then(|()| work(item))).into_iter().collect()
    }
}

#[cfg(test)]
impl Default for Account {
    fn default() -> Self {
        Self::new(&Budget::default())
    }
}

/// Nothing if the attempt was past a limit, so that the caller can try a thriftier way.
pub(super) fn if_affordable<T>(attempt: Result<T>) -> Result<Option<T>> {
    match attempt {
        Err(error) if error.kind() == ErrorKind::LimitExceeded => Ok(None),
        attempt => attempt.map(Some),
    }
}
