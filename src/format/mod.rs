//! The payloads of chunks: one type each, its reader beside its writer.

pub(crate) mod annotation;
pub(crate) mod code_page;
pub(crate) mod directory;
pub(crate) mod header;
pub(crate) mod info;
pub(crate) mod outline;
pub(crate) mod palette;
pub(crate) mod sexpr;
pub(crate) mod text;
mod tolerance;
