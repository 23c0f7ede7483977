//! The IFF container. Only headers are read here; payloads stay in the source until asked for.

mod form;
mod id;
mod scan;
mod walker;

pub(crate) use form::Form;
pub(crate) use id::ChunkId;
pub(crate) use scan::scan_components;
pub(crate) use walker::{Chunk, Walker};
