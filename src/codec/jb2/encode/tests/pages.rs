//! Pages to encode.

use fastrand::Rng;

use crate::geometry::Size;
use crate::raster::Bitmap;

/// 6, 8, 3, 0, c and e, which differ by little, in 5 by 7 dots.
const LETTERS: [[u8; 7]; 6] = [
    [0b01110, 0b10000, 0b10000, 0b11110, 0b10001, 0b10001, 0b01110],
    [0b01110, 0b10001, 0b10001, 0b01110, 0b10001, 0b10001, 0b01110],
    [0b01110, 0b00001, 0b00001, 0b01110, 0b00001, 0b00001, 0b01110],
    [0b01110, 0b10001, 0b10001, 0b10001, 0b10001, 0b10001, 0b01110],
    [0b00000, 0b00000, 0b01110, 0b10001, 0b10000, 0b10001, 0b01110],
    [0b00000, 0b00000, 0b01110, 0b10001, 0b11111, 0b10000, 0b01110],
];

pub(super) fn drawn(width: u32, height: u32, mut is_ink: impl FnMut(u32, u32) -> bool) -> Bitmap {
    let mut page = Bitmap::new(Size::new(width, height));
    (0..height).for_each(|y| (0..width).for_each(|x| page.set(x, y, is_ink(x, y))));
    page
}

/// A table of random letters, in cells of 7 by 9 dots.
pub(super) struct Table {
    columns: u32,
    dot: u32,
    pub(super) letters: Vec<usize>,
}

impl Table {
    pub(super) fn new(rng: &mut Rng, columns: u32, rows: u32, dot: u32) -> Self {
        Self { columns, dot, letters: (0..columns * rows).map(|_| rng.usize(..LETTERS.len())).collect() }
    }

    /// The share of a pixel's neighbourhood that a clean impression of `letter` inks, in ninths.
    fn ninths(&self, letter: usize, x: u32, y: u32) -> u32 {
        let is_ink = |x: u32, y: u32| {
            let (column, row) = ((x / self.dot).wrapping_sub(1), (y / self.dot).wrapping_sub(1));
            column < 5 && row < 7 && LETTERS[letter][row as usize] >> (4 - column) & 1 != 0
        };
        (0..9).map(|near| u32::from(is_ink((x + near % 3).wrapping_sub(1), (y + near / 3).wrapping_sub(1)))).sum()
    }

    /// The letter that a cell of the page is closest to, and by how many pixels.
    pub(super) fn read(&self, page: &Bitmap, cell: u32) -> (usize, u32) {
        let (width, height) = (7 * self.dot, 9 * self.dot);
        let (left, top) = (cell % self.columns * width, cell / self.columns * height);
        let differs = |letter, x, y| page.get(left + x, top + y) != (self.ninths(letter, x, y) > 3);
        let distance = |letter| (0..width * height).filter(|at| differs(letter, at % width, at / width)).count() as u32;
        let mut ranking: Vec<_> = (0..LETTERS.len()).map(|letter| (distance(letter), letter)).collect();
        ranking.sort_unstable();
        (ranking[0].1, ranking[1].0 - ranking[0].0)
    }

    /// Blurred, and thresholded under `noise` ninths of it.
    pub(super) fn scan(&self, rng: &mut Rng, noise: f32) -> Bitmap {
        let (width, height) = (7 * self.dot, 9 * self.dot);
        drawn(self.columns * width, self.letters.len() as u32 / self.columns * height, |x, y| {
            let letter = self.letters[(y / height * self.columns + x / width) as usize];
            self.ninths(letter, x % width, y % height) as f32 + noise * (rng.f32() - rng.f32()) > 3.5
        })
    }
}

/// Blobs, specks and lines that touch each other and every border.
pub(super) fn doodle(rng: &mut Rng) -> Bitmap {
    let (width, height) = (rng.u32(1..200), rng.u32(1..90));
    let (across, down, level, noise) = (rng.f32(), rng.f32(), rng.f32() * 2.0 - 1.0, rng.f32() * rng.f32() * 2.0);
    drawn(width, height, |x, y| (x as f32 * across).sin() * (y as f32 * down).cos() + noise * (rng.f32() - 0.5) > level)
}

/// A grey ramp through a slanted screen with this period.
pub(super) fn halftone(side: u32, period: f32) -> Bitmap {
    let wave = |distance: f32| (distance * std::f32::consts::TAU / period).sin();
    drawn(side, side, |x, y| {
        let (x, y) = (x as f32, y as f32);
        wave(0.97 * x + 0.26 * y) + wave(0.97 * y - 0.26 * x) > 1.9 - 3.0 * x / side as f32
    })
}
