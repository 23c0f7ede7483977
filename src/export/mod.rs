//! Pages and documents in other formats.

#[cfg(feature = "image-files")]
pub(crate) mod image_file;
#[cfg(feature = "json")]
mod json;
#[cfg(feature = "pdf")]
pub mod pdf;
#[cfg(all(feature = "image-files", feature = "pdf"))]
pub(crate) mod postscript;
mod text;

#[cfg(feature = "image-files")]
pub use image_file::{ImageFormat, ImageOptions, TiffPage, TiffWriter};
#[cfg(feature = "cli")]
pub(crate) use json::{AnnotationsJson, FactsJson, HitsJson, write_outline_json};
#[cfg(feature = "json")]
pub use json::{annotations_json, outline_json};
pub use text::{TextFormat, TextOptions};
