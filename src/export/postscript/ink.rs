//! A coloured mask as pieces of one colour each, since that is all that every printer can paint through a mask.

use crate::error::Result;
use crate::geometry::{Rect, Size};
use crate::raster::{Image, PixelFormat};

pub(super) type Rgb = [u8; 3];

/// The height of a pixel of most foregrounds, whose grid starts at the page's bottom.
const STRIP_ROWS: usize = 12;
const BAND_ROWS: u32 = 20 * STRIP_ROWS as u32;
const UNNOTICED_LEVELS: u8 = 4;
/// Up to this many colours are better off with a whole mask each, which compresses.
const FEW_COLORS: usize = 8;
/// A piece spans gaps of up to this many bytes, and is at most `LONGEST` of them wide.
const WIDEST_GAP: usize = 6;
const LONGEST: usize = 512;
/// No more pieces than this start in one byte of a strip, whatever noise the foreground holds.
const MOST_STARTS: usize = 4;

/// Some of the ink in one strip.
pub(super) struct InkPiece {
    pub(super) color: Rgb,
    top: usize,
    first_column: usize,
    /// For each column of bytes, its rows.
    columns: Vec<[u8; STRIP_ROWS]>,
}

impl InkPiece {
    /// Its box on the page, without blank rows at the top and the bottom, and the bits in that.
    pub(super) fn packed(&self) -> (Rect, Vec<u8>) {
        let has_ink = |&row: &usize| self.columns.iter().any(|column| column[row] != 0);
        let [first, last] =
            [(0..STRIP_ROWS).find(has_ink), (0..STRIP_ROWS).rfind(has_ink)].map(Option::unwrap_or_default);
        let (left, top, width) = (8 * self.first_column, self.top + first, 8 * self.columns.len());
        let bits = (first..=last).flat_map(|row| self.columns.iter().map(move |column| column[row]));
        (Rect::from_xywh(left as i32, top as i32, width as u32, (last + 1 - first) as u32), bits.collect())
    }
}

fn distance(one: Rgb, other: Rgb) -> u8 {
    (0..3).map(|channel| one[channel].abs_diff(other[channel])).max().unwrap_or(0)
}

#[derive(Default)]
struct Cutter {
    pieces: Vec<InkPiece>,
    /// The pieces that the next ink may join.
    open: Vec<usize>,
    /// The first colours, until there are more than a few.
    colors: Vec<Rgb>,
}

impl Cutter {
    /// `color_at` takes an x and a row of the strip.
    fn cut_strip(&mut self, top: usize, rows: &[&[u8]], color_at: impl Fn(usize, usize) -> Rgb) {
        self.open.clear();
        for column in (0..rows[0].len()).filter(|&column| rows.iter().any(|row| row[column] != 0)) {
            let is_near = |piece: &InkPiece| {
                column <= piece.first_column + piece.columns.len() + WIDEST_GAP && column < piece.first_column + LONGEST
            };
            self.open.retain(|&index| is_near(&self.pieces[index]));
            let (most_open, mut last) = (self.open.len() + MOST_STARTS, None);
            for (y, bit) in (0..rows.len()).flat_map(|y| (0..8).map(move |bit| (y, bit))) {
                if rows[y][column] & 0x80 >> bit == 0 {
                    continue;
                }
                let color = color_at(8 * column + bit, y);
                let known = last.filter(|&(last, _)| last == color).map(|(_, index)| index);
                let index = known.unwrap_or_else(|| self.piece_for(color, top, column, most_open));
                last = Some((color, index));
                let InkPiece { first_column, columns, .. } = &mut self.pieces[index];
                columns.resize(column + 1 - *first_column, [0; STRIP_ROWS]);
                columns[column - *first_column][y] |= 0x80 >> bit;
            }
        }
    }

    fn piece_for(&mut self, color: Rgb, top: usize, first_column: usize, most_open: usize) -> usize {
        let nearest = self.open.iter().map(|&index| (distance(self.pieces[index].color, color), index)).min();
        if let Some((_, index)) = nearest.filter(|&(gap, _)| gap <= UNNOTICED_LEVELS || self.open.len() >= most_open) {
            return index;
        }
        let known = self.colors.iter().copied().find(|&known| distance(known, color) <= UNNOTICED_LEVELS);
        self.colors.extend((known.is_none() && self.colors.len() <= FEW_COLORS).then_some(color));
        self.open.push(self.pieces.len());
        self.pieces.push(InkPiece { color: known.unwrap_or(color), top, first_column, columns: Vec::new() });
        self.pieces.len() - 1
    }
}

/// The pieces of a mask, and their colours if those are few. `draw` gives a band of the foreground, in grey or RGB.
pub(super) fn cut(mask: &Image, draw: impl Fn(Rect) -> Result<Image>) -> Result<(Vec<InkPiece>, Option<Vec<Rgb>>)> {
    let (rows, mut cutter): (Vec<&[u8]>, _) = (mask.rows().collect(), Cutter::default());
    let mut top = 0;
    for band in rows.rchunks(BAND_ROWS as usize).rev() {
        let (colors, band_top) = (draw(Rect::from_xywh(0, top as i32, mask.width(), band.len() as u32))?, top);
        let step = colors.format().row_bytes(1);
        for strip in band.rchunks(STRIP_ROWS).rev() {
            let pixel = |x: usize, y: usize| &colors.row((top - band_top + y) as u32)[x * step..];
            cutter.cut_strip(top, strip, |x, y| [0, 1, 2].map(|channel| pixel(x, y)[channel % step]));
            top += strip.len();
        }
    }
    Ok((cutter.pieces, (cutter.colors.len() <= FEW_COLORS).then_some(cutter.colors)))
}

/// The mask of all pieces of one colour.
pub(super) fn gather(pieces: &[InkPiece], color: Rgb, size: Size) -> Image {
    let mut mask = Image::zeroed(size, PixelFormat::Bitonal);
    for piece in pieces.iter().filter(|piece| piece.color == color) {
        for (x, column) in (piece.first_column..).zip(&piece.columns) {
            for (y, &bits) in (piece.top as u32..).zip(column).filter(|(_, bits)| **bits != 0) {
                mask.row_mut(y)[x] |= bits;
            }
        }
    }
    mask
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pixel_of_ink_is_in_one_piece_of_its_colour() {
        let (mut rng, size) = (fastrand::Rng::with_seed(1), Size::new(200, 301));
        let bits = (0..25 * 301).map(|_| rng.u8(..) & rng.u8(..)).collect();
        let mask = Image::from_bytes(size, PixelFormat::Bitonal, bits).unwrap();
        let gray = |x: i32, y: i32| ((x / 20 + y / 30) % 3 * 100) as u8;
        let draw = |band: Rect| {
            let pixels = (band.top..band.bottom).flat_map(|y| (0..200).map(move |x| gray(x, y)));
            Image::from_bytes(band.size(), PixelFormat::Gray, pixels.collect())
        };
        let (pieces, colors) = cut(&mask, draw).unwrap();
        assert_eq!(colors.as_ref().map(Vec::len), Some(3));
        for color in colors.unwrap() {
            let is_ink = |image: &Image, x: i32, y: i32| image.row(y as u32)[x as usize / 8] << (x % 8) >= 0x80;
            let own = gather(&pieces, color, size);
            for (x, y) in (0..301).flat_map(|y| (0..200).map(move |x| (x, y))) {
                assert_eq!(is_ink(&own, x, y), is_ink(&mask, x, y) && gray(x, y) == color[0]);
            }
        }
    }
}
