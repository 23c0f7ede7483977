//! Where lines of text run on into a shadow, as they do towards a book's spine.

use super::quantile;
use crate::encode::pixels::Plane;

/// In cells: the length of a long word.
const WORD: i32 = 24;
/// A shadow deepens by no more levels from one cell to the next. The edge of the sheet does.
const STEEPEST: u8 = 10;
/// Below this share of the light, noise would pass for marks.
const DIMMEST: f32 = 0.4;

/// The share of the light that reaches each cell in or just after a line, and 1 for the others. `inked` is 1 for each
/// cell with ink, and `ground` is the level of the paper there.
pub(super) fn light(inked: &Plane, ground: &Plane) -> Plane<f32> {
    let mut levels = [0; 256];
    ground.values.iter().zip(&inked.values).for_each(|(&level, &ink)| levels[usize::from(level)] += u64::from(ink));
    let full = quantile(levels, 0.75) as f32 + 16.0;
    let mut light = ground.map(|_| 1.0);
    for y in 0..ground.height {
        let (inked, ground, light) = (inked.row(y), ground.row(y), light.row_mut(y));
        let mut follow = |columns: &mut dyn Iterator<Item = usize>| {
            // It grows along a line, and runs down after it.
            let (mut momentum, mut last) = (0, 0_u8);
            for x in columns {
                let is_even = std::mem::replace(&mut last, ground[x]).abs_diff(ground[x]) <= STEEPEST;
                momentum = if is_even { (momentum + 3 * i32::from(inked[x]) - 1).clamp(0, 2 * WORD) } else { 0 };
                if momentum >= WORD {
                    light[x] = ((f32::from(ground[x]) + 16.0) / full).clamp(DIMMEST, 1.0);
                }
            }
        };
        follow(&mut (0..ground.len()));
        follow(&mut (0..ground.len()).rev());
    }
    light.filter(|a: f32, b, c| a.min(b).min(c))
}
