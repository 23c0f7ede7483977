//! Images. Those of two tones are ink, and the others pictures.

use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::object::Stream;
use hayro_interpret::kurbo::{self, Affine, Shape};
use hayro_interpret::{BlendMode, FillRule, Image, ImageData, LumaData, Paint};

use super::painter::{Brush, Painter};
use super::pixel::{Pixel, Role, brightness};
use super::region::{Region, Span};
use super::sampler::{Edges, Sampler};
use crate::encode::pdf::objects::{is_bilevel, mask_of, size_of_image};
use crate::error::{Error, Result};
use crate::geometry::Size;

/// From this cover on, a pixel of a reduced two-tone image is ink. It is under a half, to keep thin lines.
const INK_FROM: u8 = 112;

impl<'a> Painter<'a> {
    /// `to_page` takes the pixels that the image's dictionary states.
    pub(super) fn image(&mut self, image: &Image<'a, '_>, to_page: Affine) -> Result<()> {
        let size = Size::new(image.width(), image.height());
        let frame = kurbo::Rect::new(0.0, 0.0, size.width.into(), size.height.into());
        let region = self.region(&(to_page * frame.to_path(0.1)), FillRule::NonZero)?;
        let region = self.clip.cut(region.0.into_iter());
        if region.0.is_empty() || !to_page.inverse().is_finite() {
            return Ok(());
        }
        let mut outcome = Err(Error::damaged("an image cannot be decoded"));
        match image {
            Image::Stencil(stencil) => {
                self.admit_image(stencil.stream(), size)?;
                stencil.with_stencil(|cover, paint| outcome = self.stencil(&region, &cover, to_page, paint), None);
            }
            Image::Raster(raster) => {
                self.admit_image(raster.stream(), size)?;
                if let Some(mask) = mask_of(raster.stream()) {
                    self.admit_image(&mask, size_of_image(&mask))?;
                }
                let draw = |colors: ImageData, alpha: Option<LumaData>| {
                    let (across, down) = colors.scale_factors();
                    let own = to_page.pre_scale_non_uniform(across.into(), down.into());
                    let alpha = alpha.as_ref().map(|alpha| {
                        let [across, down] = [frame.x1 / f64::from(alpha.width), frame.y1 / f64::from(alpha.height)];
                        Alpha::new(alpha, to_page.pre_scale_non_uniform(across, down))
                    });
                    let edges = if colors.interpolate() { Edges::Smooth } else { Edges::Usual };
                    outcome = match colors {
                        ImageData::Rgb(rgb) => self.raster::<3>(&region, &rgb.data, rgb.width, own, edges, alpha),
                        ImageData::Luma(gray) => self.raster::<1>(&region, &gray.data, gray.width, own, edges, alpha),
                    };
                };
                raster.with_rgba(draw, None);
            }
        }
        outcome
    }

    fn admit_image(&mut self, stream: &Stream<'_>, size: Size) -> Result<()> {
        self.meter.budget.limits.check_pixels(size)?;
        let is_bilevel = is_bilevel(stream);
        let bytes = match stream.filters().last() {
            Some(Filter::JpxDecode) => 32,
            _ if is_bilevel => 4,
            _ => 8,
        };
        self.admit(size.area().saturating_mul(bytes))?;
        self.meter.budget.charge_work(size.area() / if is_bilevel { 4 } else { 1 })
    }

    fn stencil(&mut self, region: &Region, cover: &LumaData, to_page: Affine, paint: &Paint<'a>) -> Result<()> {
        let to_page = to_page.pre_scale_non_uniform(cover.scale_factors.0.into(), cover.scale_factors.1.into());
        let sampler = Sampler::new(&cover.data, cover.width, to_page, Edges::Sharp);
        let (mut spans, mut row) = (Vec::new(), Vec::new());
        for &span in &region.0 {
            self.meter.budget.charge_work(span.columns().len() as u64 / 4)?;
            sampler.row(span, &mut row, &mut self.meter.budget)?;
            spans.extend(runs(span, &row).filter_map(|(run, is_ink)| is_ink.then_some(run)));
        }
        self.fill(spans.into_iter(), Brush { paint, blend: BlendMode::Normal, role: Role::Line, strokes: false })
    }

    fn raster<const N: usize>(
        &mut self,
        region: &Region,
        data: &[u8],
        width: u32,
        to_page: Affine,
        edges: Edges,
        alpha: Option<Alpha<'_>>,
    ) -> Result<()> {
        let rgb = |pixel: [u8; N]| [pixel[0], pixel[N / 2], pixel[N - 1]];
        let is_soft = alpha.as_ref().is_some_and(|alpha| !alpha.is_sharp);
        if let Some(mut tones) = two_tones(data.as_chunks::<N>().0).filter(|_| !is_soft) {
            tones.sort_by_key(|&tone| brightness(rgb(tone)));
            let cover: Vec<u8> =
                data.as_chunks().0.iter().map(|&tone| if tone == tones[1] { 0 } else { 255 }).collect();
            let sampler = Sampler::new(&cover, width, to_page, Edges::Sharp);
            let ground = if alpha.is_some() { Role::Line } else { self.role_of(region, Role::Area) };
            let (ink, paper) = (Pixel::opaque(rgb(tones[0]), Role::Line), Pixel::opaque(rgb(tones[1]), ground));
            return self.lay(region, &sampler, alpha, |[cover]| if cover >= INK_FROM { ink } else { paper });
        }
        let sampler = Sampler::new(data, width, to_page, edges);
        let is_cutout = self.sheet.is_scan() && alpha.as_ref().is_some_and(|alpha| alpha.is_sharp && alpha.is_sparse);
        if !is_cutout {
            self.canvas.grain = self.canvas.grain.min(sampler.grain());
        }
        if let Some(alpha) = alpha.as_ref().filter(|_| !is_cutout) {
            self.canvas.grain = self.canvas.grain.min(alpha.sampler.grain());
        }
        let role = if is_cutout { Role::Cutout } else { Role::Picture };
        self.lay(region, &sampler, alpha, |color| Pixel::opaque(rgb(color), role))
    }

    fn lay<const N: usize>(
        &mut self,
        region: &Region,
        sampler: &Sampler<'_, N>,
        alpha: Option<Alpha<'_>>,
        pixel_of: impl Fn([u8; N]) -> Pixel,
    ) -> Result<()> {
        let (mut samples, mut opacities, mut pixels) = (Vec::new(), Vec::new(), Vec::new());
        for &span in &region.0 {
            sampler.row(span, &mut samples, &mut self.meter.budget)?;
            pixels.clear();
            pixels.extend(samples.iter().map(|&sample| pixel_of(sample)));
            if let Some(alpha) = &alpha {
                alpha.sampler.row(span, &mut opacities, &mut self.meter.budget)?;
                for (pixel, &[opacity]) in pixels.iter_mut().zip(&opacities) {
                    *pixel = match (alpha.is_sharp, opacity) {
                        (true, INK_FROM..) => *pixel,
                        (true, _) | (_, 0) => Pixel::CLEAR,
                        _ => pixel.faded(opacity),
                    };
                }
            }
            self.paint(span, &pixels, BlendMode::Normal)?;
        }
        Ok(())
    }
}

/// An image's own mask.
struct Alpha<'d> {
    sampler: Sampler<'d, 1>,
    /// Whether each pixel is either opaque or clear.
    is_sharp: bool,
    /// Whether most are clear.
    is_sparse: bool,
}

impl<'d> Alpha<'d> {
    fn new(alpha: &'d LumaData, to_page: Affine) -> Self {
        let count = |wanted: u8| alpha.data.iter().filter(|&&value| value == wanted).count();
        let (clear, all) = (count(0), alpha.data.len());
        let is_sharp = clear + count(u8::MAX) == all;
        let edges = if is_sharp { Edges::Sharp } else { Edges::Smooth };
        Self { sampler: Sampler::new(&alpha.data, alpha.width, to_page, edges), is_sharp, is_sparse: clear > all / 2 }
    }
}

/// The colours of an image that has no more than two. They are the same if it has one.
fn two_tones<const N: usize>(pixels: &[[u8; N]]) -> Option<[[u8; N]; 2]> {
    let first = *pixels.first()?;
    let second = pixels.iter().copied().find(|&pixel| pixel != first).unwrap_or(first);
    pixels.iter().all(|&pixel| pixel == first || pixel == second).then_some([first, second])
}

/// Cuts a span where ink begins or ends.
fn runs(mut span: Span, cover: &[[u8; 1]]) -> impl Iterator<Item = (Span, bool)> {
    span.right = span.left;
    cover.chunk_by(|[a], [b]| (*a >= INK_FROM) == (*b >= INK_FROM)).map(move |run| {
        (span.left, span.right) = (span.right, span.right + run.len() as i32);
        (span, run[0][0] >= INK_FROM)
    })
}
