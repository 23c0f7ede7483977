//! Finding what is on a page, so that its margins can be cut off.

use crate::geometry::{Rect, Size};
use crate::raster::Image;

/// The resolution to look at. A rule of one pixel at 300 dpi still shows in it.
pub(super) const DPI: u16 = 50;
/// How far from the paper's grey a cell must be to count.
const CONTRAST: u8 = 32;
/// A spot of fewer cells is dust.
const LEAST_CELLS: usize = 5;
/// A spot is the scanner's shadow if it keeps within this part of the page along the edges and touches one,
const SHADOW_PART: u32 = 12;
/// or if it keeps within this part.
const FRINGE_PART: u32 = 32;
/// What stays around the content, in cells.
const MARGIN: i32 = 5;

/// The cells of a small grey picture of the page that are worth keeping. `None` if it is blank.
pub(super) fn content(cells: &Image) -> Option<Rect> {
    let (size, paper) = (cells.size(), commonest(cells.as_bytes()));
    let mut marked: Vec<bool> = cells.as_bytes().iter().map(|gray| gray.abs_diff(paper) >= CONTRAST).collect();
    let spots = (0..marked.len()).filter_map(|start| take_spot(&mut marked, start, size));
    let Rect { left, top, right, bottom } = spots.reduce(Rect::union)?;
    Rect::from_edges(left - MARGIN, top - MARGIN, right + MARGIN, bottom + MARGIN).intersection(size.into())
}

/// The middle of the fullest sixteenth of the greys.
fn commonest(grays: &[u8]) -> u8 {
    let mut counts = [0usize; 256];
    grays.iter().for_each(|&gray| counts[usize::from(gray)] += 1);
    let around = |gray: usize| counts[gray.saturating_sub(8)..(gray + 8).min(256)].iter().sum::<usize>();
    (0..256).max_by_key(|&gray| around(gray)).unwrap_or(255) as u8
}

/// Clears the cells that are connected to `start`, and returns their box if they are content.
fn take_spot(marked: &mut [bool], start: usize, size: Size) -> Option<Rect> {
    if !std::mem::take(&mut marked[start]) {
        return None;
    }
    let (width, height) = (size.width as usize, size.height as usize);
    let cell = |index: usize| Rect::from_xywh((index % width) as i32, (index / width) as i32, 1, 1);
    let [inside, clear_of_fringe] = [SHADOW_PART, FRINGE_PART].map(|part| {
        let (side, top) = (size.width / part, size.height / part);
        Rect::from_xywh(side as i32, top as i32, size.width - 2 * side, size.height - 2 * top)
    });
    let (mut pending, mut bounds, mut count, mut inner) = (vec![start], cell(start), 0, None::<Rect>);
    while let Some(index) = pending.pop() {
        (bounds, count) = (bounds.union(cell(index)), count + 1);
        if let Some(cell) = inside.intersection(cell(index)) {
            inner = Some(inner.map_or(cell, |inner| inner.union(cell)));
        }
        let around = |middle: usize, length: usize| middle.saturating_sub(1)..length.min(middle + 2);
        for y in around(index / width, height) {
            let row = around(index % width, width).map(|x| y * width + x);
            pending.extend(row.filter(|&neighbor| std::mem::take(&mut marked[neighbor])));
        }
    }
    if count < LEAST_CELLS || bounds.intersection(clear_of_fringe).is_none() {
        return None;
    }
    if bounds.left.min(bounds.top) > 0 && bounds.right < width as i32 && bounds.bottom < height as i32 {
        return Some(bounds);
    }
    // A picture or a stain may run into a shadow that goes all round. It keeps only the sides that it runs out to.
    let edge =
        |side: fn(Rect) -> i32| inner.map(|inner| side(if side(inner) == side(inside) { bounds } else { inner }));
    Some(Rect::from_edges(edge(|it| it.left)?, edge(|it| it.top)?, edge(|it| it.right)?, edge(|it| it.bottom)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Point;
    use crate::raster::PixelFormat;

    fn content_of(paper: u8, ink: u8, spots: &[[i32; 4]]) -> Option<Rect> {
        let is_ink = |at| {
            spots.iter().any(|&[left, top, right, bottom]| Rect::from_edges(left, top, right, bottom).contains(at))
        };
        let cells = (0..120 * 120).map(|index| if is_ink(Point::new(index % 120, index / 120)) { ink } else { paper });
        content(&Image::from_bytes(Size::new(120, 120), PixelFormat::Gray, cells.collect()).unwrap())
    }

    #[test]
    fn dust_and_shadows_go_and_all_else_stays() {
        let (text, dust, shadows) = ([30, 40, 90, 80], [12, 12, 14, 14], [[0, 0, 6, 120], [0, 115, 120, 120]]);
        for (paper, ink) in [(255, 0), (190, 120), (10, 240)] {
            let found = content_of(paper, ink, &[text, dust, shadows[0], shadows[1]]);
            assert_eq!(found, Some(Rect::from_edges(25, 35, 95, 85)));
        }
        let (page_number, bleeding_picture) = ([58, 113, 60, 117], [80, 10, 120, 50]);
        assert_eq!(content_of(255, 0, &[text, page_number, bleeding_picture]), Some(Rect::from_edges(25, 5, 120, 120)));
        let (stain, scrap) = ([40, 90, 50, 118], [117, 20, 119, 40]);
        let found = content_of(255, 0, &[text, stain, scrap, shadows[0], shadows[1]]);
        assert_eq!(found, Some(Rect::from_edges(25, 35, 95, 120)));
        assert_eq!(content_of(255, 0, &[dust]), None);
    }
}
