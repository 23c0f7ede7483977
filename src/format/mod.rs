//! The payloads of chunks: one type each, its reader beside its writer.

pub(crate) mod annotation;
pub(crate) mod code_page;
#[cfg(any(feature = "pdf", feature = "edit"))]
pub(crate) mod date;
pub(crate) mod directory;
pub(crate) mod header;
pub(crate) mod info;
pub(crate) mod outline;
pub(crate) mod palette;
pub(crate) mod sexpr;
pub(crate) mod text;
mod tolerance;
#[cfg(any(feature = "pdf", feature = "edit"))]
pub(crate) mod xmp;
