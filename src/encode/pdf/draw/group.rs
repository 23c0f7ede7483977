//! A clear sheet for what is drawn apart: a transparency group, a soft mask or a pattern's cell.

use std::ops::Range;

use hayro_interpret::BlendMode;

use super::pixel::Pixel;
use super::region::Span;
use crate::geometry::Rect;

/// It takes memory only for the rows that are drawn on.
pub(super) struct Group {
    bounds: Rect,
    rows: Vec<Row>,
}

#[derive(Clone, Default)]
struct Row {
    pixels: Vec<Pixel>,
    /// The page's columns that they are in.
    columns: Range<i32>,
}

impl Group {
    pub(super) fn new(bounds: Rect) -> Self {
        Self { bounds, rows: vec![Row::default(); bounds.height() as usize] }
    }

    /// The memory that one may come to.
    pub(super) fn bytes(bounds: Rect) -> u64 {
        bounds.size().area() * size_of::<Pixel>() as u64
    }

    pub(super) fn bounds(&self) -> Rect {
        self.bounds
    }

    /// The span lies within the bounds.
    pub(super) fn paint(&mut self, span: Span, pixels: impl Iterator<Item = Pixel>, blend: BlendMode) {
        let Row { pixels: row, columns } = &mut self.rows[(span.y - self.bounds.top) as usize];
        if row.is_empty() {
            *columns = span.left..span.left;
        }
        if span.left < columns.start {
            // Twice the room, so that drawing from right to left does not take quadratic time.
            let left = span.left.min(columns.start - row.len() as i32).max(self.bounds.left);
            row.splice(..0, (left..columns.start).map(|_| Pixel::CLEAR));
            columns.start = left;
        }
        columns.end = columns.end.max(span.right);
        row.resize(columns.len(), Pixel::CLEAR);
        let places = &mut row[(span.left - columns.start) as usize..(span.right - columns.start) as usize];
        places.iter_mut().zip(pixels).for_each(|(under, pixel)| *under = pixel.over(*under, blend));
    }

    pub(super) fn get(&self, x: i32, y: i32) -> Pixel {
        let row = usize::try_from(y - self.bounds.top).ok().and_then(|y| self.rows.get(y));
        let row = row.filter(|row| row.columns.contains(&x));
        row.map_or(Pixel::CLEAR, |row| row.pixels[(x - row.columns.start) as usize])
    }

    pub(super) fn into_rows(self) -> impl Iterator<Item = (Span, Vec<Pixel>)> {
        let rows = (self.bounds.top..).zip(self.rows).filter(|(_, row)| !row.pixels.is_empty());
        rows.map(|(y, Row { pixels, columns })| (Span { y, left: columns.start, right: columns.end }, pixels))
    }
}
