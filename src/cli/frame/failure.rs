//! Why a command, or a part of its work, failed.

use std::path::Path;
use std::{fmt, io};

use super::is_dash;
use crate::ErrorKind;
use crate::source::Stamp;

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

#[derive(Debug)]
pub enum Failure {
    /// The arguments make no sense.
    Usage(String),
    /// The work failed.
    Work(String),
    /// There is no point in going on, as when an output can take no more. The message names the file.
    Fatal(String),
    /// Whoever read our output has seen enough.
    ClosedPipe,
}

impl Failure {
    pub fn new(message: impl fmt::Display) -> Self {
        Self::Work(message.to_string())
    }

    pub fn usage(message: impl fmt::Display) -> Self {
        Self::Usage(message.to_string())
    }

    /// Puts the name of an input before the cause, unless the library has done so.
    pub fn about(self, file: &Path) -> Self {
        let subject = format!("{}: ", input_name(file));
        match self {
            Self::Work(message) if !message.starts_with(&subject) => Self::Work(subject + &message),
            other => other,
        }
    }

    fn of_io(error: &io::Error) -> Option<Self> {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Some(Self::ClosedPipe);
        }
        (error.get_ref()?.is::<WriteError>() || error.kind() == Stamp::CHANGED).then(|| Self::Fatal(error.to_string()))
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        error.io_error().and_then(Self::of_io).unwrap_or_else(|| match error.kind() {
            ErrorKind::LimitExceeded => Self::Work(format!("{error}; if you trust the file, raise it with --limit")),
            _ => Self::new(error),
        })
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        crate::Error::from(error).into()
    }
}

/// Names the file that a result concerns.
pub trait About<T> {
    fn about(self, file: &Path) -> Result<T>;
}

impl<T, E: Into<Failure>> About<T> for Result<T, E> {
    fn about(self, file: &Path) -> Result<T> {
        self.map_err(|error| error.into().about(file))
    }
}

pub(super) fn input_name(file: &Path) -> String {
    if is_dash(file) { "standard input".into() } else { file.display().to_string() }
}

/// Marks an error as an output's, so that it is not blamed on the input after a trip through the library.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {name}: {cause}")]
pub(super) struct WriteError {
    name: String,
    cause: io::Error,
}

impl WriteError {
    pub fn wrap(name: &str, cause: io::Error) -> io::Error {
        io::Error::new(cause.kind(), Self { name: name.into(), cause })
    }
}
