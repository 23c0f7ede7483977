//! The slope of a page's lines, found where their projection is sharpest.

use crate::cancel::CancelToken;
use crate::encode::pixels::Plane;
use crate::error::Result;
use crate::raster::Image;

/// The page is summed in upright strips, across which a line hardly rises.
const STRIP: usize = 16;
/// Slopes are tried in these steps, to seven degrees either way, and then in tenths of a step.
const STEP: f32 = 0.002;
const STEPS: i32 = 62;

/// The rows by which lines fall with each column, if there are lines and they visibly do.
pub(super) fn measure(luma: &Plane) -> Option<f32> {
    // The steps are capped, or one edge of a dark border would outweigh all the lines.
    const CAP: i32 = 12 * STRIP as i32;
    let sum = |strip: usize, y: usize| {
        luma.row(y)[strip * STRIP..][..STRIP].iter().map(|&level| i32::from(level)).sum::<i32>()
    };
    let steps_down = |strip| (1..luma.height).map(|y| (sum(strip, y) - sum(strip, y - 1)).clamp(-CAP, CAP)).collect();
    let strips: Vec<Vec<i32>> = (0..luma.width / STRIP).map(steps_down).collect();
    let sharpness = |slope: f32| {
        let margin = (slope.abs() * luma.width as f32) as usize + 1;
        let mut profile = vec![0; luma.height + 2 * margin];
        for (index, strip) in strips.iter().enumerate() {
            let shift = (margin as f32 - slope * (index * STRIP) as f32).round() as usize;
            profile[shift..].iter_mut().zip(strip).for_each(|(sum, step)| *sum += step);
        }
        profile.iter().map(|&sum| i64::from(sum).pow(2)).sum::<i64>()
    };
    let mut tried: Vec<_> =
        (-STEPS..=STEPS).map(|steps| (sharpness(steps as f32 * STEP), -steps.abs(), steps)).collect();
    tried.sort_unstable();
    let (usual, (best, _, steps)) = (tried[tried.len() / 2].0, tried[tried.len() - 1]);
    let slope =
        (-9..=9).map(|tenths| (10 * steps + tenths) as f32 * STEP / 10.0).max_by_key(|&slope| sharpness(slope))?;
    (best > 2 * usual && slope.abs() * luma.width as f32 >= 2.0).then_some(slope)
}

/// Turns a grey or RGB picture about its centre, with a cubic filter. The corners continue its edges.
pub(super) fn straighten(image: &Image, slope: f32, cancel: &CancelToken) -> Result<Image> {
    let (channels, cosine) = (image.format().row_bytes(1), 1.0 / (1.0 + slope * slope).sqrt());
    let (sine, [middle_x, middle_y]) =
        (slope * cosine, [image.width(), image.height()].map(|side| (side - 1) as f32 / 2.0));
    let mut turned = Image::zeroed(image.size(), image.format());
    for y in 0..image.height() {
        cancel.check()?;
        for (x, pixel) in turned.row_mut(y).chunks_exact_mut(channels).enumerate() {
            let (right, down) = (x as f32 - middle_x, y as f32 - middle_y);
            let columns = taps(middle_x + right * cosine - down * sine, image.width());
            let mut sums = [0.5; 3];
            for (row, row_weight) in taps(middle_y + right * sine + down * cosine, image.height()) {
                let row = image.row(row);
                for (column, weight) in columns {
                    let source = &row[column as usize * channels..][..channels];
                    sums.iter_mut()
                        .zip(source)
                        .for_each(|(sum, &sample)| *sum += row_weight * weight * f32::from(sample));
                }
            }
            pixel.iter_mut().zip(sums).for_each(|(sample, sum)| *sample = sum as u8);
        }
    }
    Ok(turned)
}

/// The four samples around a position, with Catmull and Rom's weights.
#[inline]
fn taps(position: f32, length: u32) -> [(u32, f32); 4] {
    let position = position.clamp(0.0, (length - 1) as f32);
    let (at, past) = (position as u32, position - (position as u32) as f32);
    let (short, last) = (1.0 - past, length - 1);
    let (near, far) = (|t: f32| 1.0 + t * t * (1.5 * t - 2.5), |t: f32, rest: f32| -0.5 * t * rest * rest);
    [
        (at.saturating_sub(1), far(past, short)),
        (at, near(past)),
        ((at + 1).min(last), near(short)),
        ((at + 2).min(last), far(short, past)),
    ]
}
