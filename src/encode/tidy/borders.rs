//! The dark margins that a scanner sees around a sheet.

use crate::encode::pixels::Plane;
use crate::error::Result;
use crate::geometry::Rect;
use crate::raster::Image;

/// The page without the rows and columns at its edges that are mostly less than half as bright as its paper.
pub(super) fn sheet(luma: &Plane) -> Rect {
    let mut levels: Vec<u8> = luma.values.iter().step_by(7).copied().collect();
    let rank = levels.len() * 9 / 10;
    let dark = *levels.select_nth_unstable(rank).1 / 2;
    let (mut in_rows, mut in_columns) = (Vec::new(), vec![0; luma.width]);
    for row in luma.values.chunks_exact(luma.width) {
        in_rows.push(row.iter().filter(|&&level| level < dark).count());
        in_columns.iter_mut().zip(row).for_each(|(count, &level)| *count += usize::from(level < dark));
    }
    let ends = |counts: &[usize], across: usize| {
        let lines = counts.iter().map(|count| 2 * count > across);
        (border(lines.clone()) as i32, (counts.len() - border(lines.rev())) as i32)
    };
    let ((left, right), (top, bottom)) = (ends(&in_columns, luma.height), ends(&in_rows, luma.width));
    Rect::from_edges(left, top, right, bottom)
}

/// How many lines the border has, given whether each is dark. It may have thin light streaks. What takes a third of
/// the page is no border.
fn border(lines: impl ExactSizeIterator<Item = bool>) -> usize {
    let (length, mut end) = (lines.len(), 0);
    for (index, is_dark) in lines.enumerate() {
        if index > end + length / 100 {
            break;
        }
        end = if is_dark { index + 1 } else { end };
    }
    if 3 * end < length { end } else { 0 }
}

/// The picture is grey or RGB.
pub(super) fn cut(image: &Image, area: Rect) -> Result<Image> {
    let [left, right] = [area.left, area.right].map(|x| image.format().row_bytes(x as u32));
    let rows: Vec<_> = (area.top..area.bottom).map(|y| &image.row(y as u32)[left..right]).collect();
    Image::from_bytes(area.size(), image.format(), rows.concat())
}
