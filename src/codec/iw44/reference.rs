//! A plain, slow inverse transform, written apart from the fast one in order to judge it.

use crate::geometry::Size;

/// The coefficients of a picture in place, bottom row first.
pub(super) struct Plane {
    width: usize,
    height: usize,
    samples: Vec<i16>,
}

impl Plane {
    pub(super) fn new(size: Size) -> Self {
        Self { width: size.width as usize, height: size.height as usize, samples: vec![0; size.area() as usize] }
    }

    /// Sets one of a block's 1024 coefficients, unless it lies outside the picture.
    pub(super) fn set(&mut self, block: usize, index: usize, value: i16) {
        let spread = |bits: usize| (0..5).map(|bit| (bits >> (2 * bit) & 1) << (4 - bit)).sum::<usize>();
        let across = self.width.div_ceil(32);
        let (x, y) = (32 * (block % across) + spread(index), 32 * (block / across) + spread(index >> 1));
        if x < self.width && y < self.height {
            self.samples[y * self.width + x] = value;
        }
    }

    /// The 8-bit samples after the scales down to `finest`, by column and row from the bottom.
    pub(super) fn levels(&self, finest: usize) -> impl Fn(usize, usize) -> i32 + use<> {
        let (width, mut samples) = (self.width, self.samples.clone());
        for scale in [16, 8, 4, 2, 1].into_iter().filter(|&scale| scale >= finest) {
            let (columns, rows) = ((0..width).step_by(scale), (0..self.height).step_by(scale));
            for x in columns.clone() {
                lift(&mut samples, &rows.clone().map(|y| y * width + x).collect::<Vec<_>>(), false);
            }
            for y in rows {
                lift(&mut samples, &columns.clone().map(|x| y * width + x).collect::<Vec<_>>(), true);
            }
        }
        move |x, y| ((i32::from(samples[y / finest * finest * width + x / finest * finest]) + 32) >> 6).clamp(-128, 127)
    }
}

fn lift(samples: &mut [i16], places: &[usize], is_row: bool) {
    let n = places.len();
    let mut c: Vec<i32> = places.iter().map(|&place| samples[place].into()).collect();
    for k in (0..n).step_by(2) {
        let at = |offset: isize| match k.checked_add_signed(offset) {
            Some(k) if k < n => c[k],
            Some(5 | 7) if is_row && n >= 4 => c[n / 2 * 2 - 1],
            _ => 0,
        };
        let updated = c[k] - ((9 * (at(-1) + at(1)) - at(-3) - at(3) + 16) >> 5);
        c[k] = if is_row { updated } else { (updated as i16).into() };
    }
    for k in (1..n).step_by(2) {
        c[k] += if k >= 3 && k + 3 < n {
            (9 * (c[k - 1] + c[k + 1]) - c[k - 3] - c[k + 3] + 8) >> 4
        } else if k + 1 < n {
            (c[k - 1] + c[k + 1] + 1) >> 1
        } else {
            c[k - 1]
        };
    }
    places.iter().zip(c).for_each(|(&place, value)| samples[place] = value as i16);
}

pub(super) fn rgb(y: i32, cb: i32, cr: i32) -> [u8; 3] {
    let (t, u) = (cr + (cr >> 1), y + 128 - (cb >> 2));
    [y + 128 + t, u - (t >> 1), u + 2 * cb].map(|value| value.clamp(0, 255) as u8)
}
