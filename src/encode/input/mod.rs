//! Image files as people have them, to upright sRGB pictures in black and white, grey or colour.
//!
//! A `frame` picks the reader of its file type. Each reader gives a `stored` picture: `samples` as
//! they lie in the file, with their `profile` and their `placement`.

mod bounds;
mod color_model;
mod file_type;
mod folder;
mod frame;
mod ifd;
mod image_crate;
mod jpeg;
#[cfg(feature = "jpeg2000-input")]
mod jpeg2000;
mod jpeg_stream;
mod listing;
mod netpbm;
mod placement;
mod png;
mod profile;
mod reading;
mod samples;
mod storage;
mod stored;
mod stretch;
mod tag;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod tiff;

pub(super) use self::bounds::{check_size, is_sane_dpi};
pub use self::folder::ImageFolder;
pub(super) use self::frame::Frame;
pub(super) use self::listing::{pages_in_bytes, pages_in_file};
