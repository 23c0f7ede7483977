//! The payloads of chunks: one type each, its reader beside its writer.

pub(crate) mod annotation;
pub(crate) mod outline;
pub(crate) mod text;
