//! A colour layer: the page's pixels of one kind, averaged over cells and spread into the gaps.

use crate::codec::iw44;
use crate::encode::pixels::Plane;
use crate::error::Result;
use crate::geometry::Size;
use crate::raster::{Bitmap, Image, PixelFormat};

/// A reduced picture, ready for the wavelet coder.
pub(in crate::encode) struct Layer {
    pub(in crate::encode) image: Image,
    /// The cells that do not show.
    pub(in crate::encode) hidden: Option<Bitmap>,
    pub(in crate::encode) grid: Grid,
    pub(in crate::encode) chroma_weight: f32,
}

impl Layer {
    pub(in crate::encode) fn new(image: Image, hidden: Option<Bitmap>, grid: Grid) -> Self {
        // The eye forgives errors of colour only in fine detail, and a reduced layer has none.
        Self { image, hidden, grid, chroma_weight: grid.reduction.min(4) as f32 }
    }

    pub(in crate::encode) fn encode(&self, coder: iw44::Encoder) -> Result<Vec<Vec<u8>>> {
        let coder = coder.chroma_weight(self.chroma_weight);
        match &self.hidden {
            Some(hidden) => coder.encode_masked(&self.image, hidden),
            None => coder.encode(&self.image),
        }
    }
}

/// Where page pixels fall in a layer. Its cells are counted from the bottom of the page.
#[derive(Clone, Copy)]
pub(in crate::encode) struct Grid {
    pub(in crate::encode) reduction: usize,
    /// The rows that the top cells lack.
    pub(in crate::encode) overhang: usize,
    pub(in crate::encode) size: Size,
}

impl Grid {
    pub(in crate::encode) fn new(page: Size, reduction: u32) -> Self {
        // A reader takes the smallest reduction that fits, which differs on tiny pages.
        let size = page.reduced(reduction);
        let reduction = (1..reduction).find(|&smaller| page.reduced(smaller) == size).unwrap_or(reduction);
        Self { reduction: reduction as usize, overhang: (size.height * reduction - page.height) as usize, size }
    }

    pub(in crate::encode) fn row_of(self, y: usize) -> usize {
        (y + self.overhang) / self.reduction
    }

    /// The first of the page's rows in a row of cells.
    pub(in crate::encode) fn top_of(self, row: usize) -> usize {
        (row * self.reduction).saturating_sub(self.overhang)
    }
}

/// Red, green, blue and a count, in lanes of 16 bits, which a cell of twelve pixels by twelve cannot overflow.
#[derive(Clone, Copy, Default)]
pub(super) struct Sum(u64);

impl Sum {
    #[inline]
    pub(super) fn of(parts: &[Self]) -> Self {
        Self(parts.iter().map(|part| part.0).sum())
    }

    #[inline]
    pub(super) fn add(&mut self, [red, green, blue]: [u8; 3], counts: bool) {
        self.0 += u64::from_le_bytes([red, 0, green, 0, blue, 0, 1, 0]) & u64::from(counts).wrapping_neg();
    }

    /// A cell that has fewer than `enough` pixels is trusted the less.
    #[inline]
    pub(super) fn mean(self, enough: usize) -> Mean {
        let count = (self.0 >> 48) as u32;
        let share = 1.0 / count.max(1) as f32;
        let lane = |shift: u32| (f32::from((self.0 >> shift) as u16) * share + 0.5) as u8;
        Mean { color: [lane(0), lane(16), lane(32)], trust: (count * FULL_TRUST / enough as u32).min(FULL_TRUST) as u8 }
    }
}

const FULL_TRUST: u32 = u8::MAX as u32;

#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    pub(super) color: [u8; 3],
    /// 0 for a cell without pixels.
    pub(super) trust: u8,
}

/// The picture of these cells, where each leans on its neighbours as far as it is not trusted.
pub(super) fn spread(mut cells: Plane<Mean>) -> Image {
    fill_gaps(&mut cells);
    let mut image = Image::zeroed(cells.size(), PixelFormat::Rgb);
    image.as_bytes_mut().as_chunks_mut().0.iter_mut().zip(&cells.values).for_each(|(out, cell)| *out = cell.color);
    image
}

/// Takes colour from ever coarser copies of the plane.
fn fill_gaps(plane: &mut Plane<Mean>) {
    if plane.values.iter().all(|cell| cell.trust == u8::MAX) {
        return;
    }
    if let [only] = &mut plane.values[..] {
        only.color = if only.trust > 0 { only.color } else { [u8::MAX; 3] };
        return;
    }
    let mut coarse = Plane::from_fn(plane.width.div_ceil(2), plane.height.div_ceil(2), |x, y| {
        let (right, below) = ((2 * x + 1).min(plane.width - 1), (2 * y + 1).min(plane.height - 1));
        let cells = [plane[(2 * x, 2 * y)], plane[(right, 2 * y)], plane[(2 * x, below)], plane[(right, below)]];
        let trust: u32 = cells.iter().map(|cell| u32::from(cell.trust)).sum();
        Mean {
            color: blend(cells.iter().map(|cell| (cell.color, cell.trust.into()))),
            trust: trust.min(FULL_TRUST) as u8,
        }
    });
    fill_gaps(&mut coarse);
    let neighbors = |at: usize, length: usize| {
        [at / 2, if at.is_multiple_of(2) { (at / 2).saturating_sub(1) } else { (at / 2 + 1).min(length - 1) }]
    };
    for y in 0..plane.height {
        let [near, far] = neighbors(y, coarse.height).map(|y| coarse.row(y));
        for (x, cell) in plane.row_mut(y).iter_mut().enumerate().filter(|(_, cell)| cell.trust < u8::MAX) {
            let ([own, other], trust) = (neighbors(x, coarse.width), u32::from(cell.trust));
            let doubt = FULL_TRUST - trust;
            let sources = [
                (cell.color, 16 * trust),
                (near[own].color, 9 * doubt),
                (near[other].color, 3 * doubt),
                (far[own].color, 3 * doubt),
                (far[other].color, doubt),
            ];
            cell.color = blend(sources.into_iter());
        }
    }
}

#[inline(always)]
fn blend(colors: impl Iterator<Item = ([u8; 3], u32)>) -> [u8; 3] {
    let [mut red, mut green, mut blue, mut total] = [0; 4];
    for (color, weight) in colors {
        red += u32::from(color[0]) * weight;
        green += u32::from(color[1]) * weight;
        blue += u32::from(color[2]) * weight;
        total += weight;
    }
    let share = 1.0 / total.max(1) as f32;
    [(red as f32 * share + 0.5) as u8, (green as f32 * share + 0.5) as u8, (blue as f32 * share + 0.5) as u8]
}
