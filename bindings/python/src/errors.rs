//! The library's errors and panics as exceptions.

use std::any::Any;
use std::{io, thread};

use djvukit::{Error, ErrorKind, Result};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

pub fn raise<T>(py: Python<'_>, outcome: thread::Result<Result<T>>) -> PyResult<T> {
    match outcome {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(error)) => Err(exception(py, &error)?),
        Err(panic) => Err(PyErr::from_value(class(py, "InternalError")?.call1((panic_message(&*panic),))?)),
    }
}

fn class<'py>(py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    py.import("djvukit._errors")?.getattr(name)
}

pub fn exceptions(py: Python<'_>, errors: &[Error]) -> PyResult<Vec<PyErr>> {
    errors.iter().map(|error| exception(py, error)).collect()
}

fn exception(py: Python<'_>, error: &Error) -> PyResult<PyErr> {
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

pub fn invalid_input(py: Python<'_>, message: &str) -> PyErr {
    class(py, "InvalidInputError")
        .and_then(|class| class.call1((message,)))
        .map_or_else(|error| error, PyErr::from_value)
}

fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<&str>().copied().or_else(|| panic.downcast_ref::<String>().map(String::as_str));
    format!("a bug in djvukit: {}", text.unwrap_or("no details"))
}
