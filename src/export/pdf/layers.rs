//! A page's layers as PDF images, one over the other.

use std::io::{self, Write};

use super::image::{Coded, Role};
use super::masks::MaskCoder;
use super::palette;
use crate::cancel::CancelToken;
use crate::codec::jb2::Mask;
use crate::compose::{Composition, Layer, Picture, Reduced, Scene};
use crate::document::Page;
use crate::document::layers::{Foreground, Request};
use crate::error::{Error, Result, Warning};
use crate::format::info::Info;
use crate::geometry::{Rect, Rotation, Size};
use crate::limits::{Budget, Limits};
use crate::raster::{Image, PixelFormat};

pub(super) type Rgb = [u8; 3];
const BLACK: Rgb = [0; 3];
const WHITE: Rgb = [255; 3];

/// Paint over a part of the page before its rotation, all over or through a mask.
pub(super) struct Drawing {
    pub(super) area: Rect,
    pub(super) paint: Paint,
    pub(super) mask: Option<Coded>,
}

pub(super) enum Paint {
    Color(Rgb),
    Image(Coded),
}

impl Drawing {
    pub(super) fn resource_name(number: usize) -> String {
        format!("I{number}")
    }

    /// The units are pixels, from the bottom left corner of `page`.
    pub(super) fn write_operators(&self, content: &mut Vec<u8>, number: usize, page: Size) -> io::Result<()> {
        // Readers widen an image to whole pixels. Without the inset, a rounding error would add a row or a column.
        const INSET: i64 = 3;
        let hundredths = |pixels: i64, change: i64| (100 * pixels + change) as f64 / 100.0;
        let [width, height] = [self.area.width(), self.area.height()].map(|side| hundredths(side.into(), -2 * INSET));
        let [left, bottom] =
            [self.area.left, page.height as i32 - self.area.bottom].map(|edge| hundredths(edge.into(), INSET));
        write!(content, "q {width} 0 0 {height} {left} {bottom} cm ")?;
        if let Paint::Color(color) = self.paint
            && color != BLACK
        {
            // Some readers round down.
            let [red, green, blue] = color.map(|value| (f64::from(value) / 0.0255).ceil().min(1e4) / 1e4);
            write!(content, "{red} {green} {blue} rg ")?;
        }
        match (&self.paint, &self.mask) {
            (Paint::Color(_), None) => writeln!(content, "0 0 1 1 re f Q"),
            _ => writeln!(content, "/{} Do Q", Self::resource_name(number)),
        }
    }
}

pub(super) struct LayerCoder<'a> {
    pub(super) limits: &'a Limits,
    pub(super) layer: Layer,
    pub(super) quality: u8,
    pub(super) masks: MaskCoder,
    pub(super) cancel: Option<&'a CancelToken>,
}

impl LayerCoder<'_> {
    /// The drawings that show what a render of the page shows.
    pub(super) fn paint(&self, page: &Page) -> Result<(Vec<Drawing>, Vec<Warning>)> {
        let request = Request { layer: self.layer, cancel: self.cancel, ..Request::default() };
        let decoded = page.with_layers(|layers| layers.decode(request))?;
        if !decoded.report.missing().is_empty() {
            return Err(Error::needs_data(decoded.report.missing().to_vec()).on_page(page.index()));
        }
        let (info, mut drawings) = (page.info(), Vec::new());
        if let Some(layer) = &decoded.background {
            let paint = self.paint_of(layer.reduced(), Role::Background, info)?;
            if !matches!(paint, Paint::Color(WHITE)) {
                drawings.push(Drawing { area: extent(info.size, layer.reduction), paint, mask: None });
            }
        }
        if let Some(stencil) = &decoded.mask {
            drawings.extend(self.paint_ink(&stencil.mask, decoded.foreground.as_ref(), info)?);
        }
        Ok((drawings, decoded.report.warnings().to_vec()))
    }

    fn paint_ink(&self, mask: &Mask, foreground: Option<&Foreground>, info: Info) -> Result<Vec<Drawing>> {
        let (area, paint) = match foreground {
            None => (info.size.into(), Paint::Color(BLACK)),
            Some(Foreground::Picture(layer)) => {
                (extent(info.size, layer.reduction), self.paint_of(layer.reduced(), Role::Foreground, info)?)
            }
            Some(Foreground::Palette(coloring)) => {
                let colors = corrected(&coloring.palette.colors, info)?;
                let colors: Vec<_> = coloring.palette.indices.iter().map(|&index| colors[usize::from(index)]).collect();
                return palette::paint(mask, &colors, info, &self.masks);
            }
        };
        Ok(vec![Drawing { area, paint, mask: Some(self.masks.code(mask, mask.placements(), area)) }])
    }

    fn paint_of(&self, layer: Reduced<'_>, role: Role, info: Info) -> Result<Paint> {
        // The pixels, and the JPEG encoder's planes and coefficients.
        Budget::new(self.limits, None).charge_bytes(9 * layer.picture.size().area())?;
        let image = pixels(layer.picture, info);
        let (bytes, step) = (image.as_bytes(), image.format().row_bytes(1));
        if bytes[step..] == bytes[..bytes.len() - step] {
            return Ok(Paint::Color(std::array::from_fn(|channel| bytes[channel % step])));
        }
        // A background that is enlarged more than the usual three times shows JPEG's blocks more.
        let enlargement = if role == Role::Background { layer.reduction.max(3) } else { 3 };
        let quality = 100 - (u32::from(100 - self.quality) * 3 / enlargement) as u8;
        Coded::photo(&image, role, quality).map(Paint::Image)
    }
}

/// What a layer covers whose pixels are `reduction` times the page's. It starts at the bottom left
/// corner, so it may overhang at the top and the right.
pub(super) fn extent(page: Size, reduction: u32) -> Rect {
    let (width, height) = (page.width.next_multiple_of(reduction), page.height.next_multiple_of(reduction));
    Rect::from_xywh(0, page.height as i32 - height as i32, width, height)
}

/// A layer at its own resolution with the page's gamma applied, in grey if it has no colour.
fn pixels(picture: &Picture, info: Info) -> Image {
    let size = picture.size();
    let is_color = match picture {
        Picture::Wavelet(wavelet) => wavelet.is_color(),
        Picture::Pixels(image) => image.format() == PixelFormat::Rgb,
    };
    let scene = Scene::Color { background: Some(Reduced { picture, reduction: 1 }), foreground: None };
    let composition = Composition::new(scene, Info { size, ..info }, size, Rotation::Upright);
    let mut image = Image::zeroed(size, if is_color { PixelFormat::Rgb } else { PixelFormat::Gray });
    let mut rows = composition.rows(size.into(), image.format());
    (0..size.height).for_each(|y| rows.next_into(image.row_mut(y)));
    let is_gray = |[red, green, blue]: &Rgb| red == green && green == blue;
    if is_color && image.as_bytes().as_chunks().0.iter().all(is_gray) {
        image.to_format(PixelFormat::Gray)
    } else {
        image
    }
}

/// Colours with the page's gamma applied.
fn corrected(colors: &[Rgb], info: Info) -> Result<Vec<Rgb>> {
    if colors.is_empty() {
        return Ok(Vec::new());
    }
    let row = Image::from_bytes(Size::new(colors.len() as u32, 1), PixelFormat::Rgb, colors.concat())?;
    Ok(pixels(&Picture::Pixels(row), info).to_format(PixelFormat::Rgb).as_bytes().as_chunks().0.to_vec())
}
