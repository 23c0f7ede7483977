//! Drawing a page so that each pixel tells what it is part of.
//!
//! hayro interprets the page, and the `painter` turns each shape into a `region` of whole pixels. Those go
//! to the `canvas`, or first to a `group`. Edges are not smoothed, since a mask has no greys.

mod canvas;
mod group;
mod image;
mod painter;
mod pattern;
mod pixel;
mod region;
mod sampler;
mod shapes;
mod transparency;

pub(super) use self::canvas::{Canvas, Stretch};
pub(super) use self::painter::Painter;
pub(super) use self::pixel::Role;
pub(super) use self::shapes::{UNITS_PER_EM, axes};
