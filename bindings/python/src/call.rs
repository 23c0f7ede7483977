//! Calling the library without the GIL, and staying able to stop it.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use djvukit::{Job, Progress, Result};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::raise;

const SIGNAL_POLL: Duration = Duration::from_millis(50);
/// How long work that has been cancelled is waited for. It then ends by itself, and can commit no file.
const GRACE: Duration = Duration::from_millis(200);
/// How long work waits for a progress callback, which may itself be waiting for the pool.
const CALLBACK_PATIENCE: Duration = Duration::from_secs(1);

static POOL: Mutex<Option<&ThreadPool>> = Mutex::new(None);
static CALLS_RUNNING: AtomicUsize = AtomicUsize::new(0);

/// Takes `done` and `total`.
pub type Callback = Option<Py<PyAny>>;

/// For short work, which never uses other threads.
pub fn quick<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    raise(py, py.detach(|| counted(work)))
}

/// For long work: see [`Watch::run`].
pub fn long<T: Send + 'static>(py: Python<'_>, work: impl FnOnce(&Job) -> Result<T> + Send + 'static) -> PyResult<T> {
    Watch::new(None).run(py, work)
}

enum Event {
    /// The work goes on when the sender is dropped.
    Step(Progress, Sender<()>),
    End,
}

/// A job, and the calling thread's end of it. It may serve several calls in a row.
pub struct Watch {
    job: Job,
    callback: Callback,
    sender: Sender<Event>,
    events: Mutex<Receiver<Event>>,
}

impl Watch {
    pub fn new(callback: Callback) -> Self {
        let (sender, events) = mpsc::channel();
        let steps = sender.clone();
        let report = move |progress| {
            let (seen, wait) = mpsc::channel();
            if steps.send(Event::Step(progress, seen)).is_ok() {
                let _ = wait.recv_timeout(CALLBACK_PATIENCE);
            }
        };
        let job = if callback.is_some() { Job::new().on_progress(report) } else { Job::new() };
        Self { job, callback, sender, events: Mutex::new(events) }
    }

    pub fn job(&self) -> &Job {
        &self.job
    }

    /// Runs the work on the pool, while this thread calls the callback and watches for Ctrl-C. An exception from either
    /// cancels the job, and is raised at once.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Job) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let ((result, outcome), job, end) = (mpsc::channel(), self.job.clone(), self.sender.clone());
        pool()?.spawn(move || {
            let _ = result.send(counted(|| work(&job)));
            let _ = end.send(Event::End);
        });
        let outcome = py.detach(move || {
            if let Err(exception) = self.follow() {
                let _ = outcome.recv_timeout(GRACE);
                return Err(exception);
            }
            Ok(outcome.recv().expect("the outcome is sent before the end"))
        })?;
        raise(py, outcome)
    }

    fn follow(&self) -> PyResult<()> {
        let events = lock(&self.events);
        loop {
            let event = events.recv_timeout(SIGNAL_POLL);
            let handled = Python::attach(|py| match (&event, &self.callback) {
                (Ok(Event::Step(step, _seen)), Some(callback)) => {
                    py.check_signals().and_then(|()| callback.call1(py, (step.done, step.total)).map(drop))
                }
                _ => py.check_signals(),
            });
            handled.inspect_err(|_| self.job.cancel())?;
            if matches!(event, Ok(Event::End)) {
                return Ok(());
            }
        }
    }
}

fn counted<T>(work: impl FnOnce() -> T) -> std::thread::Result<T> {
    CALLS_RUNNING.fetch_add(1, Ordering::SeqCst);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    CALLS_RUNNING.fetch_sub(1, Ordering::SeqCst);
    outcome
}

/// It is called with the GIL, which a thread that forks has too, so a child never inherits this lock held.
fn pool() -> io::Result<&'static ThreadPool> {
    let mut slot = lock(&POOL);
    match *slot {
        Some(pool) => Ok(pool),
        None => Ok(slot.insert(Box::leak(Box::new(ThreadPoolBuilder::new().build().map_err(io::Error::other)?)))),
    }
}

/// For a child process, which has none of its parent's threads. Tells whether any of them was within a call, and so
/// may have left a document locked.
#[pyfunction]
pub fn forget_threads() -> bool {
    lock(&POOL).take();
    CALLS_RUNNING.swap(0, Ordering::SeqCst) != 0
}

/// A panic has been raised as an exception already.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Lets the tests see what a bug would do.
#[pyfunction]
pub fn panic_for_test(py: Python<'_>, on_pool: bool) -> PyResult<()> {
    if on_pool { long(py, |_| panic!("on purpose")) } else { quick(py, || panic!("on purpose")) }
}
