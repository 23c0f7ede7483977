//! What a file's header must say about a picture, and the rows that follow it.

use std::borrow::Cow;

use super::ImageFormat;
use crate::document::{Page, Report, View, band_rows};
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::pipeline::Pipeline;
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

    /// As many rows as stay in the processor's cache.
    pub fn band_rows(&self) -> u32 {
        band_rows(self.row_bytes(), self.size.height)
    }

    /// Has `code` compress each band of `rows` rows on the thread that drew it, and hands over the results in order.
    pub fn coded_bands<T: Send>(
        &self,
        rows: u32,
        code: &(dyn Fn(&[u8]) -> T + Sync),
        sink: &mut dyn FnMut(T) -> Result<()>,
    ) -> Result<Report> {
        match &self.pixels {
            PixelSupply::ToDraw(page, view) => page.render_coded(view, rows, code, sink),
            PixelSupply::InMemory(image) => {
                let bands = image.as_bytes().chunks(self.row_bytes() * rows as usize);
                Pipeline::new(bands).run(code, sink).map(|()| Report::default())
            }
        }
    }
}
