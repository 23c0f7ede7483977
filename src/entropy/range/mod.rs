//! A range coder for any alphabet of up to 4,096 symbols.
//!
//! Each symbol is coded with a [`Predictor`], which says how likely each value is and is then told
//! which one occurred. The decoder must pass predictors that are in the same states.
//!
//! ```
//! use djvukit::entropy::range::{Adaptive, Decoder, Encoder, Terminator};
//!
//! let text = b"abracadabra, abracadabra, abracadabra";
//! let (mut encoder, mut letters) = (Encoder::new(Terminator::TwoBytes), Adaptive::new(128)?);
//! for &letter in text {
//!     encoder.encode(&mut letters, letter.into())?;
//! }
//! let bytes = encoder.finish()?;
//!
//! let (mut decoder, mut letters) = (Decoder::new(&bytes, Terminator::TwoBytes)?, Adaptive::new(128)?);
//! let mut decoded = Vec::new();
//! while !decoder.is_finished() {
//!     decoded.push(decoder.decode(&mut letters)? as u8);
//! }
//! assert_eq!(decoded, text);
//! # Ok::<(), djvukit::Error>(())
//! ```

mod adaptive;
mod bucketed;
mod decoder;
mod encoder;
mod fixed;
mod predictor;
mod terminator;

pub use adaptive::Adaptive;
pub use bucketed::Bucketed;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use fixed::{Fixed, Uniform};
pub use predictor::{Predictor, TOTAL};
pub use terminator::Terminator;

/// A byte is shifted out whenever the interval gets narrower than this.
const LEAST_WIDTH: u32 = 1 << 24;
