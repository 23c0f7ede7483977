//! Watching and stopping a long call.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use crate::cancel::CancelToken;
use crate::error::Result;

/// Tells how far a long call has got, and lets any thread stop it. Every call that can run for seconds takes one.
/// Clones share the token and the callback.
///
/// A cancelled call fails with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled), and leaves any file that it was
/// to replace as it was.
///
/// ```
/// use djvukit::{Document, ErrorKind, Job};
///
/// let document = Document::open("testdata/sample.djvu")?;
/// let job = Job::new().on_progress(|progress| println!("{} of {:?} pages", progress.done, progress.total));
/// assert!(document.check_pages(0..6, &job)?.is_empty());
///
/// job.cancel(); // from any thread
/// assert_eq!(document.check_pages(0..6, &job).unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Job {
    token: CancelToken,
    on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

/// How far a call has got, in steps that are pages unless the call says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps that are finished.
    pub done: usize,
    /// All the steps, if their number is known yet.
    pub total: Option<usize>,
}

// Options that hold a job must stay usable in `catch_unwind`. A callback that is `Sync` already guards its own state.
impl UnwindSafe for Job {}
impl RefUnwindSafe for Job {}

impl Job {
    /// A job that reports to nobody and is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `on_progress` after each step, from any thread.
    pub fn on_progress(self, on_progress: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { on_progress: Some(Arc::new(on_progress)), ..self }
    }

    /// Uses this token in place of one of its own, so that one token can stop many calls.
    pub fn cancel_with(self, token: &CancelToken) -> Self {
        Self { token: token.clone(), ..self }
    }

    /// Cancels the job for good.
    pub fn cancel(&self) {
        self.token.cancel();
    }

    /// What cancels the job, to pass on to a [`View`](crate::View).
    pub fn token(&self) -> &CancelToken {
        &self.token
    }

    /// Fails if the job is cancelled.
    pub(crate) fn check(&self) -> Result<()> {
        self.token.check()
    }

    pub(crate) fn report(&self, done: usize, total: Option<usize>) {
        if let Some(on_progress) = &self.on_progress {
            on_progress(Progress { done, total });
        }
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("token", &self.token).finish_non_exhaustive()
    }
}
