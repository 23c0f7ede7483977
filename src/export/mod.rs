//! Pages and documents in other formats.

#[cfg(feature = "image-files")]
mod image_file;
#[cfg(feature = "json")]
mod json;
#[cfg(feature = "pdf")]
pub mod pdf;
#[cfg(feature = "image-files")]
pub mod postscript;
mod text;

#[cfg(feature = "image-files")]
pub use image_file::{ImageFormat, ImageOptions, TiffCompression, TiffPage, TiffWriter};
#[cfg(feature = "json")]
pub use json::{AnnotationsJson, FactsJson, HitsJson, annotations_json, outline_json, write_outline_json};
pub use text::{TextFormat, TextOptions};
