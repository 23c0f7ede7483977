//! Calling the library without the GIL, and raising its errors and panics as exceptions.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;
use std::{io, process};

use djvukit::{CancelToken, Error, ErrorKind, Result};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

const SIGNAL_POLL: Duration = Duration::from_millis(50);

type Outcome<T> = std::thread::Result<Result<T>>;

/// For short work, which never uses other threads.
pub fn quick<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    raise(py, py.detach(|| catch_unwind(AssertUnwindSafe(work))))
}

/// For long work. It runs on the pool while this thread watches for Ctrl-C, which cancels the token.
pub fn long<T: Send>(py: Python<'_>, work: impl FnOnce(&CancelToken) -> Result<T> + Send) -> PyResult<T> {
    let (pool, cancel) = (pool()?, &CancelToken::new());
    let outcome = py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        pool.in_place_scope(|scope| {
            scope.spawn(|_| drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(cancel))))));
            loop {
                match receiver.recv_timeout(SIGNAL_POLL) {
                    Ok(outcome) => return Ok::<_, PyErr>(outcome),
                    Err(_) => Python::attach(|py| py.check_signals()).inspect_err(|_| cancel.cancel())?,
                }
            }
        })
    })?;
    raise(py, outcome)
}

/// Threads do not survive a fork, as by `multiprocessing`, so each process starts a pool of its own.
fn pool() -> io::Result<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
    let mut slot = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    match *slot {
        Some((owner, pool)) if owner == process::id() => Ok(pool),
        _ => {
            let pool = ThreadPoolBuilder::new().build().map_err(io::Error::other)?;
            Ok(slot.insert((process::id(), Box::leak(Box::new(pool)))).1)
        }
    }
}

fn raise<T>(py: Python<'_>, outcome: Outcome<T>) -> PyResult<T> {
    match outcome {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(error)) => Err(exception(py, &error)?),
        Err(panic) => Err(PyErr::from_value(class(py, "InternalError")?.call1((panic_message(&*panic),))?)),
    }
}

fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("djvukit._errors")?.getattr(name)
}

pub fn exception(py: Python<'_>, error: &Error) -> PyResult<PyErr> {
    if let Some(cause) = error.io_error() {
        let raised_by_file_object = cause.get_ref().and_then(|inner| inner.downcast_ref::<PyErr>());
        return Ok(match (raised_by_file_object, cause.raw_os_error()) {
            (Some(raised), _) => raised.clone_ref(py),
            (None, Some(number)) if cfg!(unix) => PyOSError::new_err((number, error.to_string())),
            (None, _) => io::Error::new(cause.kind(), error.to_string()).into(),
        });
    }
    let name = match error.kind() {
        ErrorKind::Damaged => "DamagedError",
        ErrorKind::Unsupported => "UnsupportedError",
        ErrorKind::LimitExceeded => "LimitExceededError",
        ErrorKind::InvalidInput => "InvalidInputError",
        _ => "Error",
    };
    Ok(PyErr::from_value(class(py, name)?.call1((error.to_string(), error.page(), error.chunk()))?))
}

pub fn invalid_input(py: Python<'_>, message: String) -> PyErr {
    class(py, "InvalidInputError")
        .and_then(|class| class.call1((message,)))
        .map_or_else(|error| error, PyErr::from_value)
}

fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<&str>().copied().or_else(|| panic.downcast_ref::<String>().map(String::as_str));
    format!("a bug in djvukit: {}", text.unwrap_or("no details"))
}

/// Lets the tests see what a bug would do.
#[pyfunction]
pub fn panic_for_test(py: Python<'_>, on_pool: bool) -> PyResult<()> {
    if on_pool { long(py, |_| panic!("on purpose")) } else { quick(py, || panic!("on purpose")) }
}
