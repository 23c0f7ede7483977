//! The codecs: bytes to values and back, with no knowledge of documents.

#[cfg(any(feature = "pdf", feature = "image-files"))]
pub(crate) mod bit_writer;
pub mod bzz;
#[cfg(feature = "image-files")]
pub(crate) mod deflate;
#[cfg(any(feature = "pdf", feature = "image-files"))]
pub(crate) mod group4;
pub mod iw44;
pub mod jb2;
#[cfg(feature = "pdf")]
pub(crate) mod jbig2;
pub(crate) mod jpeg;
#[cfg(feature = "pdf")]
pub(crate) mod jpeg2000;
#[cfg(feature = "coders")]
pub mod lz;
pub(crate) mod mmr;
pub(crate) mod panics;
mod stream;
