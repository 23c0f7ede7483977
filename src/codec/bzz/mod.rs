//! BZZ, DjVu's general-purpose compressor: block sorting, move-to-front and the ZP coder.
//!
//! The streams are those of DjVuLibre's `bzz` command, byte for byte. They have no magic and no checksum.
//!
//! ```
//! # #[cfg(feature = "edit")] {
//! use std::io::{Read, Write};
//! use djvukit::codec::bzz::{Decoder, Encoder};
//!
//! let mut encoder = Encoder::new(Vec::new());
//! encoder.write_all(&b"to and fro ".repeat(100))?;
//! let packed = encoder.finish()?;
//! assert!(packed.len() < 40);
//!
//! let mut text = String::new();
//! Decoder::new(&packed[..]).read_to_string(&mut text)?;
//! assert_eq!(text, "to and fro ".repeat(100));
//! # }
//! # Ok::<(), djvukit::Error>(())
//! ```

mod decode;
mod decoder;
#[cfg(feature = "edit")]
mod encode;
mod model;
mod ranking;
mod unsort;

pub(crate) use decode::decode;
pub use decoder::Decoder;
#[cfg(feature = "edit")]
pub use encode::Encoder;
#[cfg(feature = "edit")]
pub(crate) use encode::{encode, encode_smallest};

/// The largest block that the format allows.
const MAX_BLOCK_KIB: u32 = 4096;
