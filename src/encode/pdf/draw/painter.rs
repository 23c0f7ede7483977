//! The device that hayro draws on.

use std::collections::HashMap;
use std::iter;
use std::rc::Rc;

use hayro_interpret::font::GlyphRun;
use hayro_interpret::kurbo::BezPath;
use hayro_interpret::pattern::Pattern;
use hayro_interpret::{BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, Paint, SoftMask};

use super::canvas::Canvas;
use super::group::Group;
use super::pixel::{Pixel, Role};
use super::region::{Clip, Region, Span, snap};
use super::shapes::{GlyphKey, upright_rect};
use super::transparency::{Compositing, Veil};
use crate::encode::pdf::meter::Meter;
use crate::encode::pdf::sheet::Sheet;
use crate::error::{Error, Result};
use crate::limits::Budget;

/// How deep patterns, soft masks and glyphs may be made of one another.
const DEEPEST: usize = 16;

pub(in crate::encode::pdf) struct Painter<'a> {
    pub(super) sheet: Sheet,
    pub(super) canvas: Canvas,
    pub(super) meter: Meter,
    pub(super) clip: Clip,
    pub(super) outer_clips: Vec<Clip>,
    /// Drawing goes to the last of them, or else to the canvas.
    pub(super) groups: Vec<Group>,
    /// For each open transparency group, how it ends; nothing if it is drawn in place.
    pub(super) endings: Vec<Option<Compositing<'a>>>,
    /// The last soft mask, by its key. The next shape is likely to have the same.
    pub(super) veil: Option<(u128, Rc<Veil>)>,
    pub(super) glyphs: HashMap<GlyphKey, Rc<Region>>,
    /// Whether the shapes are parts of a Type 3 glyph.
    pub(super) in_glyph: bool,
    depth: usize,
}

impl<'a> Painter<'a> {
    pub(in crate::encode::pdf) fn new(sheet: Sheet, budget: Budget) -> Self {
        Self {
            sheet,
            canvas: Canvas::new(sheet.size),
            meter: Meter::new(budget),
            clip: Clip::new(sheet.size.into()),
            outer_clips: Vec::new(),
            groups: Vec::new(),
            endings: Vec::new(),
            veil: None,
            glyphs: HashMap::new(),
            in_glyph: false,
            depth: 0,
        }
    }

    pub(in crate::encode::pdf) fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    pub(in crate::encode::pdf) fn into_canvas(self) -> Canvas {
        self.canvas
    }

    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) {
        if self.meter.step() {
            let outcome = work(self);
            self.meter.note(outcome);
        }
    }

    /// Has hayro interpret something within the page, under `clip`.
    pub(super) fn nest(&mut self, clip: Clip, interpret: impl FnOnce(&mut Self)) -> Result<()> {
        if self.depth == DEEPEST {
            return Err(Error::damaged("patterns, soft masks or glyphs are nested too deep"));
        }
        let outer = (std::mem::replace(&mut self.clip, clip), std::mem::take(&mut self.outer_clips));
        self.depth += 1;
        interpret(self);
        self.depth -= 1;
        (self.clip, self.outer_clips) = outer;
        Ok(())
    }

    /// Refuses to take `bytes` beside the memory that is in use.
    pub(super) fn admit(&self, bytes: u64) -> Result<()> {
        let groups: u64 = self.groups.iter().map(|group| Group::bytes(group.bounds())).sum();
        let page = Group::bytes(self.sheet.size.into());
        self.meter.budget.fresh().charge_bytes(bytes.saturating_add(groups + page))
    }

    /// Paints what the clip leaves of the spans.
    pub(super) fn fill(&mut self, spans: impl Iterator<Item = Span>, brush: Brush<'_, 'a>) -> Result<()> {
        let region = self.clip.cut(spans);
        let color = match brush.paint {
            _ if region.0.is_empty() => return Ok(()),
            Paint::Color(color) => color.to_rgba().to_rgba8(),
            Paint::Pattern(pattern) => {
                return match &**pattern {
                    Pattern::Shading(shading) => self.shade(&region, shading, brush.blend),
                    Pattern::Tiling(tiling) => self.tile(&region, tiling, brush),
                };
            }
        };
        let pixel = Pixel::new(color, self.role_of(&region, brush.role));
        let is_quick = self.groups.is_empty() && pixel.hides_all(brush.blend);
        self.meter.budget.charge_work(region.0.len() as u64 + region.area() / if is_quick { 32 } else { 2 })?;
        match self.groups.last_mut() {
            Some(group) => region.0.iter().for_each(|&span| group.paint(span, iter::repeat(pixel), brush.blend)),
            None => self.canvas.fill(&region.0, pixel, brush.blend),
        }
        Ok(())
    }

    /// A fill that is too thin to be written on is a line.
    pub(super) fn role_of(&self, region: &Region, role: Role) -> Role {
        let is_thin = || {
            let size = region.bounds().size();
            region.area() < u64::from(size.width.max(size.height) * (self.sheet.dpi / 14))
        };
        match role {
            _ if self.in_glyph => Role::Glyph,
            Role::Area if is_thin() => Role::Line,
            role => role,
        }
    }

    /// Paints a span that is clipped already.
    pub(super) fn paint(&mut self, span: Span, pixels: &[Pixel], blend: BlendMode) -> Result<()> {
        self.meter.budget.charge_work(pixels.len() as u64)?;
        match self.groups.last_mut() {
            Some(group) => group.paint(span, pixels.iter().copied(), blend),
            None => self.canvas.paint(span, pixels, blend),
        }
        Ok(())
    }

    fn narrow(&mut self, clip: Clip) {
        self.outer_clips.push(std::mem::replace(&mut self.clip, clip));
    }
}

/// How a shape is to be painted.
#[derive(Clone, Copy)]
pub(super) struct Brush<'p, 'a> {
    pub(super) paint: &'p Paint<'a>,
    pub(super) blend: BlendMode,
    pub(super) role: Role,
    pub(super) strokes: bool,
}

impl<'a> Device<'a> for Painter<'a> {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        self.attempt(|painter| {
            painter.veiled(&props, |painter, brush| painter.path(path, props.transform, mode, brush))
        });
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        if matches!(mode, DrawMode::Invisible) {
            return;
        }
        self.attempt(|painter| {
            painter.veiled(&props, |painter, brush| {
                run.glyphs().iter().try_for_each(|glyph| painter.glyph(glyph, props.transform, mode, brush))
            })
        });
    }

    /// hayro has put the image in a group with its soft mask and blend mode.
    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        self.attempt(|painter| painter.image(&image, props.transform));
    }

    fn push_clip_path(&mut self, ClipPath { path, fill }: &ClipPath) {
        self.attempt(|painter| {
            let clip = &painter.clip;
            let clip = match upright_rect(path) {
                Some(rect) if rect.is_zero_area() => Clip::new(Default::default()),
                Some(rect) => clip.within_rect(snap(rect)),
                None => clip.within(&Region::of_path(path, *fill, clip.bounds, &mut painter.meter.budget)?),
            };
            painter.narrow(clip);
            Ok(())
        });
    }

    fn pop_clip(&mut self) {
        if let Some(clip) = self.outer_clips.pop() {
            self.clip = clip;
        }
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend: BlendMode) {
        self.attempt(|painter| painter.begin_group(Compositing { opacity, mask, blend }));
    }

    fn pop_transparency_group(&mut self) {
        self.attempt(Self::end_group);
    }
}
