//! The grid of pixels that a page is drawn on.

use hayro_interpret::hayro_syntax::page::Page;
use hayro_interpret::kurbo::{self, Affine};

use super::file::Remarks;
use super::survey::{Raster, Survey};
use crate::geometry::{Rect, Size};

const USUAL_DPI: f64 = 300.0;
/// A larger page gets a lower resolution, unless one is asked for. This is a sheet of A2 at 400 dpi.
pub(super) const MOST_PIXELS: f64 = 64e6;
const LONGEST_SIDE: f64 = 65_000.0;
/// So many glyphs and paths on a scan are a library's stamp, and more make a page with a large illustration.
const STAMP_MARKS: usize = 400;
/// The least resolution at which glyphs without grey edges read well.
const LEGIBLE_DPI: f64 = 195.0;
/// Up to this resolution, a page with a large figure of one bit takes the figure's grid.
const FINEST_FIGURE_DPI: f64 = 610.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sheet {
    pub(super) size: Size,
    pub(super) dpi: u32,
    /// From points, with the origin at the top left of the displayed page.
    pub(super) to_pixels: Affine,
    /// The image that it was made to fit, if the page is a scan.
    pub(super) scan: Option<Raster>,
}

/// The displayed page, in its units, and how many of those make an inch.
pub(super) fn measure(page: &Page<'_>) -> (kurbo::Rect, f64) {
    let (width, height) = page.render_dimensions();
    let unit = page.raw().get::<f64>("UserUnit").filter(|unit| (0.01..=75_000.0).contains(unit)).unwrap_or(1.0);
    (kurbo::Rect::new(0.0, 0.0, width.into(), height.into()), 72.0 / unit)
}

impl Sheet {
    pub(super) fn new(page: &Page<'_>, survey: &Survey, dpi: Option<u32>, remarks: &Remarks) -> Self {
        let (frame, inch) = measure(page);
        let scan = survey.scan().filter(|scan| {
            let dpi = scan.density[0].max(scan.density[1]) * inch;
            match survey.marks {
                0 => dpi <= 6000.0,
                1..=STAMP_MARKS => dpi <= 6000.0 && (scan.is_bilevel || dpi >= LEGIBLE_DPI),
                _ => scan.is_bilevel && dpi <= FINEST_FIGURE_DPI,
            }
        });
        let scale = match (dpi, scan) {
            (Some(dpi), _) => [f64::from(dpi) / inch; 2],
            (None, Some(scan)) => {
                let [across, down] = scan.density;
                let finer = across.max(down);
                // Whole multiples lose nothing.
                let times = match survey.marks {
                    0 => 1.0,
                    1..=STAMP_MARKS => (LEGIBLE_DPI / (finer * inch)).ceil(),
                    _ => (USUAL_DPI / (finer * inch) - 0.01).ceil(),
                };
                if finer / across.min(down) < 1.005 { [across * times, down * times] } else { [finer * times; 2] }
            }
            (None, None) => {
                let most = (MOST_PIXELS / frame.area()).sqrt().min(LONGEST_SIDE / frame.x1.max(frame.y1));
                let dpi = (most * inch).floor().clamp(25.0, USUAL_DPI);
                if dpi < USUAL_DPI {
                    remarks.add(format!("the page is so large that it is drawn at {dpi} dpi"));
                }
                [dpi / inch; 2]
            }
        };
        let side = |length: f64| (length.round() as u32).max(1);
        let mut to_pixels = Affine::scale_non_uniform(scale[0], scale[1]);
        if let Some(corner) = scan.map(|scan| to_pixels * scan.corner) {
            to_pixels = to_pixels.then_translate(corner.round() - corner);
        }
        let size = Size::new(side(frame.x1 * scale[0]), side(frame.y1 * scale[1]));
        Self { size, dpi: side(scale[0] * inch), to_pixels, scan }
    }

    /// The pixels of a page at this or the usual resolution, as a guess at the memory that it will take.
    pub(super) fn likely_pixels(page: &Page<'_>, dpi: Option<u32>) -> u64 {
        let (frame, inch) = measure(page);
        let at = |dpi: f64| frame.area() * (dpi / inch) * (dpi / inch);
        dpi.map_or(at(USUAL_DPI).min(MOST_PIXELS), |dpi| at(dpi.into())) as u64
    }

    pub(super) fn is_scan(&self) -> bool {
        self.scan.is_some()
    }

    /// The pixels of a box in points, as far as it is on the page.
    pub(super) fn place(&self, bounds: kurbo::Rect) -> Option<Rect> {
        let kurbo::Rect { x0, y0, x1, y1 } = self.to_pixels.transform_rect_bbox(bounds).round();
        Rect::from_edges(x0 as i32, y0 as i32, x1.max(x0 + 1.0) as i32, y1.max(y0 + 1.0) as i32)
            .intersection(self.size.into())
    }
}
