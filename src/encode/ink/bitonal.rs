//! A page in black and white, where there is no background to leave doubtful marks to.

use super::depth::Depths;
use super::tiny::TinyWords;
use super::zones::Polarity;
use super::{Survey, judge, paint, widest_stroke};
use crate::cancel::CancelToken;
use crate::encode::pixels::{Blobs, CELL, Channel, Plane};
use crate::error::Result;
use crate::raster::Image;

/// 1 for black, which ink and dark panels are; and 1 for each cell with marks that have changed their polarity.
pub(in crate::encode) fn binarize(image: &Image, cancel: &CancelToken) -> Result<(Plane, Plane)> {
    let survey = Survey::of(image);
    let dark = survey.ground.values.iter().copied().max().unwrap_or(u8::MAX).max(128) / 3;
    let is_on_dark = |(x, y): (usize, usize)| survey.ground[(x / 2, y / 2)] < dark;
    let luma = &survey.luma;
    let mut black = Plane::from_fn(luma.width, luma.height, |x, y| u8::from(luma[(x, y)] < dark && is_on_dark((x, y))));
    let mut turned = Plane::filled(luma.width.div_ceil(CELL), luma.height.div_ceil(CELL), 0);
    survey.search(cancel, |polarity, blobs| {
        if polarity == Polarity::Dark {
            return judge::visible(blobs, image.size()).into_iter().for_each(|(runs, _)| paint(&mut black, runs, 1));
        }
        for (runs, _) in judge::judge(blobs, image.size()) {
            paint(&mut black, runs, (!is_on_dark(runs[0].center())).into());
            runs.iter().for_each(|run| run.columns().for_each(|x| turned[(x / CELL, run.y() / CELL)] = 1));
        }
    })?;
    Ok((black, turned.dilated(3)))
}

/// In the cells that are not 0, makes black whatever is halfway from the paper to the nearest ink, however pale.
pub(in crate::encode) fn rescue(black: &mut Plane, image: &Image, cells: &Plane) {
    const FAINTEST: u8 = 14;
    let luma = Channel::Luma.of_image(image);
    let smooth = luma.blurred(1);
    let wide = Depths::of(&smooth, widest_stroke(&luma), |_, _| true);
    // Seen so widely, the margin of a tinted panel would pass for a mark.
    let Depths { paper, peaks, stroke } = Depths::of(&smooth, 3 * wide.stroke, |_, _| true);
    let is_solid = wide.paper.zip(&paper, |wide, narrow| u8::from(narrow < wide / 2)).dilated(1);
    let cells = cells.zip(&is_solid, u8::saturating_sub);
    // Thin strokes are deeper than the blurred page shows them.
    let (plane, share) = if stroke >= 4 { (&smooth, 0.5) } else { (&luma, 0.64) };
    let limits = peaks.zip(&peaks.dilated(2), |own, near| ((share * f32::from(own)) as u8).max(near / 3).max(FAINTEST));
    black.update_by_cells([&cells, &paper, &limits], |y, row, [chosen, paper, limits]| {
        for (x, pixel) in row.iter_mut().enumerate().filter(|&(x, _)| chosen[x] != 0 && paper[x] >= u8::MAX / 4) {
            *pixel = (paper[x].saturating_sub(plane[(x, y)]) > limits[x]).into();
        }
    });
}

/// 1 for each cell near words that are too small to keep their shapes in black and white.
pub(in crate::encode) fn tiny_words(black: &Plane) -> Plane {
    TinyWords::find(black, &Blobs::find(black)).cells
}
