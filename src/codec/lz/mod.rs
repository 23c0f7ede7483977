//! An LZ77 compressor on the [range coder](crate::entropy::range), for streams of any length.
//!
//! It is smaller than `gzip -9` on text, and every megabyte carries a checksum. The format is not
//! part of DjVu; `docs/coders.md` describes it.
//!
//! ```
//! use std::io::{Read, Write};
//! use djvukit::codec::lz::{Decoder, Encoder};
//!
//! let mut encoder = Encoder::new(Vec::new()).on_progress(|done| println!("{} bytes", done.plain));
//! encoder.write_all(&b"to and fro ".repeat(100))?;
//! let packed = encoder.finish()?;
//! assert!(packed.len() < 40);
//!
//! let mut text = String::new();
//! Decoder::new(&packed[..]).read_to_string(&mut text)?;
//! assert_eq!(text, "to and fro ".repeat(100));
//! # Ok::<(), djvukit::Error>(())
//! ```

mod decoder;
mod encoder;
mod matcher;
mod model;

pub use decoder::Decoder;
pub use encoder::Encoder;

/// The bytes that every stream starts with.
pub const MAGIC: [u8; 4] = *b"\x89DLZ";

const VERSION: u8 = 1;
/// How far back a match may reach.
const WINDOW: usize = 4 << 20;
/// The most data in one frame.
const FRAME: usize = 1 << 20;
const LEAST_MATCH: usize = 3;

/// How far a stream has got. It is reported after each frame, which holds up to 1 MiB.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Uncompressed bytes.
    pub plain: u64,
    /// Compressed bytes, the container included.
    pub packed: u64,
}

/// Drops old data that no match can reach, once there is enough to be worth the move. Says how much.
fn forget_old(history: &mut Vec<u8>) -> usize {
    let dropped = if history.len() >= 2 * WINDOW { history.len() - WINDOW } else { 0 };
    history.drain(..dropped);
    dropped
}
