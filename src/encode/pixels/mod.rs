//! What the stages of the encoder work on: planes of values, connected marks and colours.

mod blobs;
mod channel;
mod color;
mod plane;

pub(super) use self::blobs::{Blobs, Run};
pub(super) use self::channel::Channel;
pub(super) use self::color::Color;
pub(super) use self::plane::Plane;

/// The side of the squares of pixels that local measures are kept for.
pub(super) const CELL: usize = 4;
