//! Pages and documents in other formats.

#[cfg(feature = "image-files")]
mod image_file;
#[cfg(feature = "pdf")]
pub mod pdf;
#[cfg(feature = "image-files")]
pub mod postscript;
mod text;

#[cfg(feature = "image-files")]
pub use image_file::{ImageFormat, ImageOptions, TiffPage, TiffWriter};
pub use text::TextFormat;

// They stand beside their readers, so that the two stay in step.
#[cfg(feature = "import")]
pub use crate::import::json::{annotations::annotations_json, outline::outline_json};
