//! Coordinates between a page and a view of it.

use super::{Page, View};
use crate::error::{Error, Result};
use crate::geometry::{Point, Rect, Rotation, Size, saturate};

/// Maps between the pixels of a page as displayed, in which text and links are given, and those of
/// the picture that a [`View`] draws. If the view has a region, the picture starts at its corner.
///
/// ```
/// use djvukit::{Document, Rect, View};
///
/// let page = Document::open("testdata/sample.djvu")?.page(0)?;
/// let mapping = page.mapping(&View::width(400))?;
/// assert_eq!(mapping.rect_to_view(page.size().into()), Rect::from(mapping.size()));
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mapping {
    /// The page after the view's turn.
    turned: Size,
    rotation: Rotation,
    scaled: Size,
    region: Rect,
}

impl Page {
    /// The size and the coordinates of a view of this page. It decodes nothing.
    pub fn mapping(&self, view: &View) -> Result<Mapping> {
        Mapping::new(self.size(), self.dpi(), view).map_err(|error| error.on_page(self.index()))
    }

    /// The resolution of a view of this page, across and down, as an image file of it records.
    pub fn dpi_in(&self, view: &View) -> Result<[f64; 2]> {
        self.mapping(view).map(|mapping| resolution(self.dpi(), mapping.turned, mapping.scaled))
    }
}

/// Sizes are rounded to whole pixels. Where that is all that keeps the resolution from being the same both ways, or
/// from being a whole number, it is made so: who asks for 150 dpi expects to find 150, and not 150.06.
fn resolution(page_dpi: u32, native: Size, scaled: Size) -> [f64; 2] {
    let [across, down] = [(scaled.width, native.width), (scaled.height, native.height)];
    let exact = [across, down].map(|(scaled, native)| f64::from(page_dpi) * f64::from(scaled) / f64::from(native));
    let fits = |dpi: &f64| {
        let pixels = |native: u32| f64::from(native) * dpi / f64::from(page_dpi);
        [across, down].iter().all(|&(scaled, native)| (pixels(native) - f64::from(scaled)).abs() < 1.0)
    };
    let mean = f64::midpoint(exact[0], exact[1]);
    [mean.round().max(1.0), exact[0], exact[1]].into_iter().find(fits).map_or(exact, |dpi| [dpi; 2])
}

impl Mapping {
    fn new(page: Size, dpi: u32, view: &View) -> Result<Self> {
        if page.area() == 0 {
            return Err(Error::damaged(format!("the page has no pixels: its size is {page}")));
        }
        view.check_gamma()?;
        let turned = page.rotated(view.rotation);
        let scaled = view.scaled_size(turned, dpi)?;
        let region = view.region.unwrap_or(scaled.into());
        if region.intersection(scaled.into()) != Some(region) {
            let (left, top, size) = (region.left, region.top, region.size());
            let fault = if region.is_empty() { "is empty" } else { "does not lie within it" };
            return Err(Error::invalid_input(format!(
                "the page is {scaled}, and a region of {size} at {left},{top} {fault}"
            )));
        }
        Ok(Self { turned, rotation: view.rotation, scaled, region })
    }

    /// The size of the picture that the view draws.
    pub fn size(&self) -> Size {
        self.region.size()
    }

    /// The size of the whole scaled page, of which the view may draw a part.
    pub fn scaled_size(&self) -> Size {
        self.scaled
    }

    /// The smallest rectangle of the view that covers this one of the page.
    pub fn rect_to_view(&self, rect: Rect) -> Rect {
        let turned = rect.rotated(self.rotation, self.turned.rotated(self.rotation));
        scale_outward(turned, self.turned, self.scaled).translated(-self.region.left, -self.region.top)
    }

    /// The smallest rectangle of the page that covers this one of the view.
    pub fn rect_to_page(&self, rect: Rect) -> Rect {
        let turned = scale_outward(rect.translated(self.region.left, self.region.top), self.scaled, self.turned);
        turned.rotated(self.rotation.inverse(), self.turned)
    }

    /// The pixel of the view that holds the centre of this pixel of the page.
    pub fn point_to_view(&self, point: Point) -> Point {
        let turned = pixel(point).rotated(self.rotation, self.turned.rotated(self.rotation));
        corner(scale_center(turned, self.turned, self.scaled).translated(-self.region.left, -self.region.top))
    }

    /// The pixel of the page that holds the centre of this pixel of the view.
    pub fn point_to_page(&self, point: Point) -> Point {
        let turned = scale_center(pixel(point).translated(self.region.left, self.region.top), self.scaled, self.turned);
        corner(turned.rotated(self.rotation.inverse(), self.turned))
    }

    pub(super) fn region(&self) -> Rect {
        self.region
    }
}

fn pixel(point: Point) -> Rect {
    Rect::from_xywh(point.x, point.y, 1, 1)
}

fn corner(rect: Rect) -> Point {
    Point::new(rect.left, rect.top)
}

fn floor_ratio(numerator: i64, denominator: u32) -> i32 {
    saturate(numerator.div_euclid(denominator.into()))
}

fn scale_outward(rect: Rect, from: Size, to: Size) -> Rect {
    let floor = |edge: i32, from: u32, to: u32| floor_ratio(i64::from(edge) * i64::from(to), from);
    let ceil = |edge: i32, from: u32, to: u32| floor_ratio(i64::from(edge) * i64::from(to) + i64::from(from) - 1, from);
    let (left, top) = (floor(rect.left, from.width, to.width), floor(rect.top, from.height, to.height));
    Rect::from_edges(left, top, ceil(rect.right, from.width, to.width), ceil(rect.bottom, from.height, to.height))
}

fn scale_center(from_pixel: Rect, from: Size, to: Size) -> Rect {
    let center = |edge: i32, from: u32, to: u32| floor_ratio((2 * i64::from(edge) + 1) * i64::from(to), 2 * from);
    pixel(Point::new(center(from_pixel.left, from.width, to.width), center(from_pixel.top, from.height, to.height)))
}
