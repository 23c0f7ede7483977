//! A rectangle of values, and the small filters that separation is made of.

use std::ops::{Index, IndexMut};

use crate::geometry::Size;
use crate::raster::{Bitmap, Image, PixelFormat};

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
            values.extend(line.chunks(side).filter_map(|cell| cell.iter().copied().reduce(&fold)));
        }
        Self { width: self.width.div_ceil(side), height: self.height.div_ceil(side), values }
    }

    /// Row `y` with each value repeated `side` times, as far as `out` reaches.
    pub(in crate::encode) fn expanded_row(&self, side: usize, y: usize, out: &mut [T]) {
        out.chunks_mut(side).zip(self.row(y)).for_each(|(cell, &value)| cell.fill(value));
    }
}

impl Plane {
    /// The brightness of a grey or RGB picture.
    pub(in crate::encode) fn luma(image: &Image) -> Self {
        let values = match image.format() {
            PixelFormat::Gray => image.as_bytes().to_vec(),
            _ => image.as_bytes().as_chunks().0.iter().map(|&pixel| luma(pixel)).collect(),
        };
        Self { width: image.width() as usize, height: image.height() as usize, values }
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

    /// The greatest value within `radius`.
    pub(in crate::encode) fn dilated(&self, radius: usize) -> Self {
        (0..radius).fold(self.clone(), |plane, _| plane.filter(|a, b, c| a.max(b).max(c)))
    }
}

#[inline]
fn luma([red, green, blue]: [u8; 3]) -> u8 {
    ((77 * u16::from(red) + 150 * u16::from(green) + 29 * u16::from(blue) + 128) >> 8) as u8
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
