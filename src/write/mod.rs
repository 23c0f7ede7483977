//! Writing documents, for encoding, editing and optimising alike.
//!
//! Every size is known before the first byte goes out, so no output needs to seek. What is copied from
//! another file stays there until then, and passes through memory a block at a time.

mod form;
mod ids;
mod indirect;
mod spool;
mod watched;
mod writer;

pub(crate) use form::Form;
pub(crate) use ids::Ids;
pub(crate) use indirect::{pending_index, save_indirect};
pub(crate) use spool::Spool;
pub(crate) use watched::{Watched, passes};
pub(crate) use writer::Writer;
