//! Pages and documents in other formats.

#[cfg(feature = "image-files")]
mod image_file;
#[cfg(feature = "pdf")]
pub mod pdf;
mod text;

#[cfg(feature = "image-files")]
pub use image_file::{ImageFormat, ImageOptions, TiffPage, TiffWriter};
pub use text::TextFormat;
#[cfg(feature = "encode")]
pub use text::{annotations_json, outline_json};
