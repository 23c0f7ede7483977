//! Compressing one page's strips.

use std::fmt;

use super::TiffCompression;
use crate::codec::group4::Group4;
use crate::document::{Page, Report, View};
use crate::error::{Result, check_quality};
use crate::export::image_file::{ImageFormat, Subject, jpeg};
use crate::geometry::Size;
use crate::raster::{Image, PixelFormat};

/// A page that is drawn and compressed, ready for a [`TiffWriter`](super::TiffWriter). Several can be made at once
/// on different threads.
pub struct TiffPage {
    pub(super) size: Size,
    pub(super) format: PixelFormat,
    pub(super) dpi: [f64; 2],
    pub(super) compression: TiffCompression,
    pub(super) strip_rows: u32,
    pub(super) strips: Vec<Vec<u8>>,
    pub(super) report: Report,
}

impl TiffPage {
    /// Draws a page, choosing its pixel format as [`ImageOptions::write`](crate::export::ImageOptions::write) does.
    pub fn render(page: &Page, view: &View) -> Result<Self> {
        Self::compress(&Subject::of_page(page, view, ImageFormat::Tiff)?, TiffCompression::default())
    }

    /// A picture that is in memory, with its resolution across and down.
    #[doc(hidden)]
    pub fn from_image(image: &Image, dpi: [f64; 2], compression: TiffCompression) -> Result<Self> {
        let mut picture = Subject::of_image(image, 1, ImageFormat::Tiff)?;
        picture.dpi = dpi;
        Self::compress(&picture, compression)
    }

    /// How the drawing went.
    pub fn report(&self) -> &Report {
        &self.report
    }

    pub(super) fn compress(picture: &Subject, compression: TiffCompression) -> Result<Self> {
        let Subject { size, format, dpi, .. } = *picture;
        let mut strips = Vec::new();
        let (strip_rows, report) = if format == PixelFormat::Bitonal && compression != TiffCompression::None {
            (size.height, group4(picture, &mut strips)?)
        } else if let TiffCompression::Jpeg(quality) = compression {
            // One strip, which is a whole JPEG file.
            check_quality(quality, 1)?;
            (size.height, jpeg::write(picture, quality, strips.push_mut(Vec::new()))?)
        } else {
            let (rows, code) = (picture.band_rows(), |pixels: &[u8]| compression.compress(picture, pixels));
            let mut keep = |strip| {
                strips.push(strip);
                Ok(())
            };
            (rows, picture.coded_bands(rows, &code, &mut keep)?)
        };
        Ok(Self { size, format, dpi, compression, strip_rows, strips, report })
    }

    pub(super) fn strip_lengths(&self) -> impl Iterator<Item = u64> {
        self.strips.iter().map(|strip| strip.len() as u64)
    }
}

impl fmt::Debug for TiffPage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "TiffPage({}, {:?})", self.size, self.format)
    }
}

/// The whole page as one strip, which programs that make PDFs can copy without decoding it.
fn group4(picture: &Subject, strips: &mut Vec<Vec<u8>>) -> Result<Report> {
    let mut encoder = Group4::new(picture.size.width);
    let report = picture.bands(|band| {
        band.chunks_exact(picture.row_bytes()).for_each(|row| encoder.push(row));
        Ok(())
    })?;
    strips.push(encoder.finish());
    Ok(report)
}
