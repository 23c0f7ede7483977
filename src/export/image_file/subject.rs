//! What a file's header must say about a picture, and the rows that follow it.

use std::borrow::Cow;

use super::ImageFormat;
use crate::document::{Page, Report, View};
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::raster::{Image, PixelFormat};

pub(super) struct Subject<'a> {
    pixels: PixelSupply<'a>,
    pub size: Size,
    /// Bitonal, grey or RGB.
    pub format: PixelFormat,
    /// Across and down.
    pub dpi: [f64; 2],
}

enum PixelSupply<'a> {
    ToDraw(&'a Page, View),
    InMemory(Cow<'a, Image>),
}

impl<'a> Subject<'a> {
    pub fn of_page(page: &'a Page, view: &View, file: ImageFormat) -> Result<Self> {
        let mapping = page.mapping(view)?;
        let format = file.pixels(view.format.map_or_else(|| page.leanest_format(view), Ok)?);
        let dpi = page.dpi_in(view)?;
        Ok(Self { pixels: PixelSupply::ToDraw(page, view.clone().format(format)), size: mapping.size(), format, dpi })
    }

    pub fn of_image(image: &'a Image, dpi: u32, file: ImageFormat) -> Result<Self> {
        let (size, format) = (image.size(), file.pixels(image.format()));
        if size.area() == 0 || dpi == 0 {
            return Err(Error::invalid_input(format!("no image file can hold a picture of {size} at {dpi} dpi")));
        }
        let image = if format == image.format() { Cow::Borrowed(image) } else { Cow::Owned(image.to_format(format)) };
        Ok(Self { pixels: PixelSupply::InMemory(image), size, format, dpi: [dpi.into(); 2] })
    }

    pub fn row_bytes(&self) -> usize {
        self.format.row_bytes(self.size.width)
    }

    /// Hands over whole rows from the top, as many at a time as suits the renderer.
    pub fn bands(&self, mut sink: impl FnMut(&[u8]) -> Result<()>) -> Result<Report> {
        match &self.pixels {
            PixelSupply::ToDraw(page, view) => page.render_bands(view, |band| sink(band.as_bytes())),
            PixelSupply::InMemory(image) => sink(image.as_bytes()).map(|()| Report::default()),
        }
    }

    /// Hands over `rows` rows at a time, and last those that are left.
    pub fn strips(&self, rows: u32, mut sink: impl FnMut(&[u8]) -> Result<()>) -> Result<Report> {
        let strip_bytes = self.row_bytes() * rows as usize;
        let mut strip = Vec::new();
        let report = self.bands(|mut band| {
            while let Some((end, rest)) = band.split_at_checked(strip_bytes - strip.len()) {
                strip.extend_from_slice(end);
                sink(&strip)?;
                strip.clear();
                band = rest;
            }
            strip.extend_from_slice(band);
            Ok(())
        })?;
        if !strip.is_empty() {
            sink(&strip)?;
        }
        Ok(report)
    }
}
