//! An image's colours at the pixels of the page.

use hayro_interpret::kurbo::{Affine, Point};

use super::region::Span;
use crate::error::Result;
use crate::limits::Budget;

/// An image that is enlarged this much is meant to show its pixels as blocks, unless it asks otherwise.
const BLOCKS_FROM: f64 = 8.0;

/// An image of `N` bytes a pixel, which has at least one.
pub(super) struct Sampler<'d, const N: usize> {
    pixels: &'d [[u8; N]],
    width: usize,
    height: usize,
    to_image: Affine,
    /// How many of its columns and rows a pixel of the page covers.
    footprint: [f64; 2],
    filter: Filter,
}

#[derive(Clone, Copy)]
enum Filter {
    Nearest,
    Linear,
    Mean,
}

/// How an image is enlarged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Edges {
    Sharp,
    Usual,
    Smooth,
}

impl<'d, const N: usize> Sampler<'d, N> {
    pub(super) fn new(data: &'d [u8], width: u32, to_page: Affine, edges: Edges) -> Self {
        let (pixels, width, to_image) = (data.as_chunks().0, width as usize, to_page.inverse());
        let [a, b, c, d, ..] = to_image.as_coeffs();
        let footprint = [a.abs().max(c.abs()), b.abs().max(d.abs())];
        let most = footprint[0].max(footprint[1]);
        let filter = match edges {
            _ if most > 1.5 => Filter::Mean,
            _ if footprint.iter().all(|side| (side - 1.0).abs() < 1e-3) => Filter::Nearest,
            Edges::Sharp => Filter::Nearest,
            Edges::Usual if most * BLOCKS_FROM <= 1.0 => Filter::Nearest,
            _ => Filter::Linear,
        };
        Self { pixels, width, height: pixels.len() / width, to_image, footprint, filter }
    }

    /// The side of one of its pixels on the page.
    pub(super) fn grain(&self) -> f64 {
        1.0 / self.footprint[0].max(self.footprint[1])
    }

    /// Replaces the contents of `out`.
    pub(super) fn row(&self, span: Span, out: &mut Vec<[u8; N]>, budget: &mut Budget) -> Result<()> {
        // Under a matrix that flattens the image, each pixel of the page covers all of it.
        let covered = self.footprint[0].min(self.width as f64) * self.footprint[1].min(self.height as f64);
        budget.charge_work((covered * span.columns().len() as f64 / 8.0) as u64)?;
        let start = self.to_image * Point::new(f64::from(span.left) + 0.5, f64::from(span.y) + 0.5);
        let [dx, dy, ..] = self.to_image.as_coeffs();
        let centers = (0..span.right - span.left).map(f64::from).map(|step| (start.x + step * dx, start.y + step * dy));
        out.clear();
        match self.filter {
            Filter::Nearest => out.extend(centers.map(|(x, y)| self.at(x as i32, y as i32))),
            Filter::Linear => out.extend(centers.map(|(x, y)| self.linear(x, y))),
            Filter::Mean => out.extend(centers.map(|(x, y)| self.mean(x, y))),
        }
        Ok(())
    }

    #[inline]
    fn at(&self, x: i32, y: i32) -> [u8; N] {
        self.pixels[(y.max(0) as usize).min(self.height - 1) * self.width + (x.max(0) as usize).min(self.width - 1)]
    }

    #[inline]
    fn linear(&self, x: f64, y: f64) -> [u8; N] {
        let [(x, right), (y, below)] = [x, y].map(|position| {
            let fixed = ((position - 0.5) * 256.0) as i64;
            ((fixed >> 8).clamp(-1, 1 << 30) as i32, (fixed & 255) as u32)
        });
        let [a, b, c, d] = [self.at(x, y), self.at(x + 1, y), self.at(x, y + 1), self.at(x + 1, y + 1)];
        let across = |first: u8, second: u8| u32::from(first) * (256 - right) + u32::from(second) * right;
        std::array::from_fn(|n| ((across(a[n], b[n]) * (256 - below) + across(c[n], d[n]) * below + 32768) >> 16) as u8)
    }

    fn mean(&self, x: f64, y: f64) -> [u8; N] {
        let covered = |center: f64, side: f64, length: usize| {
            let first = ((center - side / 2.0 + 0.5) as usize).min(length - 1);
            first..((center + side / 2.0 + 0.5) as usize).clamp(first + 1, length)
        };
        let (columns, rows) = (covered(x, self.footprint[0], self.width), covered(y, self.footprint[1], self.height));
        let (mut sums, count) = ([0; N], (columns.len() * rows.len()) as u64);
        for pixel in rows.flat_map(|y| &self.pixels[y * self.width..][columns.clone()]) {
            sums.iter_mut().zip(pixel).for_each(|(sum, &value)| *sum += u64::from(value));
        }
        sums.map(|sum| ((sum + count / 2) / count) as u8)
    }
}
