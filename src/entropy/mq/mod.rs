//! The MQ coder of JPEG 2000 (ITU-T T.800, Annex C) and JBIG2 (T.88, Annex E).
//!
//! An [`Encoder`] writes one or more terminated segments into one buffer. Each is read by a
//! [`Decoder`] of its own. The contexts are yours, so they carry over unless you reset them.
//!
//! ```
//! use djvukit::entropy::mq::{Context, Decoder, Encoder, Termination};
//!
//! let (mut encoder, mut context) = (Encoder::new(), Context::new());
//! encoder.encode_run(&mut context, false, 1000);
//! let first = encoder.terminate(Termination::NearOptimal);
//! encoder.encode(&mut context, true);
//! let second = encoder.terminate(Termination::Predictable);
//! let bytes = encoder.finish();
//!
//! context.reset();
//! assert_eq!(Decoder::new(&bytes[first.range()]).decode_run(&mut context, false, 1000), 1000);
//! let mut decoder = Decoder::new(&bytes[second.range()]);
//! assert!(decoder.decode(&mut context));
//! decoder.check_predictable()?;
//! # Ok::<(), djvukit::Error>(())
//! ```

mod context;
mod decoder;
mod encoder;
mod segment;

pub use context::Context;
pub use decoder::Decoder;
pub use encoder::{Encoder, Termination};
pub use segment::{LengthMethod, Segment};

/// The interval is renormalised whenever it gets narrower than this.
const LEAST_WIDTH: u32 = 0x8000;

/// The bits that the byte after `previous` adds. After 0xFF the top bit is kept free for a carry.
fn bits_after(previous: u8) -> u32 {
    if previous == 0xFF { 7 } else { 8 }
}
