//! Shadings and tilings.

use std::ops::RangeInclusive;

use hayro_interpret::kurbo::{self, Affine, Point};
use hayro_interpret::pattern::{ShadingPattern, TilingPattern};
use hayro_interpret::shading::ShadingType;
use hayro_interpret::{BlendMode, FillRule};

use super::painter::{Brush, Painter};
use super::pixel::{Pixel, Role, level};
use super::region::Region;
use super::shapes::axes;
use super::transparency::Compositing;
use crate::error::Result;
use crate::geometry::Rect;

/// A shading is evaluated once for each square of this side, since the background is no finer.
const SHADING_CELL: usize = 2;
/// hayro keeps a mesh as a table of its samples.
const BYTES_PER_MESH_SAMPLE: f64 = 128.0;
/// Up to so many cells of a tiling are drawn one by one. More are copies of one.
const FEW_CELLS: f64 = 16.0;
const LARGEST_TILE: f64 = 4096.0;

impl<'a> Painter<'a> {
    pub(super) fn shade(&mut self, region: &Region, pattern: &ShadingPattern, blend: BlendMode) -> Result<()> {
        let mut clip = self.clip.within(region);
        if let Some(outline) = &pattern.shading.clip_path {
            clip = clip.within(&self.region(outline, FillRule::NonZero)?);
        }
        let matrix = pattern.matrix.then_scale(1.0 / SHADING_CELL as f64);
        if let Some(bounds) = mesh_bounds(&pattern.shading.shading_type) {
            let samples = matrix.transform_rect_bbox(bounds).area();
            self.admit((samples * BYTES_PER_MESH_SAMPLE) as u64)?;
            self.meter.budget.charge_work((16.0 * samples) as u64)?;
        }
        let shading = ShadingPattern { matrix, ..pattern.clone() }.encode();
        self.canvas.grain = self.canvas.grain.min(f64::from(self.sheet.dpi) / 72.0);
        let first = clip.bounds.left as usize / SHADING_CELL;
        // The last sample in each column of cells, with its row.
        let mut known = vec![(usize::MAX, Pixel::CLEAR); clip.bounds.width() as usize / SHADING_CELL + 2];
        for span in clip.cut(region.0.iter().copied()).0 {
            let row = span.y as usize / SHADING_CELL;
            let sample = |x: usize| {
                let (column, cell) = (x / SHADING_CELL, &mut known[x / SHADING_CELL - first]);
                if cell.0 != row {
                    let center = shading.base_transform * Point::new(column as f64 + 0.5, row as f64 + 0.5);
                    *cell = (row, Pixel::new(shading.sample(center).map(level), Role::Picture));
                }
                cell.1
            };
            self.paint(span, &span.columns().map(sample).collect::<Vec<_>>(), blend)?;
        }
        Ok(())
    }

    pub(super) fn tile(&mut self, region: &Region, tiling: &TilingPattern<'a>, brush: Brush<'_, 'a>) -> Result<()> {
        let Rect { left, top, right, bottom } = region.bounds();
        let to_pattern = tiling.matrix.inverse();
        if !to_pattern.is_finite() {
            return Ok(());
        }
        let area =
            to_pattern.transform_rect_bbox(kurbo::Rect::new(left.into(), top.into(), right.into(), bottom.into()));
        let (columns, rows) = cells_over(tiling, area);
        let count = |cells: RangeInclusive<i32>| f64::from(*cells.end()) - f64::from(*cells.start()) + 1.0;
        if count(columns) * count(rows) <= FEW_CELLS {
            self.begin_group(Compositing { opacity: tiling.opacity, mask: None, blend: brush.blend })?;
            let clip = self.clip.within(region);
            self.nest(clip, |painter| painter.draw_cells(tiling, area, tiling.matrix, brush.strokes))?;
            return self.end_group();
        }
        // One period, in pixels no smaller than the page's, so that copying skips no line.
        let (steps, scales) = (steps(tiling), axes(tiling.matrix));
        let [width, height] = [0, 1].map(|axis| (steps[axis] * scales[axis] + 1e-3).floor().clamp(1.0, LARGEST_TILE));
        let period = kurbo::Rect::from_origin_size(tiling.bbox.abs().origin(), (steps[0], steps[1]));
        let to_tile =
            Affine::translate(-period.origin().to_vec2()).then_scale_non_uniform(width / steps[0], height / steps[1]);
        let bounds = Rect::from_edges(0, 0, width as i32, height as i32);
        let tile = self.apart(bounds, |painter| painter.draw_cells(tiling, period, to_tile, brush.strokes))?;
        let (to_tile, opacity) = (to_tile * to_pattern, level(tiling.opacity));
        for &span in &region.0 {
            let sample = |x: i32| {
                let at = to_tile * Point::new(f64::from(x) + 0.5, f64::from(span.y) + 0.5);
                let wrap = |position: f64, side: i32| (position.floor() as i32).rem_euclid(side);
                tile.get(wrap(at.x, bounds.right), wrap(at.y, bounds.bottom)).faded(opacity)
            };
            self.paint(span, &(span.left..span.right).map(sample).collect::<Vec<_>>(), brush.blend)?;
        }
        Ok(())
    }

    /// Draws the cells that reach into `area`, which is in the pattern's space.
    fn draw_cells(&mut self, tiling: &TilingPattern<'a>, area: kurbo::Rect, transform: Affine, strokes: bool) {
        let ((columns, rows), [across, down]) = (cells_over(tiling, area), steps(tiling));
        // There may be billions of rows, and only their cells are metered.
        if columns.is_empty() {
            return;
        }
        for (column, row) in rows.flat_map(|row| columns.clone().map(move |column| (column, row))) {
            if !self.meter.step() {
                return;
            }
            let offset = Affine::translate((f64::from(column) * across, f64::from(row) * down));
            tiling.interpret(self, transform * offset, strokes);
        }
    }
}

fn mesh_bounds(shading: &ShadingType) -> Option<kurbo::Rect> {
    let points: Vec<Point> = match shading {
        ShadingType::TriangleMesh { triangles, .. } => {
            triangles.iter().flat_map(|triangle| [triangle.p0.point, triangle.p1.point, triangle.p2.point]).collect()
        }
        ShadingType::CoonsPatchMesh { patches, .. } => patches.iter().flat_map(|patch| patch.control_points).collect(),
        ShadingType::TensorProductPatchMesh { patches, .. } => {
            patches.iter().flat_map(|patch| patch.control_points).collect()
        }
        _ => return None,
    };
    points.into_iter().map(|point| kurbo::Rect::from_points(point, point)).reduce(|all, next| all.union(next))
}

fn steps(tiling: &TilingPattern<'_>) -> [f64; 2] {
    [tiling.x_step, tiling.y_step].map(|step| f64::from(step).abs())
}

fn cells_over(tiling: &TilingPattern<'_>, area: kurbo::Rect) -> (RangeInclusive<i32>, RangeInclusive<i32>) {
    let (cell, [across, down]) = (tiling.bbox.abs(), steps(tiling));
    let between = |from: f64, to: f64| (from + 1e-6).ceil() as i32..=(to - 1e-6).floor() as i32;
    (
        between((area.x0 - cell.x1) / across, (area.x1 - cell.x0) / across),
        between((area.y0 - cell.y1) / down, (area.y1 - cell.y0) / down),
    )
}
