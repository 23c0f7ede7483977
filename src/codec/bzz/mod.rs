//! BZZ, DjVu's general-purpose compressor: block sorting, move-to-front and the ZP coder.

mod decode;
#[cfg(feature = "encode")]
mod encode;
mod model;
mod ranking;
mod unsort;

pub(crate) use decode::decode;
#[cfg(feature = "encode")]
pub(crate) use encode::encode;

/// The largest block that the format allows.
const MAX_BLOCK_KIB: u32 = 4096;
