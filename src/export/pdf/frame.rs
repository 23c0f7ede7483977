//! Where a page's pixels lie in the units of the PDF.

use pdf_writer::writers::Page;

use crate::format::info::Info;
use crate::geometry::{Point, Rect};

/// The longest and the shortest side that PDF's limits allow, in units.
const LONGEST_SIDE: u32 = 14_400;
const SHORTEST_SIDE: f32 = 3.0;

#[derive(Clone, Copy)]
pub(super) struct PageFrame {
    pub(super) info: Info,
    /// The points in a unit. It is 1 unless the page would be too large.
    pub(super) unit: u32,
}

impl PageFrame {
    pub(super) fn new(info: Info) -> Self {
        let side = info.size.width.max(info.size.height);
        Self { info, unit: (72 * side).div_ceil(LONGEST_SIDE * u32::from(info.dpi)).max(1) }
    }

    /// The units in a pixel.
    pub(super) fn scale(self) -> f32 {
        72.0 / (u32::from(self.info.dpi) * self.unit) as f32
    }

    /// From the pixels of the page before its rotation.
    fn stored_to_units(self, rect: Rect) -> pdf_writer::Rect {
        let units = |pixels: i64| (72.0 * pixels as f64 / f64::from(u32::from(self.info.dpi) * self.unit)) as f32;
        let up = |y: i32| units(i64::from(self.info.size.height) - i64::from(y));
        pdf_writer::Rect::new(units(rect.left.into()), up(rect.bottom), units(rect.right.into()), up(rect.top))
    }

    /// From the pixels of the displayed page.
    pub(super) fn rect(self, rect: Rect) -> pdf_writer::Rect {
        self.stored_to_units(rect.rotated(self.info.rotation.inverse(), self.info.displayed_size()))
    }

    pub(super) fn point(self, Point { x, y }: Point) -> [f32; 2] {
        let corner = self.rect(Rect::from_edges(x, y, x, y));
        [corner.x1, corner.y1]
    }

    /// `crop` is before the rotation. PDF/A insists on the shortest side, so a sliver gets a margin.
    pub(super) fn describe(self, page: &mut Page<'_>, crop: Option<Rect>, pdfa: bool) {
        let page_box = |rect: Rect| {
            let (mut rect, least) = (self.stored_to_units(rect), if pdfa { SHORTEST_SIDE } else { 0.0 });
            (rect.x2, rect.y2) = (rect.x2.max(rect.x1 + least), rect.y2.max(rect.y1 + least));
            rect
        };
        page.media_box(page_box(self.info.size.into()));
        if let Some(crop) = crop {
            page.crop_box(page_box(crop));
        }
        if self.unit > 1 {
            page.user_unit(self.unit as f32);
        }
        if self.info.rotation.degrees() != 0 {
            page.rotate(self.info.rotation.degrees());
        }
    }
}
