//! Decoded layers to pixels.

mod layer;

pub use layer::Layer;
