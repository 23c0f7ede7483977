//! Compressing one page's strips.

use std::fmt;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;

use crate::codec::group4::Group4;
use crate::document::{Page, Report, View};
use crate::error::Result;
use crate::export::image_file::{ImageFormat, Subject};
use crate::geometry::Size;
use crate::raster::PixelFormat;

const STRIP_BYTES: usize = 256 << 10;

/// A page that is drawn and compressed, ready for a [`TiffWriter`](super::TiffWriter). Several can be made at once
/// on different threads.
pub struct TiffPage {
    pub(super) size: Size,
    pub(super) format: PixelFormat,
    pub(super) dpi: [f64; 2],
    pub(super) strip_rows: u32,
    pub(super) strips: Vec<Vec<u8>>,
    pub(super) report: Report,
}

impl TiffPage {
    /// Draws a page, choosing its pixel format as [`ImageOptions::write`](crate::export::ImageOptions::write) does.
    pub fn render(page: &Page, view: &View) -> Result<Self> {
        Self::compress(&Subject::of_page(page, view, ImageFormat::Tiff)?)
    }

    /// How the drawing went.
    pub fn report(&self) -> &Report {
        &self.report
    }

    pub(super) fn compress(picture: &Subject) -> Result<Self> {
        let Subject { size, format, dpi, .. } = *picture;
        let mut strips = Vec::new();
        let (strip_rows, report) = if format == PixelFormat::Bitonal {
            (size.height, group4(picture, &mut strips)?)
        } else {
            let rows = (STRIP_BYTES / picture.row_bytes()).clamp(1, size.height as usize) as u32;
            (rows, picture.strips(rows, |pixels| deflate(picture, pixels).map(|strip| strips.push(strip)))?)
        };
        Ok(Self { size, format, dpi, strip_rows, strips, report })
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

/// Each sample less the one to its left (TIFF's predictor 2), compressed.
fn deflate(picture: &Subject, pixels: &[u8]) -> Result<Vec<u8>> {
    let step = picture.format.row_bytes(1);
    let mut differences = Vec::with_capacity(pixels.len());
    for row in pixels.chunks_exact(picture.row_bytes()) {
        differences.extend_from_slice(&row[..step]);
        differences.extend(row[step..].iter().zip(row).map(|(sample, left)| sample.wrapping_sub(*left)));
    }
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(2));
    encoder.write_all(&differences)?;
    let mut strip = encoder.finish()?;
    strip.shrink_to_fit();
    Ok(strip)
}
