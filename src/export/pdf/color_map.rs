//! A coarse picture of the colours of a mask's shapes, for pages with too many for a mask each.

use super::drawing::Rgb;
use super::pixels::extent;
use crate::codec::jb2::{Mask, Placement, window};
use crate::codec::jbig2::ink_box;
use crate::error::Result;
use crate::format::info::Info;
use crate::geometry::{Point, Rect};
use crate::raster::{Image, PixelFormat};

/// About the map's resolution.
const DPI: u16 = 100;
/// On enormous pages it is coarser, with about this many cells.
const MOST_CELLS: u64 = 2 << 20;
const UNNOTICED_LEVELS: u8 = 4;

pub(super) struct ColorMap {
    pub(super) image: Image,
    pub(super) area: Rect,
    /// The mean squared error of an inked pixel, summed over the channels.
    pub(super) error: f64,
}

impl ColorMap {
    /// Each cell with ink gets its mean colour. The others, and those that would hardly differ, repeat
    /// the cell before, which costs next to nothing.
    pub(super) fn new(mask: &Mask, colors: &[Rgb], info: Info) -> Result<Self> {
        let reduction = u32::from(info.dpi / DPI).max((info.size.area() / MOST_CELLS).isqrt() as u32).max(1);
        let (area, size) = (extent(info.size, reduction), info.size.reduced(reduction));
        let inked = || {
            mask.placements().iter().zip(colors).flat_map(move |(placement, color)| {
                let index = move |cell: Point| cell.y as usize * size.width as usize + cell.x as usize;
                inked_cells(mask, placement, area, reduction as i32).map(move |(cell, ink)| (index(cell), *color, ink))
            })
        };
        // Red, green and blue times the ink, and the ink.
        let mut sums = vec![[0f32; 4]; size.area() as usize];
        for (cell, [red, green, blue], ink) in inked() {
            for (sum, value) in sums[cell].iter_mut().zip([red, green, blue, 1]) {
                *sum += f32::from(value) * f32::from(ink);
            }
        }
        let (mut map, mut color) = (Vec::with_capacity(sums.len()), [0; 3]);
        for [red, green, blue, ink] in sums {
            let mean = [red, green, blue].map(|sum| (sum / ink.max(1.0) + 0.5) as u8);
            if ink > 0.0 && mean.iter().zip(color).any(|(own, last)| own.abs_diff(last) > UNNOTICED_LEVELS) {
                color = mean;
            }
            map.push(color);
        }
        let (mut error, mut pixels) = (0.0, 0.0);
        for (cell, color, ink) in inked() {
            let squares: u32 =
                color.iter().zip(map[cell]).map(|(own, shown)| u32::from(own.abs_diff(shown)).pow(2)).sum();
            (error, pixels) = (error + f64::from(squares) * f64::from(ink), pixels + f64::from(ink));
        }
        let image = Image::from_bytes(size, PixelFormat::Rgb, map.into_flattened())?;
        Ok(Self { image, area, error: error / f64::max(pixels, 1.0) })
    }
}

/// The cells of `area` that a placement's ink box meets, with the ink in each. A side has fewer than 64 pixels.
fn inked_cells(mask: &Mask, placement: &Placement, area: Rect, side: i32) -> impl Iterator<Item = (Point, u16)> {
    let bits = mask.shape_at(placement.shape).bits();
    let cells = move |start: i32, end: i32, origin: i32| (start - origin) / side..=(end - 1 - origin) / side;
    let seen = ink_box(mask, placement).intersection(area).into_iter();
    let rows = seen.flat_map(move |ink| cells(ink.top, ink.bottom, area.top).map(move |y| (ink, y)));
    let all = rows.flat_map(move |(ink, y)| cells(ink.left, ink.right, area.left).map(move |x| Point::new(x, y)));
    all.map(move |cell| {
        let (left, top) = (area.left + cell.x * side - placement.left, area.top + cell.y * side - placement.top);
        let in_row = |y| (window(bits.row(y), left) >> (64 - side)).count_ones() as u16;
        (cell, (top..top + side).map(in_row).sum())
    })
}
