//! Masks whose shapes each have a colour.

use std::collections::BTreeMap;

use super::image::{Coded, Role};
use super::layers::{Drawing, Paint, Rgb, extent};
use super::masks::MaskCoder;
use crate::codec::jb2::{Mask, Placement, window};
use crate::codec::jbig2::ink_box;
use crate::error::Result;
use crate::format::info::Info;
use crate::geometry::{Point, Rect};
use crate::raster::{Image, PixelFormat};

/// A mask for each colour is exact, but a reader must decode them all, and they share no symbols.
const MOST_MASKS: usize = 16;
/// How many times over those masks may cover the page.
const MOST_COVERINGS: u64 = 4;
/// Otherwise one mask shows a map of the colours, of about this resolution.
const MAP_DPI: u16 = 100;
/// On enormous pages it is coarser, with about this many cells.
const MAP_CELLS: u64 = 2 << 20;
const UNNOTICED_LEVELS: u8 = 4;

/// `colors` holds one for each placement.
pub(super) fn paint(mask: &Mask, colors: &[Rgb], info: Info, masks: &MaskCoder) -> Result<Vec<Drawing>> {
    let page = Rect::from(info.size);
    let mut groups = BTreeMap::<Rgb, (Rect, Vec<Placement>)>::new();
    for (placement, &color) in mask.placements().iter().zip(colors) {
        if let Some(ink) = ink_box(mask, placement).intersection(page) {
            let (area, members) = groups.entry(color).or_insert((ink, Vec::new()));
            *area = area.union(ink);
            members.push(*placement);
        }
    }
    let covered: u64 = groups.values().map(|(area, _)| area.size().area()).sum();
    if groups.len() > MOST_MASKS || covered > MOST_COVERINGS * info.size.area() {
        let reduction = u32::from(info.dpi / MAP_DPI).max((info.size.area() / MAP_CELLS).isqrt() as u32).max(1);
        let area = extent(info.size, reduction);
        let paint = Paint::Image(Coded::exact(&color_map(mask, colors, area, reduction)?, Role::Foreground)?);
        return Ok(vec![Drawing { area, paint, mask: Some(masks.code(mask, mask.placements(), area)) }]);
    }
    let is_alone = groups.len() == 1;
    // Where colours overlap, DjVu adds them up. Painting the brightest last comes nearest.
    let mut groups: Vec<_> = groups.into_iter().collect();
    groups.sort_by_key(|(color, _)| color.map(u32::from).iter().sum::<u32>());
    let drawing = |(color, (area, members)): (Rgb, (Rect, Vec<Placement>))| {
        let area = if is_alone { page } else { area };
        Drawing { area, paint: Paint::Color(color), mask: Some(masks.code(mask, &members, area)) }
    };
    Ok(groups.into_iter().map(drawing).collect())
}

/// Each cell with ink gets its mean colour. The others, and those that would hardly differ, repeat
/// the cell before, which costs next to nothing.
fn color_map(mask: &Mask, colors: &[Rgb], area: Rect, reduction: u32) -> Result<Image> {
    let size = area.size().reduced(reduction);
    let width = size.width as usize;
    // Red, green and blue times the ink, and the ink.
    let mut sums = vec![[0f32; 4]; size.area() as usize];
    for (placement, &[red, green, blue]) in mask.placements().iter().zip(colors) {
        for (cell, ink) in inked_cells(mask, placement, area, reduction as i32) {
            let sums = &mut sums[cell.y as usize * width + cell.x as usize];
            sums.iter_mut()
                .zip([red, green, blue, 1])
                .for_each(|(sum, value)| *sum += f32::from(value) * f32::from(ink));
        }
    }
    let (mut map, mut color) = (Vec::with_capacity(3 * sums.len()), [0; 3]);
    for [red, green, blue, ink] in sums {
        let mean = [red, green, blue].map(|sum| (sum / ink.max(1.0) + 0.5) as u8);
        if ink > 0.0 && mean.iter().zip(color).any(|(own, last)| own.abs_diff(last) > UNNOTICED_LEVELS) {
            color = mean;
        }
        map.extend(color);
    }
    Image::from_bytes(size, PixelFormat::Rgb, map)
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
