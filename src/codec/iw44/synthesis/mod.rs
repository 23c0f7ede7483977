//! Coefficients to pixels, a row at a time.
//!
//! Each scale of the inverse transform is a [`Level`](level::Level) that keeps a few lines and pulls
//! what it needs from the next coarser one. So the work stays in cache, and a region costs only its
//! own area and a margin of three samples a scale.

mod color;
mod level;
pub(super) mod lifting;
mod line;
mod subband_rows;

use std::ops::Range;

use self::level::Feed;
use self::line::{LEAD, Line, Window};
use super::component::Component;
use super::header::PictureHeader;
use crate::geometry::Rect;

/// The rows of a region, from the top.
pub(crate) struct Rows<'a> {
    planes: Vec<Plane<'a>>,
    /// The rows still to come, counted from the bottom.
    rows: Range<usize>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(picture: &PictureHeader, components: &'a [Component], scale: usize, region: Rect) -> Self {
        if region.is_empty() {
            return Self { planes: Vec::new(), rows: 0..0 };
        }
        let height = (picture.size.height as usize).div_ceil(scale);
        let columns = region.left as usize..region.right as usize;
        let rows = height - region.bottom as usize..height - region.top as usize;
        let plane = |(index, component)| {
            let halving = u32::from(index > 0 && picture.half_chroma && scale == 1);
            Plane::new(picture, component, scale, halving, columns.clone(), rows.end - 1)
        };
        Self { planes: components.iter().enumerate().map(plane).collect(), rows }
    }

    /// Fills `out` with the next row: interleaved RGB for a colour picture, else grey.
    pub(crate) fn next_into(&mut self, out: &mut [u8]) {
        let Some(row) = self.rows.next_back() else { return };
        match &mut self.planes[..] {
            [y, cb, cr] => color::store_rgb([y.samples(row), cb.samples(row), cr.samples(row)], out),
            planes => color::store_gray(planes[0].samples(row), out),
        }
    }
}

/// One component's samples.
pub(super) struct Plane<'a> {
    source: Feed<'a>,
    window: Window,
    /// 1 if each sample stands for two by two pixels, else 0.
    halving: u32,
    /// The window's pixels before the region's first.
    skip: usize,
    /// The row that `line` holds.
    row: Option<usize>,
    line: Line,
    doubled: Vec<i16>,
}

impl<'a> Plane<'a> {
    pub(super) fn new(
        picture: &PictureHeader,
        component: &'a Component,
        scale: usize,
        halving: u32,
        columns: Range<usize>,
        top: usize,
    ) -> Self {
        let window = Window::new(columns.start >> halving..((columns.end - 1) >> halving) + 1);
        let source = Feed::new(component, picture.size, scale << halving, window, top >> halving);
        let skip = columns.start - (window.start << halving);
        Self { source, window, halving, skip, row: None, line: Line::default(), doubled: Vec::new() }
    }

    /// The samples from the region's first column on, with some to spare. Rows must descend one by one.
    pub(super) fn samples(&mut self, row: usize) -> &[i16] {
        let is_new = self.row.replace(row >> self.halving) != Some(row >> self.halving);
        if is_new {
            self.source.next_into(&mut self.line);
        }
        let samples = &self.line.dense(self.window)[LEAD..];
        if self.halving == 0 {
            return &samples[self.skip..];
        }
        if is_new {
            self.doubled.resize(2 * samples.len(), 0);
            color::double(samples, &mut self.doubled);
        }
        &self.doubled[self.skip..]
    }
}
