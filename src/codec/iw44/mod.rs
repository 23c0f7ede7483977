//! IW44, DjVu's progressive wavelet codec for photos, backgrounds and foreground colours.
//!
//! A picture is a series of chunks (the payloads of `BG44`, `FG44`, `TH44`, `BM44` or `PM44`), each
//! of which refines the ones before.

mod band;
mod component;
mod decoder;
#[cfg(feature = "edit")]
#[cfg_attr(not(feature = "scans"), allow(dead_code, reason = "only scans are coded with emphasis"))]
pub(crate) mod encoder;
mod header;
mod layout;
#[cfg(test)]
mod reference;
mod slice;
mod synthesis;
#[cfg(test)]
mod tests;

pub use decoder::Decoder;
#[cfg(feature = "scans")]
pub(crate) use encoder::Emphasis;
#[cfg(feature = "edit")]
pub use encoder::Encoder;
pub(crate) use header::Header;
