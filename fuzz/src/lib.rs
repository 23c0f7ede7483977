//! What each fuzz target does with its input. A target fails by panicking: in djvukit, or on an
//! equality stated here. `tests/fuzz_findings.rs` includes this file, to replay what has been found.

mod codecs;
mod content;
mod documents;
mod entropy;
mod inputs;
mod wrap;

pub use self::{codecs::*, content::*, documents::*, entropy::*, inputs::*};
