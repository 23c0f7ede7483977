//! The ZP coder, DjVu's adaptive binary arithmetic coder. BZZ, JB2 and IW44 run on this same code.
//!
//! Each decision is coded in a [`Context`], which learns how likely a one is. The decoder must
//! repeat the encoder's calls, with contexts that started in the same states.
//!
//! ```
//! use djvukit::entropy::zp::{Context, Decoder, Encoder};
//!
//! let bits: Vec<bool> = (0..1000).map(|index| index % 50 == 0).collect();
//! let (mut encoder, mut context) = (Encoder::new(), Context::new());
//! for &bit in &bits {
//!     encoder.encode(&mut context, bit);
//! }
//! let bytes = encoder.finish();
//! assert!(bytes.len() < 25);
//!
//! let (mut decoder, mut context) = (Decoder::new(&bytes), Context::new());
//! for &bit in &bits {
//!     assert_eq!(decoder.decode(&mut context)?, bit);
//! }
//! # Ok::<(), djvukit::Error>(())
//! ```

mod coder;
mod context;
#[cfg(feature = "_count-decisions")]
mod counting;
mod decoder;
mod djvu_states;
mod encoder;
mod reader;
mod table;
mod trace;
mod transitions;
mod tree;
mod writer;

pub use context::Context;
#[cfg(feature = "_count-decisions")]
#[doc(hidden)]
pub use counting::take_counts;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use table::{State, Table};
pub use trace::Trace;
pub use tree::NumberTree;

pub(crate) use coder::Coder;
pub(crate) use reader::Reader;
pub(crate) use transitions::Estimate;
pub(crate) use writer::Writer;
