//! Arithmetic coders, for the codecs of this crate and for formats of your own.

#[cfg(feature = "coders")]
pub mod mq;
#[cfg(feature = "coders")]
pub mod range;
pub mod zp;
