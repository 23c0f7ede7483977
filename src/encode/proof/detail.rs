//! How much of one plane's stroke-sized detail another has kept, window by window.

use std::ops::{Add, Range};

use fearless_simd::dispatch;

use crate::encode::pixels::{CELL, Plane};

/// The rows that are filtered at a time, and those that the filters need around them.
const STRIP: usize = 16 * CELL;
const REACH: usize = 6;
/// Filtered values have this many steps to a level.
const UNIT: u16 = 16;

/// Mean products of detail, in squared levels.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Window {
    /// Of the scan with itself, the copy with itself, and one with the other.
    pub(super) scan: f32,
    pub(super) copy: f32,
    pub(super) shared: f32,
    /// The first and the last again, of detail as fine as a pixel.
    pub(super) fine_scan: f32,
    pub(super) fine_shared: f32,
}

impl Window {
    /// Whether the copy has this share of the scan's detail, and this correlation with it.
    pub(super) fn keeps(self, strength: f32, likeness: f32) -> bool {
        self.shared >= strength * self.scan && self.shared * self.shared >= likeness * likeness * self.scan * self.copy
    }
}

impl Add for Window {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            scan: self.scan + other.scan,
            copy: self.copy + other.copy,
            shared: self.shared + other.shared,
            fine_scan: self.fine_scan + other.fine_scan,
            fine_shared: self.fine_shared + other.fine_shared,
        }
    }
}

/// Fills a row of a plane.
pub(super) type Rows<'a> = &'a dyn Fn(usize, &mut [u8]);

/// The window of three cells by three around each cell.
pub(super) fn compare(width: usize, height: usize, scan: Rows<'_>, copy: Rows<'_>) -> Plane<Window> {
    let mut cells = Plane::filled(width.div_ceil(CELL), height.div_ceil(CELL), Window::default());
    let [mut old, mut new] = [(); 2].map(|()| Strip::new(width));
    let mut sums = [(); 5].map(|()| vec![0; cells.width * CELL]);
    for top in (0..height).step_by(STRIP) {
        let rows = top..(top + STRIP).min(height);
        old.load(scan, rows.clone(), height);
        new.load(copy, rows.clone(), height);
        for y in rows {
            let ([a, fine_a], [b, fine_b]) = (old.details(y - top), new.details(y - top));
            for (sums, (a, b)) in sums.iter_mut().zip([(a, a), (b, b), (a, b), (fine_a, fine_a), (fine_a, fine_b)]) {
                dispatch!(crate::simd::level(), _ => for ((sum, &a), &b) in sums.iter_mut().zip(a).zip(b) {
                    *sum += i32::from(a) * i32::from(b);
                });
            }
            if y % CELL == CELL - 1 || y + 1 == height {
                let scale = 1.0 / (9 * CELL * CELL * usize::from(UNIT * UNIT)) as f32;
                for (x, cell) in cells.row_mut(y / CELL).iter_mut().enumerate() {
                    let mean = |which: usize| sums[which].as_chunks::<CELL>().0[x].iter().sum::<i32>() as f32 * scale;
                    *cell = Window {
                        scan: mean(0),
                        copy: mean(1),
                        shared: mean(2),
                        fine_scan: mean(3),
                        fine_shared: mean(4),
                    };
                }
                sums.iter_mut().for_each(|sums| sums.fill(0));
            }
        }
    }
    cells.filter(|a, b, c| a + b + c)
}

/// Some rows of a plane, mirrored at its edges: as they are, blurred by 0.7 pixels, and blurred by 2.5.
///
/// They are held end to end, so a filter is one pass over a slice. Each moves the picture up and left by its reach.
struct Strip {
    width: usize,
    planes: [Vec<u16>; 3],
    scratch: Vec<u16>,
    details: [Vec<i16>; 2],
}

impl Strip {
    fn new(width: usize) -> Self {
        Self { width, planes: Default::default(), scratch: Vec::new(), details: Default::default() }
    }

    fn load(&mut self, source: Rows<'_>, rows: Range<usize>, height: usize) {
        let ([raw, fine, coarse], scratch) = (&mut self.planes, &mut self.scratch);
        let (stride, mut row) = (self.width + 2 * REACH, vec![0; self.width + 2 * REACH]);
        raw.clear();
        for y in rows.start..rows.end + 2 * REACH {
            source(mirrored(y, height), &mut row[REACH..stride - REACH]);
            for x in (0..REACH).chain(stride - REACH..stride) {
                row[x] = row[REACH + mirrored(x, self.width)];
            }
            raw.extend(row.iter().map(|&level| u16::from(level) * UNIT));
        }
        dispatch!(crate::simd::level(), _ => {
            blur(raw, stride, [1, 2, 1], scratch);
            blur(scratch, 1, [1, 2, 1], fine);
            blur(fine, stride, [1; 5], scratch);
            blur(scratch, 1, [1; 5], coarse);
            blur(coarse, stride, [1; 7], scratch);
            blur(scratch, 1, [1; 7], coarse);
        });
    }

    /// What is of the size of a stroke in a row of the strip, and what is finer.
    fn details(&mut self, y: usize) -> [&[i16]; 2] {
        let stride = self.width + 2 * REACH;
        let row = |plane: usize, margin: usize| &self.planes[plane][(y + margin) * stride + margin..][..self.width];
        let (raw, fine, coarse) = (row(0, REACH), row(1, REACH - 1), row(2, 0));
        for (detail, (a, b)) in self.details.iter_mut().zip([(fine, coarse), (raw, fine)]) {
            detail.clear();
            detail.extend(a.iter().zip(b).map(|(a, b)| a.wrapping_sub(*b) as i16));
        }
        [&self.details[0], &self.details[1]]
    }
}

/// The place within `length` for one that is counted from the start of the margin.
fn mirrored(at: usize, length: usize) -> usize {
    let at = if at < REACH { REACH - 1 - at } else { at - REACH };
    if at < length { at } else { (2 * length - 1).saturating_sub(at) }
}

#[inline(always)]
fn blur<const N: usize>(values: &[u16], step: usize, taps: [u16; N], out: &mut Vec<u16>) {
    let (length, share) =
        (values.len() - (N - 1) * step, (1u32 << 16).div_ceil(taps.iter().sum::<u16>().into()) as u16);
    let rows: [&[u16]; N] = std::array::from_fn(|tap| &values[tap * step..][..length]);
    out.resize(length, 0);
    let out = &mut out[..length];
    for at in 0..length {
        let mut sum = 0u16;
        for tap in 0..N {
            sum = sum.wrapping_add(taps[tap].wrapping_mul(rows[tap][at]));
        }
        out[at] = ((u32::from(sum) * u32::from(share)) >> 16) as u16;
    }
}
