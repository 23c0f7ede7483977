//! Decoded layers to pixels, exactly as DjVuLibre computes them.
//!
//! Each stage is a [`Stream`] of rows that pulls from the stages before it, and is asked only for
//! the region that it must deliver. So a tile costs its own area, nothing page-sized is allocated,
//! and the rows in flight stay in the processor's cache.
//!
//! Coordinates run from the top left, but DjVu anchors every grid at the *bottom* left: partial
//! cells lie along the top and right edges.

mod background;
mod batches;
mod bits;
mod box_filter;
mod coverage;
mod foreground;
mod four_to_three;
mod gamma;
mod ink;
mod interpolate;
mod layer;
mod mask;
mod picture;
#[cfg(test)]
mod reference;
mod rotate;
mod scaler;
mod scene;
mod stencil;
mod stream;
mod tally;
mod taps;
#[cfg(test)]
mod tests;
mod tints;

pub(crate) use batches::Coloring;
pub(crate) use gamma::Screen;
pub use layer::Layer;
pub(crate) use picture::{Picture, Reduced};
pub(crate) use scene::{Composition, Paint, Scene, stretch};
pub(crate) use stencil::Stencil;
pub(crate) use stream::Stream;
