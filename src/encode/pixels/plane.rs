//! A rectangle of values, and the small filters that separation is made of.

use std::ops::{Index, IndexMut};

use super::CELL;
use crate::geometry::Size;
use crate::raster::{Bitmap, PixelFormat};

/// One value for each pixel, or for each cell of a grid over the page. It is never empty.
#[derive(Clone)]
pub(in crate::encode) struct Plane<T = u8> {
    pub(in crate::encode) width: usize,
    pub(in crate::encode) height: usize,
    pub(in crate::encode) values: Vec<T>,
}

impl<T: Copy> Plane<T> {
    pub(in crate::encode) fn filled(width: usize, height: usize, value: T) -> Self {
        Self { width, height, values: vec![value; width * height] }
    }

    pub(in crate::encode) fn from_fn(width: usize, height: usize, mut value: impl FnMut(usize, usize) -> T) -> Self {
        let mut values = Vec::with_capacity(width * height);
        (0..height).for_each(|y| values.extend((0..width).map(|x| value(x, y))));
        Self { width, height, values }
    }

    pub(in crate::encode) fn size(&self) -> Size {
        Size::new(self.width as u32, self.height as u32)
    }

    #[inline]
    pub(in crate::encode) fn row(&self, y: usize) -> &[T] {
        &self.values[y * self.width..][..self.width]
    }

    #[inline]
    pub(in crate::encode) fn row_mut(&mut self, y: usize) -> &mut [T] {
        &mut self.values[y * self.width..][..self.width]
    }

    /// The value at an offset from (`x`, `y`), if that lies within the plane.
    #[inline]
    pub(in crate::encode) fn beside(&self, x: usize, y: usize, dx: isize, dy: isize) -> Option<T> {
        let (x, y) = (x.wrapping_add_signed(dx), y.wrapping_add_signed(dy));
        (x < self.width && y < self.height).then(|| self[(x, y)])
    }

    pub(in crate::encode) fn map<U>(&self, convert: impl Fn(T) -> U) -> Plane<U> {
        Plane {
            width: self.width,
            height: self.height,
            values: self.values.iter().map(|&value| convert(value)).collect(),
        }
    }

    pub(in crate::encode) fn zip<U: Copy, V>(&self, other: &Plane<U>, combine: impl Fn(T, U) -> V) -> Plane<V> {
        let values = self.values.iter().zip(&other.values).map(|(&a, &b)| combine(a, b)).collect();
        Plane { width: self.width, height: self.height, values }
    }

    /// Applies a filter of three taps down the columns, then along the rows. Edges are repeated.
    pub(in crate::encode) fn filter(&self, taps: impl Fn(T, T, T) -> T) -> Self {
        let (mut values, mut line) = (Vec::with_capacity(self.values.len()), Vec::new());
        for y in 0..self.height {
            let [above, own, below] = [y.saturating_sub(1), y, (y + 1).min(self.height - 1)].map(|y| self.row(y));
            let at = |x: usize| taps(above[x], own[x], below[x]);
            line.clear();
            line.push(at(0));
            line.extend(above.iter().zip(own).zip(below).map(|((&a, &b), &c)| taps(a, b, c)));
            line.push(at(self.width - 1));
            values.extend(line.iter().zip(&line[1..]).zip(&line[2..]).map(|((&a, &b), &c)| taps(a, b, c)));
        }
        Self { values, ..*self }
    }

    /// Folds each square of `side` values into one.
    pub(in crate::encode) fn cells(&self, side: usize, fold: impl Fn(T, T) -> T) -> Self {
        let mut values = Vec::new();
        for band in self.values.chunks(side * self.width) {
            let mut line = band[..self.width].to_vec();
            for row in band.chunks_exact(self.width).skip(1) {
                line.iter_mut().zip(row).for_each(|(sum, &value)| *sum = fold(*sum, value));
            }
            // The commonest sides are worth loops of a known length.
            let done = match side {
                2 => fold_chunks::<T, 2>(&line, &fold, &mut values),
                CELL => fold_chunks::<T, CELL>(&line, &fold, &mut values),
                _ => 0,
            };
            values.extend(line[done..].chunks(side).filter_map(|cell| cell.iter().copied().reduce(&fold)));
        }
        Self { width: self.width.div_ceil(side), height: self.height.div_ceil(side), values }
    }

    /// Row `y` with each value repeated `side` times, as far as `out` reaches.
    pub(in crate::encode) fn expanded_row(&self, side: usize, y: usize, out: &mut [T]) {
        out.chunks_mut(side).zip(self.row(y)).for_each(|(cell, &value)| cell.fill(value));
    }
}

impl Plane {
    /// Hands over each row to be changed, with a value for each of its pixels from each of the planes of `cells`.
    pub(in crate::encode) fn update_by_cells<const N: usize>(
        &mut self,
        cells: [&Self; N],
        mut update: impl FnMut(usize, &mut [u8], [&[u8]; N]),
    ) {
        let (width, mut rows) = (self.width, cells.map(|cells| vec![[0; CELL]; cells.width]));
        for y in 0..self.height {
            for (row, cells) in rows.iter_mut().zip(cells).filter(|_| y % CELL == 0) {
                row.iter_mut().zip(cells.row(y / CELL)).for_each(|(pixels, &value)| *pixels = [value; CELL]);
            }
            update(y, self.row_mut(y), std::array::from_fn(|plane| &rows[plane].as_flattened()[..width]));
        }
    }

    /// 1 for ink.
    pub(in crate::encode) fn of_bitmap(bitmap: &Bitmap) -> Self {
        let (width, height) = (bitmap.width() as usize, bitmap.height() as usize);
        let mut values = Vec::with_capacity(width * height);
        for row in bitmap.as_image().rows() {
            values.extend((0..width).map(|x| row[x / 8] << (x % 8) >> 7));
        }
        Self { width, height, values }
    }

    /// Ink wherever the value is not 0.
    pub(in crate::encode) fn to_bitmap(&self) -> Bitmap {
        let (mut bitmap, mut gray) = (Bitmap::new(self.size()), Vec::new());
        for y in 0..self.height {
            gray.clear();
            gray.extend(self.row(y).iter().map(|&value| if value == 0 { 255 } else { 0 }));
            PixelFormat::Bitonal.store_gray(&gray, bitmap.row_mut(y as u32));
        }
        bitmap
    }

    /// A binomial blur, `times` over. Each adds a half to the variance.
    pub(in crate::encode) fn blurred(&self, times: usize) -> Self {
        // Ties round to even, so that repeats do not drift.
        let once = |plane: &Self| {
            plane.filter(|a, b, c| {
                let sum = u16::from(a) + 2 * u16::from(b) + u16::from(c);
                ((sum + 1 + (sum >> 2 & 1)) >> 2) as u8
            })
        };
        (1..times).fold(once(self), |plane, _| once(&plane))
    }

    /// The mean of each square of four values.
    pub(in crate::encode) fn halved(&self) -> Self {
        let (width, height) = (self.width.div_ceil(2), self.height.div_ceil(2));
        let mut values = Vec::with_capacity(width * height);
        for y in 0..height {
            let (upper, lower) =
                (self.row(2 * y).as_chunks::<2>(), self.row((2 * y + 1).min(self.height - 1)).as_chunks::<2>());
            let mean = |(a, b): (&[u8; 2], &[u8; 2])| {
                (u16::from(a[0]) + u16::from(a[1]) + u16::from(b[0]) + u16::from(b[1]) + 2) / 4
            };
            values.extend(upper.0.iter().zip(lower.0).map(|pairs| mean(pairs) as u8));
            values.extend(upper.1.iter().zip(lower.1).map(|(a, b)| a.midpoint(*b)));
        }
        Self { width, height, values }
    }

    /// The greatest value within `radius` along the row.
    pub(in crate::encode) fn widened(&self, radius: usize) -> Self {
        let mut wide = self.clone();
        for (y, shift) in (0..self.height).flat_map(|y| (1..=radius.min(self.width)).map(move |shift| (y, shift))) {
            let (out, row) = (wide.row_mut(y), self.row(y));
            out[shift..].iter_mut().zip(row).for_each(|(out, &value)| *out = value.max(*out));
            out.iter_mut().zip(&row[shift..]).for_each(|(out, &value)| *out = value.max(*out));
        }
        wide
    }

    /// The greatest value within `radius`.
    pub(in crate::encode) fn dilated(&self, radius: usize) -> Self {
        (0..radius).fold(self.clone(), |plane, _| plane.filter(|a, b, c| a.max(b).max(c)))
    }
}

/// Gives the number of values that it has used.
#[inline(always)]
fn fold_chunks<T: Copy, const N: usize>(line: &[T], fold: impl Fn(T, T) -> T, out: &mut Vec<T>) -> usize {
    out.extend(
        line.as_chunks::<N>().0.iter().map(|cell| cell[1..].iter().fold(cell[0], |sum, &value| fold(sum, value))),
    );
    line.len() / N * N
}

impl<T> Index<(usize, usize)> for Plane<T> {
    type Output = T;

    #[inline]
    fn index(&self, (x, y): (usize, usize)) -> &T {
        &self.values[y * self.width + x]
    }
}

impl<T> IndexMut<(usize, usize)> for Plane<T> {
    #[inline]
    fn index_mut(&mut self, (x, y): (usize, usize)) -> &mut T {
        &mut self.values[y * self.width + x]
    }
}
