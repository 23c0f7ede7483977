//! Where a document's bytes come from.

mod download;
mod file;
mod folder;
mod growing;
mod input;
mod names;
mod order;
mod stamp;

use std::io;
use std::ops::Range;
use std::sync::Arc;

pub use download::Download;
#[cfg(feature = "cli")]
pub(crate) use file::from_open_file;
pub(crate) use file::{open_file, open_file_lightly};
pub(crate) use folder::Folder;
pub use growing::GrowingSource;
pub(crate) use input::Input;
pub(crate) use names::{fold_name, name_text};
pub(crate) use order::sort_naturally;
#[cfg(any(feature = "edit", feature = "pdf"))]
pub(crate) use stamp::Stamp;

/// The size of a file whose end has not arrived.
const UNKNOWN_SIZE: u64 = u64::MAX;

/// Bytes that can be read at any position, by several threads at once.
///
/// Vectors, slices and `Arc`s of sources are sources, and so are [`Download`] and [`GrowingSource`].
pub trait Source: Send + Sync + 'static {
    /// The length of the whole file, counting bytes that have not arrived, or `u64::MAX` until that is known.
    /// Once known, it must not change.
    fn size(&self) -> u64;

    /// Fills `buffer` from `offset`. It is called only within the size, and for bytes that are not
    /// [`missing`](Self::missing).
    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;

    /// The parts of `range` that have not arrived yet, in order. A call that needs them fails with
    /// [`ErrorKind::NeedsData`](crate::ErrorKind::NeedsData) and may be repeated. Default: none.
    fn missing(&self, range: Range<u64>) -> Vec<Range<u64>> {
        let _ = range;
        Vec::new()
    }
}

/// Opens the other files of an indirect document. Closures of this shape are resolvers.
pub trait Resolver: Send + Sync + 'static {
    /// Opens the file of that name beside the index. The name is never a path; bytes in it that
    /// are not UTF-8 are written as `%XX`.
    ///
    /// Fail with [`io::ErrorKind::NotFound`] if there is no such file, and with
    /// [`io::ErrorKind::WouldBlock`] if it has not arrived yet.
    fn open(&self, name: &str) -> io::Result<Arc<dyn Source>>;
}

impl<F: Fn(&str) -> io::Result<Arc<dyn Source>> + Send + Sync + 'static> Resolver for F {
    fn open(&self, name: &str) -> io::Result<Arc<dyn Source>> {
        self(name)
    }
}

impl Source for [u8] {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let bytes = usize::try_from(offset).ok().and_then(|offset| self.get(offset..)?.get(..buffer.len()));
        buffer.copy_from_slice(bytes.ok_or(io::ErrorKind::UnexpectedEof)?);
        Ok(())
    }
}

macro_rules! source_by_deref {
    ($([$($generics:tt)*] $pointer:ty),*) => {$(
        impl<$($generics)*> Source for $pointer {
            fn size(&self) -> u64 {
                (**self).size()
            }

            fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
                (**self).read_exact_at(offset, buffer)
            }

            fn missing(&self, range: Range<u64>) -> Vec<Range<u64>> {
                (**self).missing(range)
            }
        }
    )*};
}

source_by_deref!([] Vec<u8>, [] &'static [u8], [S: Source + ?Sized] Arc<S>, [S: Source + ?Sized] Box<S>);
