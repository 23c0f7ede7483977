//! The one error type, and the warning that a tolerated error becomes.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, io};

/// The result of a call that can fail with an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed, sorted by what the caller can do next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Reading or writing failed. The same call may work later.
    Io,
    /// The source lacks bytes. Fetch [`Error::missing`] and repeat the call.
    NeedsData,
    /// The call's [`CancelToken`](crate::CancelToken) was cancelled.
    Cancelled,
    /// The input asks for more than the [`Limits`](crate::Limits) allow. Raise them if you trust it.
    LimitExceeded,
    /// The data is corrupt, truncated or lacks a part. Other pages may still work.
    Damaged,
    /// The input is another kind of file, is encrypted, or uses a feature that we cannot read.
    Unsupported,
    /// An argument is wrong, such as a page past the end or a canvas of the wrong size.
    InvalidInput,
}

/// Bytes that a call needs and its [`Source`](crate::Source) does not have yet.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct MissingRange {
    /// The file of an indirect document, or `None` for the file that was opened.
    pub file: Option<String>,
    /// The offsets in that file. The end is `u64::MAX` if the file's length is not known yet.
    pub bytes: Range<u64>,
}

impl MissingRange {
    /// Sorts the ranges, and joins those that meet.
    pub(crate) fn merge(ranges: &mut Vec<Self>) {
        ranges.sort_unstable_by(|a, b| (&a.file, a.bytes.start).cmp(&(&b.file, b.bytes.start)));
        ranges.dedup_by(|next, kept| {
            let joins = next.file == kept.file && next.bytes.start <= kept.bytes.end;
            if joins {
                kept.bytes.end = kept.bytes.end.max(next.bytes.end);
            }
            joins
        });
    }
}

/// Any failure of this crate. Its message names the page (counting from 1) and the chunk, or the file
/// that could not be opened.
///
/// ```
/// use djvukit::{Document, ErrorKind};
///
/// let error = Document::open("testdata/sample.djvu")?.page(9).unwrap_err();
/// assert_eq!((error.kind(), error.page()), (ErrorKind::InvalidInput, Some(9)));
/// assert_eq!(error.to_string(), "page 10: the document has only 6 pages");
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    cause: Cause,
    path: Option<PathBuf>,
    page: Option<usize>,
    chunk: Option<String>,
}

#[derive(Clone, Debug, thiserror::Error)]
enum Cause {
    #[error("{1}")]
    Described(ErrorKind, Cow<'static, str>),
    #[error("{0}")]
    Io(Arc<io::Error>),
    #[error("the data has not arrived yet")]
    NeedsData(Vec<MissingRange>),
}

impl Error {
    /// What the caller can do next.
    pub fn kind(&self) -> ErrorKind {
        match self.0.cause {
            Cause::Described(kind, _) => kind,
            Cause::Io(_) => ErrorKind::Io,
            Cause::NeedsData(_) => ErrorKind::NeedsData,
        }
    }

    /// The file that could not be opened.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The index of the page at fault, counting from 0.
    pub fn page(&self) -> Option<usize> {
        self.0.page
    }

    /// The id of the chunk at fault, such as `Sjbz`.
    pub fn chunk(&self) -> Option<&str> {
        self.0.chunk.as_deref()
    }

    /// The cause alone, without the path, the page and the chunk.
    pub fn message(&self) -> String {
        self.0.cause.to_string()
    }

    /// All the ranges known to be needed, if the kind is [`ErrorKind::NeedsData`].
    pub fn missing(&self) -> &[MissingRange] {
        match &self.0.cause {
            Cause::NeedsData(ranges) => ranges,
            _ => &[],
        }
    }

    /// The operating system's error, if the kind is [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        match &self.0.cause {
            Cause::Io(error) => Some(error),
            _ => None,
        }
    }

    #[cold]
    fn new(cause: Cause) -> Self {
        Self(Box::new(Details { cause, path: None, page: None, chunk: None }))
    }

    pub(crate) fn damaged(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(Cause::Described(ErrorKind::Damaged, message.into()))
    }

    pub(crate) fn unsupported(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(Cause::Described(ErrorKind::Unsupported, message.into()))
    }

    pub(crate) fn invalid_input(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(Cause::Described(ErrorKind::InvalidInput, message.into()))
    }

    /// `limit` is the name of the [`Limits`](crate::Limits) method that raises it.
    pub(crate) fn limit(subject: &str, limit: &str, value: impl fmt::Display) -> Self {
        let message = format!("{subject} is past the limit {limit} ({value})");
        Self::new(Cause::Described(ErrorKind::LimitExceeded, message.into()))
    }

    pub(crate) fn past_end(index: usize, page_count: usize) -> Self {
        let plural = if page_count == 1 { "" } else { "s" };
        Self::invalid_input(format!("the document has only {page_count} page{plural}")).on_page(index)
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(Cause::Described(ErrorKind::Cancelled, "cancelled".into()))
    }

    pub(crate) fn needs_data(mut ranges: Vec<MissingRange>) -> Self {
        MissingRange::merge(&mut ranges);
        Self::new(Cause::NeedsData(ranges))
    }

    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        self.0.path = Some(path.into());
        self
    }

    /// Names the page, unless one is named already.
    pub(crate) fn on_page(mut self, index: usize) -> Self {
        self.0.page.get_or_insert(index);
        self
    }

    /// Names the chunk, unless one is named already.
    pub(crate) fn in_chunk(mut self, id: impl fmt::Display) -> Self {
        self.0.chunk.get_or_insert_with(|| id.to_string());
        self
    }

    /// Puts `subject`, such as a file's name, before the cause.
    pub(crate) fn about(mut self, subject: impl fmt::Display) -> Self {
        let message = format!("{subject}: {}", self.0.cause);
        match &mut self.0.cause {
            Cause::Described(_, text) => *text = message.into(),
            Cause::Io(error) => *error = Arc::new(io::Error::new(error.kind(), message)),
            Cause::NeedsData(_) => {}
        }
        self
    }

    /// Whether the document is at fault, so that the same call would fail again. Only such errors
    /// may be worked around or cached.
    pub(crate) fn is_permanent(&self) -> bool {
        matches!(self.kind(), ErrorKind::Damaged | ErrorKind::Unsupported | ErrorKind::LimitExceeded)
    }
}

/// Sets apart the errors that may be worked around: those go in the inner result.
pub(crate) fn tolerate<T>(result: Result<T>) -> Result<Result<T>> {
    match result {
        Err(error) if !error.is_permanent() => Err(error),
        result => Ok(result),
    }
}

/// As [`tolerate`], for a writer: what is past a limit or unknown to us may be sound, so only damage is set apart.
pub(crate) fn unless_damaged<T>(result: Result<T>) -> Result<Result<T>> {
    match result {
        Err(error) if error.kind() != ErrorKind::Damaged => Err(error),
        result => Ok(result),
    }
}

/// Every quality runs up to 100.
#[cfg(any(feature = "edit", feature = "pdf", feature = "image-files"))]
pub(crate) fn check_quality(quality: u8, least: u8) -> Result<()> {
    if !(least..=100).contains(&quality) {
        return Err(Error::invalid_input(format!("the quality is from {least} to 100, not {quality}")));
    }
    Ok(())
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.0.path {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(index) = self.0.page {
            write!(f, "page {}: ", index.saturating_add(1))?;
        }
        if let Some(chunk) = &self.0.chunk {
            write!(f, "{chunk}: ")?;
        }
        self.0.cause.fmt(f)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({self})", self.kind())
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    /// Recovers an [`Error`] that travelled through `Read` or `Write`.
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| Self::new(Cause::Io(Arc::new(error))))
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match (error.io_error(), error.kind()) {
            (Some(inner), _) => inner.kind(),
            (_, ErrorKind::NeedsData) => io::ErrorKind::WouldBlock,
            (_, ErrorKind::InvalidInput) => io::ErrorKind::InvalidInput,
            (_, ErrorKind::Cancelled) => io::ErrorKind::Other,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

/// Something amiss that a call worked around.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Warning {
    page: Option<usize>,
    chunk: Option<String>,
    message: String,
}

impl Warning {
    /// The index of the page concerned, counting from 0.
    pub fn page(&self) -> Option<usize> {
        self.page
    }

    /// The id of the chunk concerned, such as `BG44`.
    pub fn chunk(&self) -> Option<&str> {
        self.chunk.as_deref()
    }

    /// The cause alone, without the page and the chunk.
    pub fn message(&self) -> &str {
        &self.message
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { page: None, chunk: None, message: message.into() }
    }

    pub(crate) fn on_page(mut self, index: usize) -> Self {
        self.page.get_or_insert(index);
        self
    }

    pub(crate) fn in_chunk(mut self, id: impl fmt::Display) -> Self {
        self.chunk.get_or_insert_with(|| id.to_string());
        self
    }
}

impl From<Error> for Warning {
    fn from(error: Error) -> Self {
        Self { message: error.message(), page: error.0.page, chunk: error.0.chunk }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = Cause::Described(ErrorKind::Damaged, self.message.clone().into());
        Error(Box::new(Details { cause, path: None, page: self.page, chunk: self.chunk.clone() })).fmt(f)
    }
}
