//! What the stages of the encoder work on: planes of values, connected marks and colours.

mod blobs;
mod color;
mod plane;

pub(super) use self::blobs::{Blobs, Run};
pub(super) use self::color::Color;
pub(super) use self::plane::Plane;
