//! A plain, slow pipeline that judges the fast one. It works on whole pictures, a pixel at a time,
//! with rows counted from the bottom as in the format.

use super::{Paint, Picture, Reduced, Scene};
use crate::codec::jb2::Mask;
use crate::format::info::Info;
use crate::format::palette::Palette;
use crate::geometry::{Rotation, Size};
use crate::raster::{Image, PixelFormat};

type Pair = (i64, i64);

#[derive(Clone)]
struct Grid {
    size: Pair,
    pixels: Vec<[i64; 3]>,
}

impl Grid {
    fn from_fn(size: Pair, sample: impl Fn(i64, i64, usize) -> i64) -> Self {
        let points = (0..size.1).flat_map(|y| (0..size.0).map(move |x| (x, y)));
        Self { size, pixels: points.map(|(x, y)| [0, 1, 2].map(|channel| sample(x, y, channel))).collect() }
    }

    fn from_image(image: &Image) -> Self {
        let (rgb, size) = (image.to_format(PixelFormat::Rgb), pair(image.size()));
        Self::from_fn(size, |x, y, channel| rgb.row((size.1 - 1 - y) as u32)[3 * x as usize + channel].into())
    }

    /// The edges repeat outwards.
    fn at(&self, x: i64, y: i64, channel: usize) -> i64 {
        self.pixels[(y.clamp(0, self.size.1 - 1) * self.size.0 + x.clamp(0, self.size.0 - 1)) as usize][channel]
    }

    fn map(&self, change: impl Fn(i64) -> i64) -> Self {
        Self { size: self.size, pixels: self.pixels.iter().map(|pixel| pixel.map(&change)).collect() }
    }

    fn boxes(&self, (across, up): Pair, mean: impl Fn(i64, i64) -> i64) -> Self {
        Self::from_fn((ceil(self.size.0, across), ceil(self.size.1, up)), |x, y, channel| {
            let columns = x * across..self.size.0.min((x + 1) * across);
            let points = (y * up..self.size.1.min((y + 1) * up)).flat_map(|y| columns.clone().map(move |x| (x, y)));
            mean(points.clone().map(|(x, y)| self.at(x, y, channel)).sum(), points.count() as i64)
        })
    }

    /// Each step is a numerator and a denominator.
    fn scale(&self, size: Pair, across: Pair, up: Pair) -> Self {
        let side = |(over, under): Pair| (0..).map(|power| 1 << power).find(|side| over <= 2 * side * under).unwrap();
        let boxed = self.boxes((side(across), side(up)), |sum, count| (sum + count / 2) / count);
        let position = |step: Pair, at: i64, length: i64| {
            let round = |factor: i64| (2 * factor * step.0 + step.1 * side(step)) / (2 * step.1 * side(step));
            let position = (round(8) - 8 + round(16 * at)).min(16 * (length - 1));
            (position.div_euclid(16), position.rem_euclid(16))
        };
        let mix = |a: i64, b: i64, weight: i64| (a * (16 - weight) + b * weight + 8) / 16;
        Self::from_fn(size, |x, y, channel| {
            let ((x, right), (y, above)) = (position(across, x, boxed.size.0), position(up, y, boxed.size.1));
            let column = |x: i64| mix(boxed.at(x, y, channel), boxed.at(x, y + 1, channel), above);
            mix(column(x), column(x + 1), right)
        })
    }

    fn four_to_three(&self, size: Pair) -> Self {
        let inputs = |at: i64| {
            [(0, 1), (1, 2), (3, 2)].map(|(near, far)| (at / 3 * 4 + near, at / 3 * 4 + far))[at as usize % 3]
        };
        Self::from_fn(size, |x, y, channel| {
            let ((near_x, far_x), (near_y, far_y)) = (inputs(x), inputs(y));
            let weights = match (x % 3 == 1, y % 3 == 1) {
                (false, false) => [11, 2, 2, 1],
                (true, false) => [7, 7, 1, 1],
                (false, true) => [7, 1, 7, 1],
                (true, true) => [4; 4],
            };
            let points = [(near_x, near_y), (far_x, near_y), (near_x, far_y), (far_x, far_y)];
            (points.iter().zip(weights).map(|(&(x, y), weight)| weight * self.at(x, y, channel)).sum::<i64>() + 8) / 16
        })
    }
}

fn pair(size: Size) -> Pair {
    (size.width.into(), size.height.into())
}

fn ceil(over: i64, under: i64) -> i64 {
    (over + under - 1) / under
}

/// The whole picture in RGB. `size` is that after `rotation`.
pub(super) fn render(scene: Scene<'_>, info: Info, size: Size, rotation: Rotation) -> Image {
    let (page, output) = (pair(info.size), pair(size.rotated(rotation)));
    let direct = (1..=15).find(|n| (n * output.0 - page.0).abs() < *n && (n * output.1 - page.1).abs() < *n);
    let is_mask = matches!(scene, Scene::Mask(_));
    let mut candidates = (2..=15).rev().filter(|n| is_mask || [2, 3, 4, 6, 12].contains(n));
    let will_do = |n: &i64| {
        (n * output.0 < page.0 && n * output.1 < page.1) || 3 * n * output.0 < page.0 || 3 * n * output.1 < page.1
    };
    let n = direct.or_else(|| candidates.find(will_do)).unwrap_or(1);
    let cells = if direct.is_some() { output } else { (ceil(page.0, n), ceil(page.1, n)) };

    let mut grid = compose(scene, info, n, cells);
    if direct.is_none() {
        grid = grid.scale(output, (page.0, n * output.0), (page.1, n * output.1));
    }
    if is_mask {
        grid = grid.map(|ink| 255 - ink);
    }
    let turned = Grid::from_fn(pair(size), |x, y, channel| match rotation {
        Rotation::Upright => grid.at(x, y, channel),
        Rotation::Clockwise90 => grid.at(output.0 - 1 - y, x, channel),
        Rotation::Clockwise180 => grid.at(output.0 - 1 - x, output.1 - 1 - y, channel),
        Rotation::Clockwise270 => grid.at(y, output.1 - 1 - x, channel),
    });
    let rows = turned.pixels.chunks(size.width as usize).rev();
    Image::from_bytes(size, PixelFormat::Rgb, rows.flatten().flatten().map(|&sample| sample as u8).collect()).unwrap()
}

fn compose(scene: Scene<'_>, info: Info, n: i64, cells: Pair) -> Grid {
    let gamma = |value: i64| (255.0 * (value as f64 / 255.0).powf(f64::from(info.gamma) / 22.0) + 0.5).floor() as i64;
    let everything = |mask: &Mask| coverage(mask, &(0..mask.placements().len()).collect::<Vec<_>>(), n, cells);
    let opacity = |count: i64| 65536 * count / (n * n);
    let (paper, foreground) = match scene {
        Scene::Mask(stencil) => return everything(&stencil.mask).map(|count| (255 * count + n * n / 2) / (n * n)),
        Scene::Color { background: None, foreground } => (Grid::from_fn(cells, |_, _, _| 255), foreground),
        Scene::Color { background: Some(layer), foreground } => (background(layer, n, cells).map(gamma), foreground),
    };
    let Some((stencil, paint)) = foreground else { return paper };
    let ink = everything(&stencil.mask).map(opacity);
    match paint {
        Paint::Picture(Reduced { picture, reduction }) => {
            let (reduction, mut colors) = (i64::from(reduction), at_scale(picture, 1));
            let side = (reduction / n).max(1);
            if side * n != reduction {
                let size = (ceil(colors.size.0 * reduction, side * n), ceil(colors.size.1 * reduction, side * n));
                colors = colors.scale(size, (side * n, reduction), (side * n, reduction));
            }
            Grid::from_fn(cells, |x, y, channel| {
                let (under, color) = (paper.at(x, y, channel), gamma(colors.at(x / side, y / side, channel)));
                under - ((under - color) * ink.at(x, y, 0)).div_euclid(65536)
            })
        }
        Paint::Palette(coloring) => {
            let Palette { colors, indices } = &coloring.palette;
            let tint = |batch: Vec<usize>| {
                (colors[usize::from(indices[batch[0]])], coverage(&stencil.mask, &batch, n, cells).map(opacity))
            };
            let tints: Vec<_> = batches(&stencil.mask, indices, n, cells).into_iter().map(tint).collect();
            Grid::from_fn(cells, |x, y, channel| {
                let added = tints.iter().map(|(color, ink)| gamma(color[channel].into()) * ink.at(x, y, 0) / 65536);
                let under = paper.at(x, y, channel);
                (under - under * ink.at(x, y, 0) / 65536 + added.sum::<i64>()).min(255)
            })
        }
    }
}

fn at_scale(picture: &Picture, scale: u32) -> Grid {
    match picture {
        Picture::Wavelet(wavelet) => Grid::from_image(&wavelet.draw(scale, wavelet.size().reduced(scale).into())),
        Picture::Pixels(image) => Grid::from_image(image),
    }
}

fn background(Reduced { picture, reduction }: Reduced<'_>, n: i64, cells: Pair) -> Grid {
    let k = i64::from(reduction);
    let is_wavelet = matches!(picture, Picture::Wavelet(_));
    let scale = [8, 4, 2].into_iter().find(|scale| is_wavelet && scale * k <= n).unwrap_or(1);
    let layer = at_scale(picture, scale as u32);
    match is_wavelet {
        true if scale * k == n => layer,
        true if 3 * n == 4 * k => layer.four_to_three(cells),
        false if n % k == 0 => layer.boxes((n / k, n / k), |sum, count| (sum * (65536 / count) + 32768) / 65536),
        _ => layer.scale(cells, (n, scale * k), (n, scale * k)),
    }
}

fn lower_left(mask: &Mask, index: usize) -> Pair {
    let placement = mask.placements()[index];
    let height = mask.shape_at(placement.shape).size().height;
    (placement.left.into(), i64::from(mask.size().height) - i64::from(placement.top) - i64::from(height))
}

fn coverage(mask: &Mask, placements: &[usize], n: i64, cells: Pair) -> Grid {
    let mut counts = vec![0; (cells.0 * cells.1) as usize];
    for &index in placements {
        let ((left, bottom), shape) =
            (lower_left(mask, index), mask.shape_at(mask.placements()[index].shape).to_bitmap());
        for (x, y) in (0..shape.height()).flat_map(|y| (0..shape.width()).map(move |x| (x, y))) {
            let cell = ((left + i64::from(x)) / n, (bottom + i64::from(shape.height() - 1 - y)) / n);
            if shape.get(x, y) && cell.0 < cells.0 && cell.1 < cells.1 {
                counts[(cell.1 * cells.0 + cell.0) as usize] += 1;
            }
        }
    }
    Grid::from_fn(cells, |x, y, _| (counts[(y * cells.0 + x) as usize] % 256).min(n * n))
}

fn batches(mask: &Mask, colors: &[u16], n: i64, cells: Pair) -> Vec<Vec<usize>> {
    let corner = |index: usize| lower_left(mask, index);
    let mut rest: Vec<_> =
        (0..colors.len()).filter(|&at| corner(at).0 <= n * cells.0 && corner(at).1 <= n * cells.1).collect();
    let mut batches = Vec::new();
    while let Some(run) = rest.chunk_by(|&a, &b| corner(a).0 <= corner(b).0).next() {
        let batch: Vec<usize> = run.iter().copied().filter(|&at| colors[at] == colors[run[0]]).collect();
        rest.retain(|at| !batch.contains(at));
        batches.push(batch);
    }
    batches
}
