//! Pages as PNG, JPEG, TIFF and netpbm files, written band by band.

mod differences;
mod jpeg;
mod netpbm;
mod pages;
mod png;
mod subject;
mod tiff;

use std::io::Write;
use std::path::Path;

pub use self::tiff::{TiffCompression, TiffPage, TiffWriter};
use crate::document::{Page, Report, View};
use crate::error::{Result, check_quality};
use crate::named::named;
use crate::raster::{Image, PixelFormat};
use subject::Subject;

/// A kind of image file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ImageFormat {
    /// PNG: 1-bit, grey or RGB.
    Png,
    /// Baseline JPEG: grey or colour, up to 65,535 pixels a side. Readers built on libjpeg stop at 65,500.
    Jpeg,
    /// TIFF: 1-bit in Group 4, grey or RGB in Deflate. [`TiffWriter`] writes many pages.
    Tiff,
    /// Netpbm, always RGB.
    Ppm,
    /// Netpbm, always grey.
    Pgm,
    /// Netpbm, always 1-bit.
    Pbm,
    /// Whichever of the three netpbm formats suits the page.
    Pnm,
}

named!(ImageFormat, "image format", {
    Png => "png",
    Jpeg => "jpeg" | "jpg",
    Tiff => "tiff" | "tif",
    Ppm => "ppm",
    Pgm => "pgm",
    Pbm => "pbm",
    Pnm => "pnm",
});

impl ImageFormat {
    /// The format that a file's extension stands for, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }

    /// The nearest to `wanted` that such a file can hold.
    fn pixels(self, wanted: PixelFormat) -> PixelFormat {
        match (self, wanted) {
            (Self::Ppm, _) => PixelFormat::Rgb,
            (Self::Pbm, _) => PixelFormat::Bitonal,
            (Self::Pgm, _) | (Self::Jpeg, PixelFormat::Bitonal) => PixelFormat::Gray,
            (_, PixelFormat::Bitonal | PixelFormat::Gray) => wanted,
            _ => PixelFormat::Rgb,
        }
    }
}

/// How to write a page, or any picture, as an image file.
///
/// ```
/// use djvukit::export::{ImageFormat, ImageOptions};
/// use djvukit::{Document, View};
///
/// let page = Document::open("testdata/sample.djvu")?.page(0)?;
/// let mut png = Vec::new();
/// ImageOptions::new(ImageFormat::Png).write(&page, &View::width(300), &mut png)?;
/// assert!(png.starts_with(b"\x89PNG"));
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ImageOptions {
    format: ImageFormat,
    quality: u8,
}

impl ImageOptions {
    /// The defaults for a format.
    pub fn new(format: ImageFormat) -> Self {
        Self { format, quality: 90 }
    }

    /// The quality of a JPEG, from 1 to 100. Default: 90.
    pub fn quality(self, quality: u8) -> Self {
        Self { quality, ..self }
    }

    /// Draws the page into `out`, without ever holding all its pixels. Nothing is written until the page is decoded.
    ///
    /// Unless the view or the file's format sets a pixel format, the smallest that loses nothing is used: a bitonal
    /// page is 1-bit at its own size, and grey at others. All but netpbm files record the resolution.
    pub fn write(&self, page: &Page, view: &View, mut out: impl Write) -> Result<Report> {
        let report = self.write_subject(&Subject::of_page(page, view, self.format)?, &mut out)?;
        out.flush()?;
        Ok(report)
    }

    /// Writes a picture that is in memory, such as a mask or one of its shapes, as one of `dpi` pixels per inch.
    pub fn write_image(&self, image: &Image, dpi: u32, mut out: impl Write) -> Result<()> {
        self.write_subject(&Subject::of_image(image, dpi, self.format)?, &mut out)?;
        Ok(out.flush()?)
    }

    fn write_subject(&self, picture: &Subject, out: &mut dyn Write) -> Result<Report> {
        check_quality(self.quality, 1)?;
        match self.format {
            ImageFormat::Png => png::write(picture, out),
            ImageFormat::Jpeg => jpeg::write(picture, self.quality, out),
            ImageFormat::Tiff => tiff::write(picture, out),
            ImageFormat::Ppm | ImageFormat::Pgm | ImageFormat::Pbm | ImageFormat::Pnm => netpbm::write(picture, out),
        }
    }
}
