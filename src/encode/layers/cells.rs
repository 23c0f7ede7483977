//! A colour layer: the page's pixels of one kind, averaged over cells and spread into the gaps.

use crate::codec::iw44;
use crate::encode::pixels::Plane;
use crate::error::Result;
use crate::geometry::Size;
use crate::raster::{Bitmap, Image, PixelFormat};

/// Red, green and blue, each multiplied by the weight that follows them.
type Weighted = [f32; 4];

/// A reduced picture, ready for the wavelet coder.
pub(in crate::encode) struct Layer {
    pub(in crate::encode) image: Image,
    /// The cells that do not show.
    pub(in crate::encode) hidden: Bitmap,
    pub(in crate::encode) reduction: u32,
}

impl Layer {
    pub(in crate::encode) fn encode(&self, coder: iw44::Encoder) -> Result<Vec<Vec<u8>>> {
        // The eye forgives errors of colour only in fine detail, and a reduced layer has none.
        coder.chroma_weight(self.reduction.min(4) as f32).encode_masked(&self.image, &self.hidden)
    }
}

/// Where page pixels fall in a layer. Its cells are counted from the bottom of the page.
#[derive(Clone, Copy)]
pub(in crate::encode) struct Grid {
    pub(in crate::encode) reduction: usize,
    /// The rows that the top cells lack.
    overhang: usize,
    size: Size,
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
}

/// The sums of the colours that have been added to each cell.
pub(in crate::encode) struct Sums {
    grid: Grid,
    cells: Plane<Weighted>,
}

impl Sums {
    pub(in crate::encode) fn new(grid: Grid) -> Self {
        Self { grid, cells: Plane::filled(grid.size.width as usize, grid.size.height as usize, [0.0; 4]) }
    }

    pub(in crate::encode) fn add(&mut self, x: usize, y: usize, [red, green, blue]: [f32; 3]) {
        let cell = &mut self.cells[(x / self.grid.reduction, self.grid.row_of(y))];
        *cell = mix(*cell, 1.0, [red, green, blue, 1.0], 1.0);
    }

    /// Adds the pixels of a row for which `skipped` is 0.
    pub(in crate::encode) fn add_row(&mut self, y: usize, pixels: &[[u8; 3]], skipped: &[u8]) {
        let groups = pixels.chunks(self.grid.reduction).zip(skipped.chunks(self.grid.reduction));
        for (cell, (pixels, skipped)) in self.cells.row_mut(self.grid.row_of(y)).iter_mut().zip(groups) {
            // Four lanes of 16 bits, which twelve pixels cannot overflow.
            let lanes = |(&[r, g, b], &skip): (&[u8; 3], &u8)| {
                if skip == 0 { u64::from_le_bytes([r, 0, g, 0, b, 0, 1, 0]) } else { 0 }
            };
            let sum: u64 = pixels.iter().zip(skipped).map(lanes).sum();
            *cell = mix(*cell, 1.0, [0, 16, 32, 48].map(|shift| f32::from((sum >> shift) as u16)), 1.0);
        }
    }

    /// 1 for each cell that nothing has been added to.
    pub(in crate::encode) fn empty_cells(&self) -> Plane {
        self.cells.map(|cell| u8::from(cell[3] == 0.0))
    }

    /// The layer. A cell that is less than half full leans on its neighbours.
    pub(in crate::encode) fn finish(mut self, hidden: &Plane) -> Layer {
        let enough = (self.grid.reduction.pow(2) as f32 * 0.5).max(1.0);
        self.cells.values.iter_mut().for_each(|cell| *cell = scaled(*cell, 1.0 / cell[3].max(enough)));
        fill_gaps(&mut self.cells);
        let mut image = Image::zeroed(self.grid.size, PixelFormat::Rgb);
        for (y, row) in (0..).zip(self.cells.values.chunks_exact(self.cells.width)) {
            for (pixel, cell) in image.row_mut(y).as_chunks_mut().0.iter_mut().zip(row) {
                *pixel = [0, 1, 2].map(|channel| (cell[channel] + 0.5) as u8);
            }
        }
        Layer { image, hidden: hidden.to_bitmap(), reduction: self.grid.reduction as u32 }
    }
}

/// Brings every weight up to 1 with colour from ever coarser copies of the plane.
fn fill_gaps(plane: &mut Plane<Weighted>) {
    if let [only] = &mut plane.values[..] {
        *only = if only[3] > 0.0 { scaled(*only, 1.0 / only[3]) } else { [255.0, 255.0, 255.0, 1.0] };
        return;
    }
    let mut coarse = plane.cells(2, |a, b| mix(a, 1.0, b, 1.0));
    coarse.values.iter_mut().for_each(|cell| *cell = scaled(*cell, 1.0 / cell[3].max(1.0)));
    fill_gaps(&mut coarse);
    let neighbors = |at: usize, length: usize| {
        [at / 2, if at.is_multiple_of(2) { (at / 2).saturating_sub(1) } else { (at / 2 + 1).min(length - 1) }]
    };
    for y in 0..plane.height {
        let [near, far] = neighbors(y, coarse.height).map(|y| coarse.row(y));
        for (x, cell) in plane.row_mut(y).iter_mut().enumerate().filter(|(_, cell)| cell[3] < 0.999) {
            let [own, other] = neighbors(x, coarse.width).map(|x| mix(near[x], 0.75, far[x], 0.25));
            *cell = mix(*cell, 1.0, mix(own, 0.75, other, 0.25), 1.0 - cell[3]);
        }
    }
}

#[inline]
fn mix(a: Weighted, a_share: f32, b: Weighted, b_share: f32) -> Weighted {
    [0, 1, 2, 3].map(|lane| a[lane] * a_share + b[lane] * b_share)
}

#[inline]
fn scaled(cell: Weighted, factor: f32) -> Weighted {
    cell.map(|lane| lane * factor)
}
