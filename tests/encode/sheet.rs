//! Synthetic scans whose ink is known.

use djvukit::{Bitmap, Image, PixelFormat, Point, Rect, Size};

pub type Color = [f32; 3];

pub const SIZE: Size = Size::new(401, 302);
pub const PAPER: Color = [232.0, 222.0, 200.0];
pub const BLACK: Color = [30.0, 28.0, 26.0];

pub struct Sheet {
    pixels: Vec<Color>,
    /// What has been printed, as opposed to painted.
    pub ink: Bitmap,
}

pub fn points(area: Rect) -> impl Iterator<Item = (u32, u32)> + Clone {
    (area.top..area.bottom).flat_map(move |y| (area.left..area.right).map(move |x| (x as u32, y as u32)))
}

/// Whether the pixel is ink in a block of letters made of seven bars, as on a calculator.
pub fn letters(area: Rect, x: u32, y: u32) -> bool {
    const BARS: [[u32; 4]; 7] =
        [[0, 0, 11, 3], [0, 7, 11, 10], [0, 14, 11, 17], [0, 0, 3, 10], [8, 0, 11, 10], [0, 7, 3, 17], [8, 7, 11, 17]];
    const DIGITS: [u8; 8] =
        [0b111_1101, 0b011_0111, 0b101_0111, 0b101_1010, 0b100_1111, 0b110_1111, 0b111_1111, 0b101_1111];
    if !area.contains(Point::new(x as i32, y as i32)) {
        return false;
    }
    let (x, y) = (x - area.left as u32, y - area.top as u32);
    let (column, line, x, y) = (x / 16, y / 26, x % 16, y % 26);
    let digit = DIGITS[(column * 5 + line * 3) as usize % DIGITS.len()];
    let on_bar = |(bar, &[left, top, right, bottom]): (usize, &[u32; 4])| {
        digit >> bar & 1 == 1 && (left..right).contains(&x) && (top..bottom).contains(&y)
    };
    column % 6 != 5 && BARS.iter().enumerate().any(on_bar)
}

impl Sheet {
    pub fn new() -> Self {
        Self { pixels: vec![PAPER; SIZE.area() as usize], ink: Bitmap::new(SIZE) }
    }

    pub fn paint(mut self, area: Rect, color: impl Fn(u32, u32, Color) -> Color) -> Self {
        for (x, y) in points(area) {
            let pixel = &mut self.pixels[(y * SIZE.width + x) as usize];
            *pixel = color(x, y, *pixel);
        }
        self
    }

    pub fn print(mut self, area: Rect, color: Color) -> Self {
        points(area).filter(|&(x, y)| letters(area, x, y)).for_each(|(x, y)| self.ink.set(x, y, true));
        self.paint(area, |x, y, under| if letters(area, x, y) { color } else { under })
    }

    /// A picture with detail at every scale.
    pub fn picture(self, area: Rect) -> Self {
        let mut random = fastrand::Rng::with_seed(1);
        let waves: Vec<[f32; 3]> =
            (0..30).map(|_| [random.f32() - 0.5, random.f32() - 0.5, random.f32() * 6.0]).collect();
        self.paint(area, |x, y, _| {
            let wave = |(index, [across, down, phase]): (usize, &[f32; 3])| {
                ((across * x as f32 + down * y as f32) * (index + 2) as f32 / 25.0 + phase).sin()
            };
            let level = 11.0 * waves.iter().enumerate().map(wave).sum::<f32>();
            [130.0 + level, 120.0 + level, 60.0 + x as f32 / 4.0 + level]
        })
    }

    /// The sheet with a scanner's blur and noise.
    pub fn scan(&self) -> Image {
        let mut random = fastrand::Rng::with_seed(2);
        let at = |x: u32, y: u32| self.pixels[(y.min(SIZE.height - 1) * SIZE.width + x.min(SIZE.width - 1)) as usize];
        let pixel = |(x, y): (u32, u32)| {
            let around = [at(x + 1, y), at(x.saturating_sub(1), y), at(x, y + 1), at(x, y.saturating_sub(1))];
            let noise = 8.0 * (random.f32() - 0.5);
            [0, 1, 2]
                .map(|c| (0.6 * at(x, y)[c] + 0.1 * around.iter().map(|color| color[c]).sum::<f32>() + noise) as u8)
        };
        Image::from_bytes(SIZE, PixelFormat::Rgb, points(SIZE.into()).flat_map(pixel).collect()).unwrap()
    }
}
