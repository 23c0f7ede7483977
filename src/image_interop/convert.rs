//! Our pictures to theirs, and back.

use image::{DynamicImage, GrayImage, ImageBuffer, Pixel, RgbImage, RgbaImage};

use crate::document::Rendered;
use crate::geometry::Size;
use crate::raster::{Bitmap, Image, PixelFormat};

/// Copies only if the format differs.
fn into_buffer<P: Pixel<Subpixel = u8>>(image: Image, format: PixelFormat) -> ImageBuffer<P, Vec<u8>> {
    let image = if image.format() == format { image } else { image.to_format(format) };
    ImageBuffer::from_raw(image.width(), image.height(), image.into_bytes()).expect("rows have no gaps")
}

fn from_buffer<P: Pixel<Subpixel = u8>>(buffer: ImageBuffer<P, Vec<u8>>, format: PixelFormat) -> Image {
    let size = Size::new(buffer.width(), buffer.height());
    let mut bytes = buffer.into_raw();
    // Their buffers may be longer than the picture.
    bytes.truncate(format.row_bytes(size.width) * size.height as usize);
    Image::from_bytes(size, format, bytes).expect("the buffer holds the picture")
}

macro_rules! buffers {
    ($($buffer:ty => $format:ident),*) => {$(
        impl From<Image> for $buffer {
            fn from(image: Image) -> Self {
                into_buffer(image, PixelFormat::$format)
            }
        }

        impl From<Rendered> for $buffer {
            fn from(rendered: Rendered) -> Self {
                Image::from(rendered).into()
            }
        }

        impl From<$buffer> for Image {
            fn from(buffer: $buffer) -> Self {
                DynamicImage::from(buffer).into()
            }
        }
    )*};
}

buffers!(GrayImage => Gray, RgbImage => Rgb, RgbaImage => Rgba);

impl From<Bitmap> for GrayImage {
    /// Ink becomes 0 and paper 255.
    fn from(bitmap: Bitmap) -> Self {
        Image::from(bitmap).into()
    }
}

impl From<Image> for DynamicImage {
    fn from(image: Image) -> Self {
        match image.format() {
            PixelFormat::Bitonal | PixelFormat::Gray => Self::ImageLuma8(image.into()),
            PixelFormat::Rgb | PixelFormat::Bgr => Self::ImageRgb8(image.into()),
            PixelFormat::Rgba | PixelFormat::Bgra => Self::ImageRgba8(image.into()),
        }
    }
}

impl From<Rendered> for DynamicImage {
    fn from(rendered: Rendered) -> Self {
        Image::from(rendered).into()
    }
}

impl From<DynamicImage> for Image {
    /// The result is grey or RGB in 8 bits. What is transparent is laid over white.
    fn from(image: DynamicImage) -> Self {
        let is_color = image.color().has_color();
        let opaque = if image.color().has_alpha() { over_white(&image.into_rgba8()).into() } else { image };
        if is_color {
            from_buffer(opaque.into_rgb8(), PixelFormat::Rgb)
        } else {
            from_buffer(opaque.into_luma8(), PixelFormat::Gray)
        }
    }
}

fn over_white(image: &RgbaImage) -> RgbImage {
    RgbImage::from_fn(image.width(), image.height(), |x, y| {
        let [red, green, blue, alpha] = image[(x, y)].0;
        [red, green, blue].map(|value| 255 - ((u16::from(255 - value) * u16::from(alpha) + 127) / 255) as u8).into()
    })
}
