//! A DjVu decoder and encoder.

#![forbid(unsafe_code)]

mod cache;
mod cancel;
mod cursor;
mod error;
mod geometry;
mod limits;
mod parallel;
mod raster;
mod simd;
mod source;

pub mod codec;
pub mod entropy;
mod iff;

mod compose;
mod document;
mod format;

#[cfg(feature = "encode")]
pub mod edit;
#[cfg(feature = "encode")]
pub mod encode;
#[cfg(feature = "encode")]
pub mod import;
#[cfg(feature = "encode")]
pub mod optimize;
#[cfg(feature = "encode")]
mod write;

pub mod export;
#[cfg(feature = "image-0_25")]
mod image_interop;
pub mod snapshot;

pub use cache::Cache;
pub use cancel::CancelToken;
pub use compose::Layer;
pub use document::*;
pub use error::{Error, ErrorKind, MissingRange, Result, Warning};
pub use format::{annotation::*, outline::*, text::*};
pub use geometry::{Point, Rect, Rotation, Size};
#[cfg(feature = "image-0_25")]
pub use image_interop::*;
pub use limits::Limits;
pub use raster::{Bitmap, Canvas, Image, PixelFormat};
pub use source::{Download, Resolver, Source};
