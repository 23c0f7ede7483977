//! A page's layers as PDF images, one over the other.

use super::drawing::{BLACK, PaintedArea, Pigment, Rgb, WHITE};
use super::image::ImageRole;
use super::masks::MaskCoder;
use super::options::Options;
use super::photo::Photo;
use super::pixels::{draw, extent, pixels};
use super::{crop, palette};
use crate::cancel::CancelToken;
use crate::compose::{Picture, Stencil};
use crate::document::Page;
use crate::document::layers::{Decoded, Foreground, Layers, Request};
use crate::error::{Error, Result, Warning};
use crate::format::info::Info;
use crate::geometry::{Rect, Size};
use crate::limits::{Budget, Limits};
use crate::raster::{Image, PixelFormat};

pub(super) struct LayerCoder<'a> {
    pub(super) options: Options,
    pub(super) limits: &'a Limits,
    pub(super) masks: MaskCoder,
    pub(super) cancel: &'a CancelToken,
}

/// What shows the same as a render of a page.
#[derive(Default)]
pub(super) struct Painting {
    pub(super) drawings: Vec<PaintedArea>,
    /// The page without its margins, before its rotation.
    pub(super) crop: Option<Rect>,
    pub(super) warnings: Vec<Warning>,
}

impl LayerCoder<'_> {
    pub(super) fn paint(&self, page: &Page) -> Result<Painting> {
        page.with_layers(|layers| {
            let request = Request { layer: self.options.layer, cancel: Some(self.cancel), ..Request::default() };
            let (decoded, info) = (layers.decode(request)?, page.info());
            if !decoded.report.missing().is_empty() {
                return Err(Error::needs_data(decoded.report.missing().to_vec()));
            }
            let mut drawings = Vec::from_iter(self.paint_background(&layers, &decoded, info)?);
            if let Some(stencil) = &decoded.mask {
                drawings.extend(self.paint_ink(&layers, stencil, decoded.foreground.as_ref(), info)?);
            }
            let crop = self.options.crop.then(|| content(&decoded, info)).flatten();
            Ok(Painting { drawings, crop, warnings: decoded.report.warnings().to_vec() })
        })
    }

    fn budget(&self) -> Budget {
        Budget::new(self.limits, Some(self.cancel))
    }

    fn paint_background(&self, layers: &Layers<'_>, decoded: &Decoded, info: Info) -> Result<Option<PaintedArea>> {
        let Some((layer, chunks)) = decoded.background.as_ref().zip(layers.background.as_ref()) else {
            return Ok(None);
        };
        let photo =
            Photo { layer: layer.reduced(), chunks, role: ImageRole::Background, stencil: decoded.mask.as_deref() };
        let (area, paint) = photo.code(info, self.options, self.budget())?;
        Ok((!matches!(paint, Pigment::Color(WHITE))).then_some(PaintedArea { area, paint, mask: None }))
    }

    fn paint_ink(
        &self,
        layers: &Layers<'_>,
        stencil: &Stencil,
        foreground: Option<&Foreground>,
        info: Info,
    ) -> Result<Vec<PaintedArea>> {
        let mask = &stencil.mask;
        let (area, paint) = match foreground.zip(layers.foreground.as_ref()) {
            None => (info.size.into(), Pigment::Color(BLACK)),
            Some((Foreground::Picture(layer), chunks)) => {
                let photo =
                    Photo { layer: layer.reduced(), chunks, role: ImageRole::Foreground, stencil: Some(stencil) };
                photo.code(info, self.options, self.budget())?
            }
            Some((Foreground::Palette(coloring), _)) => {
                let colors = self.corrected(&coloring.palette.colors, info)?;
                let colors: Vec<_> = coloring.palette.indices.iter().map(|&index| colors[usize::from(index)]).collect();
                return palette::paint(mask, &colors, info, &self.masks);
            }
        };
        Ok(vec![PaintedArea { area, paint, mask: Some(self.masks.code(mask, mask.placements(), area)) }])
    }

    /// Colours with the page's gamma applied, and grey if that is asked for.
    fn corrected(&self, colors: &[Rgb], info: Info) -> Result<Vec<Rgb>> {
        if colors.is_empty() {
            return Ok(Vec::new());
        }
        let row = Image::from_bytes(Size::new(colors.len() as u32, 1), PixelFormat::Rgb, colors.concat())?;
        let row = pixels(&Picture::Pixels(row), info, self.options.gray).to_format(PixelFormat::Rgb);
        Ok(row.as_bytes().as_chunks().0.to_vec())
    }
}

fn content(decoded: &Decoded, info: Info) -> Option<Rect> {
    /// An enormous page gets larger cells, so as to have about this many.
    const MOST_CELLS: u64 = 2 << 20;
    let side = u32::from(info.dpi / crop::DPI).max((info.size.area() / MOST_CELLS).isqrt() as u32).clamp(1, 12);
    let cells = crop::content(&draw(decoded.scene(), info, info.size.reduced(side), PixelFormat::Gray))?;
    let (side, whole) = (side as i32, extent(info.size, side));
    let content = Rect::from_edges(side * cells.left, side * cells.top, side * cells.right, side * cells.bottom);
    content.translated(0, whole.top).intersection(info.size.into())
}
