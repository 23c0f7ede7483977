//! JB2, the codec of black-and-white masks: a page is a list of shapes and of places to draw them.
//!
//! An `Sjbz` chunk decodes to a [`Mask`]. It may draw shapes from a [`Dictionary`], which is a
//! `Djbz` chunk that several pages share.

#[cfg(feature = "edit")]
#[cfg_attr(not(feature = "scans"), allow(dead_code, reason = "only scans come in batches and colours"))]
mod encode;
mod layout;
mod mask;
mod numbers;
mod pixels;
mod record;
mod shape;
mod stream;
mod template;
#[cfg(test)]
mod tests;

#[cfg(feature = "edit")]
pub use encode::Encoder;
#[cfg(feature = "edit")]
pub(crate) use encode::{Batch, Original, recode};
#[cfg(feature = "scans")]
pub(crate) use encode::{Encoded, MaskInput, Piece};
pub use mask::{Dictionary, Mask, Placement};
pub(crate) use mask::{OVERHANG, needs_dictionary};
pub use shape::Shape;
#[cfg(feature = "pdf")]
pub(crate) use shape::{Bits, window};
