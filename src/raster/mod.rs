//! Pictures in memory. Rows run from the top.

mod bitmap;
mod canvas;
mod image;
mod pixel_format;

pub use self::image::Image;
pub use bitmap::Bitmap;
pub use canvas::Canvas;
pub use pixel_format::PixelFormat;
