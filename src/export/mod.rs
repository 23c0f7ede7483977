//! Pages and documents in other formats.

#[cfg(feature = "image-files")]
mod image_file;
#[cfg(feature = "pdf")]
pub mod pdf;
mod text;

#[cfg(feature = "image-files")]
pub use image_file::*;
pub use text::*;
