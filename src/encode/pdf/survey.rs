//! A first pass over a page, which decodes and draws nothing: its text, and whether it is a scan.

use hayro_interpret::font::GlyphRun;
use hayro_interpret::hayro_syntax::object::Dict;
use hayro_interpret::kurbo::{Affine, BezPath, Point, Rect, Shape};
use hayro_interpret::{BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, SoftMask};

use super::letters::Letters;
use super::meter::Meter;
use super::objects::{is_bilevel, mask_of, size_of_image, text};
use super::sheet::MOST_PIXELS;
use crate::limits::Budget;

/// The images of a scan cover at least this share of the page.
const SCAN_COVER: f64 = 0.7;
/// An image of one bit makes a scan from this share on, since scanners cut such images to the type area.
const BILEVEL_COVER: f64 = 0.25;
/// Below this resolution, an image that fills the page is a backdrop.
const LEAST_SCAN_DPI: f64 = 50.0;

/// Positions are in points from the top left of the displayed page.
pub(super) struct Survey {
    pub(super) letters: Letters,
    /// The glyphs and paths that show.
    pub(super) marks: usize,
    meter: Meter,
    page: Rect,
    rasters: Vec<Raster>,
    /// The bounds of what can be painted, for each clip in force.
    clips: Vec<Rect>,
    /// Whether each open group lets what is under it show.
    groups: Vec<bool>,
}

/// The grid of an image's pixels.
#[derive(Clone, Copy, Debug)]
pub(super) struct Raster {
    /// Pixels to a point, across and down the page.
    pub(super) density: [f64; 2],
    pub(super) corner: Point,
    pub(super) is_bilevel: bool,
    /// The share of the page that it covers.
    cover: f64,
}

impl Survey {
    pub(super) fn new(page: Rect, budget: Budget) -> Self {
        let (letters, meter) = (Letters::new(&budget.limits), Meter::new(budget));
        Self { letters, marks: 0, meter, page, rasters: Vec::new(), clips: Vec::new(), groups: Vec::new() }
    }

    pub(super) fn meter(&mut self) -> &mut Meter {
        &mut self.meter
    }

    /// The image whose grid the page should have, if it is a scan: the finest of one bit, or else the largest, unless
    /// a large picture is much finer.
    pub(super) fn scan(&self) -> Option<Raster> {
        let fine =
            || self.rasters.iter().filter(|raster| raster.density[0].max(raster.density[1]) * 72.0 >= LEAST_SCAN_DPI);
        let bilevel = || fine().filter(|raster| raster.is_bilevel);
        let (all, of_one_bit): (f64, f64) = (fine().map(|r| r.cover).sum(), bilevel().map(|r| r.cover).sum());
        if all < SCAN_COVER && of_one_bit < BILEVEL_COVER {
            return None;
        }
        let finest = bilevel().filter(|raster| raster.cover >= of_one_bit / 20.0 && of_one_bit >= 0.01);
        // A fine stamp or inset must not make the page too large to code.
        let fits = |raster: &&Raster| self.page.area() * raster.density[0] * raster.density[1] <= MOST_PIXELS;
        let by_density = |a: &&Raster, b: &&Raster| a.density[0].total_cmp(&b.density[0]);
        let finest = finest.filter(|raster| of_one_bit >= BILEVEL_COVER || fits(raster)).max_by(by_density);
        let usual = finest.or_else(|| fine().max_by(|a, b| a.cover.total_cmp(&b.cover)))?;
        let pictures = fine().filter(|raster| !raster.is_bilevel && raster.cover >= BILEVEL_COVER).filter(fits);
        let finer = pictures.filter(|raster| raster.density[0] > 1.5 * usual.density[0]);
        Some(*finer.max_by(by_density).unwrap_or(usual))
    }

    fn clip(&self) -> Rect {
        *self.clips.last().unwrap_or(&self.page)
    }

    fn add_raster(&mut self, to_page: Affine, frame: Rect, is_bilevel: bool) {
        let [a, b, c, d, ..] = to_page.as_coeffs();
        let [across, down] = super::draw::axes(to_page).map(f64::recip);
        let density = if a.abs() + d.abs() >= b.abs() + c.abs() { [across, down] } else { [down, across] };
        let cover = to_page.transform_rect_bbox(frame).intersect(self.page).area() / self.page.area();
        if cover > 0.0 && density.iter().all(|density| density.is_normal()) {
            self.rasters.push(Raster { density, corner: to_page * Point::ZERO, is_bilevel, cover });
        }
    }
}

impl<'a> Device<'a> for Survey {
    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        if self.meter.step() {
            self.marks += if matches!(mode, DrawMode::Invisible) { 0 } else { run.glyphs().len() };
            let outcome = self.letters.add(run, props.transform);
            self.meter.note(outcome);
        }
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        if !self.meter.step() {
            return;
        }
        let frame = Rect::new(0.0, 0.0, image.width().into(), image.height().into());
        let Image::Raster(raster) = &image else { return self.add_raster(props.transform, frame, true) };
        if let Some(mask) = mask_of(raster.stream()) {
            let size = size_of_image(&mask);
            if size.width < image.width() {
                return self.add_raster(props.transform, frame, is_bilevel(raster.stream()));
            }
            let own = Rect::new(0.0, 0.0, size.width.into(), size.height.into());
            let to_page = props.transform.pre_scale_non_uniform(frame.x1 / own.x1, frame.y1 / own.y1);
            return self.add_raster(to_page, own, is_bilevel(&mask));
        }
        self.add_raster(props.transform, frame, is_bilevel(raster.stream()));
        // Some OCR programs put their text under the picture.
        let shown = props.transform.transform_rect_bbox(frame).intersect(self.clip());
        if shown.area() > 0.95 * self.page.area() && !self.groups.contains(&true) {
            self.marks = 0;
        }
    }

    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'a>, _: &DrawMode) {
        self.marks += usize::from(self.meter.step());
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.meter.step();
        self.clips.push(self.clip().intersect(clip.path.bounding_box()));
    }

    fn begin_marked_content(&mut self, _: &[u8], properties: Option<&Dict<'_>>) {
        let outcome = self.letters.begin_span(properties.and_then(|properties| text(properties, "ActualText")));
        self.meter.note(outcome);
    }

    fn end_marked_content(&mut self) {
        self.letters.end_span();
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend: BlendMode) {
        self.groups.push(opacity < 1.0 || mask.is_some() || blend != BlendMode::Normal);
    }

    fn pop_transparency_group(&mut self) {
        self.groups.pop();
    }
}
