//! How a command ends when it does not succeed.

use std::fmt::Display;
use std::io;
use std::path::Path;

pub type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// The usage text was asked for; the command has this status for that.
    Help(u8),
    /// The arguments are wrong.
    Usage(String),
    Message(String),
    /// The cause has been told already.
    Status(u8),
    /// Whoever read the output has stopped.
    ClosedPipe,
}

pub fn fail<T>(cause: impl Display) -> Result<T> {
    Err(Failure::Message(cause.to_string()))
}

pub fn misuse<T>(cause: impl Display) -> Result<T> {
    Err(Failure::Usage(cause.to_string()))
}

/// Says what a failure concerns.
pub trait About<T> {
    fn about(self, subject: impl Display) -> Result<T>;

    fn about_file(self, path: impl AsRef<Path>) -> Result<T>
    where
        Self: Sized,
    {
        self.about(path.as_ref().display())
    }
}

impl<T, E: Into<Failure>> About<T> for std::result::Result<T, E> {
    fn about(self, subject: impl Display) -> Result<T> {
        self.map_err(|error| match error.into() {
            Failure::Message(cause) => Failure::Message(format!("{subject}: {cause}")),
            other => other,
        })
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        djvukit::Error::from(error).into()
    }
}

impl From<djvukit::Error> for Failure {
    fn from(error: djvukit::Error) -> Self {
        match error.io_error().map(io::Error::kind) {
            Some(io::ErrorKind::BrokenPipe) => Self::ClosedPipe,
            _ => Self::Message(error.to_string()),
        }
    }
}

impl From<String> for Failure {
    fn from(cause: String) -> Self {
        Self::Message(cause)
    }
}

impl From<&str> for Failure {
    fn from(cause: &str) -> Self {
        Self::Message(cause.into())
    }
}

impl Failure {
    /// Its words, if it has any.
    pub fn cause(&self) -> &str {
        match self {
            Self::Usage(cause) | Self::Message(cause) => cause,
            _ => "",
        }
    }
}
