//! Fills, strokes and glyphs.

use std::rc::Rc;

use hayro_interpret::font::{Glyph, OutlineGlyph, PositionedGlyph};
use hayro_interpret::kurbo::{self, Affine, BezPath, PathEl, Point, Shape, Stroke, StrokeOpts, Vec2};
use hayro_interpret::{DrawMode, FillRule, StrokeProps};

use super::painter::{Brush, Painter};
use super::pixel::Role;
use super::region::{Region, Span, TOLERANCE, snap};
use crate::error::Result;
use crate::geometry::Rect;

/// A glyph of a font, and the bits of the matrix that it is drawn with.
pub(super) type GlyphKey = (u128, [u32; 4]);

/// Glyphs are kept if their em is at most so many pixels. They may reach 16 times as far.
const LARGEST_EM: f64 = 256.0;
const GLYPH_BOUNDS: Rect = Rect { left: -4096, top: -4096, right: 4096, bottom: 4096 };
const MOST_GLYPHS: usize = 1 << 13;
pub(in crate::encode::pdf) const UNITS_PER_EM: f64 = 1000.0;

impl<'a> Painter<'a> {
    pub(super) fn path(
        &mut self,
        path: &BezPath,
        to_page: Affine,
        mode: &DrawMode,
        brush: Brush<'_, 'a>,
    ) -> Result<()> {
        if let DrawMode::Fill(rule) | DrawMode::FillAndStroke(rule, _) = mode {
            let region = self.region(&(to_page * path), *rule)?;
            self.fill(region.0.into_iter(), brush)?;
        }
        if let DrawMode::Stroke(pen) | DrawMode::FillAndStroke(_, pen) = mode {
            let outline = self.stroke(path, to_page, pen)?;
            let region = self.region(&outline, FillRule::NonZero)?;
            let role = if brush.role == Role::Glyph { Role::Glyph } else { Role::Line };
            self.fill(region.0.into_iter(), Brush { role, strokes: true, ..brush })?;
        }
        Ok(())
    }

    pub(super) fn region(&mut self, path: &BezPath, rule: FillRule) -> Result<Region> {
        match upright_rect(path) {
            Some(rect) => Ok(Region::of_rect(snap(rect), self.clip.bounds)),
            None => Region::of_path(path, rule, self.clip.bounds, &mut self.meter.budget),
        }
    }

    /// The outline of a stroke on the page, which is at least a pixel wide.
    fn stroke(&mut self, path: &BezPath, to_page: Affine, pen: &StrokeProps) -> Result<BezPath> {
        let scale = axes(to_page).into_iter().fold(0.0, f64::max);
        if !scale.is_normal() || !path.is_finite() {
            return Ok(BezPath::new());
        }
        let mut width = (f64::from(pen.line_width) * scale).clamp(1.0, 1e5);
        // Rules of one weight would otherwise differ by a pixel.
        if width < 4.0 && is_rectilinear(&(to_page * path)) {
            width = width.round();
        }
        let mut style = Stroke::new(width / scale)
            .with_caps(pen.line_cap)
            .with_join(pen.line_join)
            .with_miter_limit(pen.miter_limit.into());
        let dashes = pen.dash_array.iter().map(|&length| f64::from(length).max(0.01 / scale));
        let period: f64 = dashes.clone().sum();
        if period * scale >= 1.0 {
            let count = path.perimeter(1.0 / scale) / period * dashes.len() as f64;
            self.admit((count as u64).saturating_mul(1024))?;
            self.meter.budget.charge_work((count as u64).saturating_mul(16))?;
            style = style.with_dashes(f64::from(pen.dash_offset).rem_euclid(2.0 * period), dashes);
        }
        Ok(to_page * kurbo::stroke(path, &style, &StrokeOpts::default(), TOLERANCE / scale))
    }

    /// A glyph starts on a whole pixel, so that it has the same shape wherever it stands.
    pub(super) fn glyph(
        &mut self,
        glyph: &PositionedGlyph<'a>,
        to_page: Affine,
        mode: &DrawMode,
        brush: Brush<'_, 'a>,
    ) -> Result<()> {
        let (placed, brush) = (to_page * glyph.transform(), Brush { role: Role::Glyph, ..brush });
        let origin = placed.translation().round();
        let is_small = axes(placed).iter().all(|scale| scale * UNITS_PER_EM <= LARGEST_EM) && origin.length() < 1e6;
        let snapped = to_page.then_translate(origin - placed.translation());
        self.meter.budget.charge_work(64)?;
        match &**glyph {
            Glyph::Outline(outline) if is_small && matches!(mode, DrawMode::Fill(_)) => {
                let (shape, dx, dy) = (self.glyph_shape(outline, placed)?, origin.x as i32, origin.y as i32);
                let moved = |span: &Span| Span { y: span.y + dy, left: span.left + dx, right: span.right + dx };
                self.fill(shape.0.iter().map(moved), brush)
            }
            Glyph::Outline(outline) => self.path(&(glyph.transform() * outline.outline()), snapped, mode, brush),
            Glyph::Type3(drawing) => {
                // The pixels of a bitmap font would end exactly on our centres, where rounding errors decide.
                let snapped = snapped.then_translate(Vec2::new(1.0 / 64.0, 1.0 / 64.0));
                let outer = std::mem::replace(&mut self.in_glyph, true);
                self.nest(self.clip.clone(), |painter| {
                    drawing.interpret(painter, snapped, glyph.transform(), brush.paint);
                })?;
                self.in_glyph = outer;
                Ok(())
            }
        }
    }

    fn glyph_shape(&mut self, glyph: &OutlineGlyph, placed: Affine) -> Result<Rc<Region>> {
        let [a, b, c, d, ..] = placed.as_coeffs();
        let matrix = [a, b, c, d].map(|value| value as f32);
        let key = (glyph.identifier().cache_key(), matrix.map(f32::to_bits));
        if let Some(shape) = self.glyphs.get(&key) {
            return Ok(shape.clone());
        }
        if self.glyphs.len() == MOST_GLYPHS {
            self.glyphs.clear();
        }
        let [a, b, c, d] = matrix.map(f64::from);
        let outline = Affine::new([a, b, c, d, 0.0, 0.0]) * glyph.outline();
        let shape = Rc::new(Region::of_path(&outline, FillRule::NonZero, GLYPH_BOUNDS, &mut self.meter.budget)?);
        self.glyphs.insert(key, shape.clone());
        Ok(shape)
    }
}

/// The lengths that a unit across and a unit down come to.
pub(in crate::encode::pdf) fn axes(transform: Affine) -> [f64; 2] {
    let [a, b, c, d, ..] = transform.as_coeffs();
    [(a * a + b * b).sqrt(), (c * c + d * d).sqrt()]
}

fn is_rectilinear(path: &BezPath) -> bool {
    path.segments().all(|segment| segment.as_line().is_some_and(|line| is_level_or_plumb(line.p0, line.p1)))
}

fn is_level_or_plumb(from: Point, to: Point) -> bool {
    (from.x - to.x).abs().min((from.y - to.y).abs()) < 1e-3
}

/// The rectangle that a path is, if its sides are parallel to the page's.
pub(super) fn upright_rect(path: &BezPath) -> Option<kurbo::Rect> {
    let &[PathEl::MoveTo(a), PathEl::LineTo(b), PathEl::LineTo(c), PathEl::LineTo(d), ref rest @ ..] = path.elements()
    else {
        return None;
    };
    let closes = rest.iter().all(|&end| end == PathEl::ClosePath || end == PathEl::LineTo(a));
    let is_parallelogram = (a.midpoint(c) - b.midpoint(d)).length_squared() < 1e-6;
    (closes && is_parallelogram && is_level_or_plumb(a, b) && is_level_or_plumb(b, c))
        .then(|| kurbo::Rect::from_points(a, c))
}
