//! Canny's edges: the crests of the gradient, in chains that are strong somewhere.

use crate::encode::pixels::Plane;

/// The slope at each crest of the gradient, in levels for every two pixels, and 0 elsewhere.
pub(super) fn crests(smooth: &Plane) -> Plane {
    let (width, height) = (smooth.width, smooth.height);
    let mut crests = Plane::filled(width, height, 0);
    if width < 3 || height < 3 {
        return crests;
    }
    let [mut above, mut own, mut below] = [(); 3].map(|()| Gradients::new(width));
    below.measure(smooth, 1);
    for y in 1..height - 1 {
        (above, own, below) = (own, below, above);
        below.measure(smooth, y + 1);
        let inner = width - 2;
        let [up, mid, down] = [&above, &own, &below].map(|row| [0, 1, 2].map(|shift| &row.slopes[shift..][..inner]));
        let (out, ways) = (&mut crests.row_mut(y)[1..][..inner], &own.ways[1..][..inner]);
        for x in 0..inner {
            let (slope, way) = (mid[1][x], ways[x]);
            let tops = |one: u16, other: u16| (slope > one) & (slope >= other);
            let is_crest = (way == ACROSS) & tops(mid[0][x], mid[2][x])
                | (way == DOWN) & tops(up[1][x], down[1][x])
                | (way == FALLING) & tops(up[0][x], down[2][x])
                | (way == RISING) & tops(up[2][x], down[0][x]);
            out[x] = if is_crest { (slope / FINE).min(255) as u8 } else { 0 };
        }
    }
    crests
}

/// Slopes are compared in fractions of a level.
const FINE: u16 = 16;
const ACROSS: u16 = 0;
const DOWN: u16 = 1;
const FALLING: u16 = 2;
const RISING: u16 = 3;

struct Gradients {
    slopes: Vec<u16>,
    ways: Vec<u16>,
}

impl Gradients {
    fn new(width: usize) -> Self {
        Self { slopes: vec![0; width], ways: vec![0; width] }
    }

    #[inline]
    fn measure(&mut self, plane: &Plane, y: usize) {
        let (inner, row) = (plane.width - 2, plane.row(y));
        let [above, below] = [y - 1, (y + 1).min(plane.height - 1)].map(|y| &plane.row(y)[1..][..inner]);
        let (left, right) = (&row[..inner], &row[2..][..inner]);
        let (slopes, ways) = (&mut self.slopes[1..][..inner], &mut self.ways[1..][..inner]);
        for x in 0..inner {
            let (dx, dy) = (i16::from(right[x]) - i16::from(left[x]), i16::from(below[x]) - i16::from(above[x]));
            let (across, down) = (dx.abs(), dy.abs());
            let (most, least) = (across.max(down), across.min(down));
            // Within 3% of the hypotenuse.
            slopes[x] = (16 * most).max(14 * most + 8 * least) as u16;
            let (straight, slanted) =
                (if across > down { ACROSS } else { DOWN }, if (dx ^ dy) < 0 { RISING } else { FALLING });
            ways[x] = if 12 * least < 5 * most { straight } else { slanted };
        }
    }
}

/// Set in `states` for a crest that is steep enough to continue a chain, and for one that is in a chain.
pub(super) const WEAK: u8 = 1;
pub(super) const EDGE: u8 = 2;

/// Turns every [`WEAK`] pixel into an [`EDGE`] that a chain of them joins to one. The border must be 0.
pub(super) fn follow_chains(states: &mut Plane) {
    let (width, states) = (states.width, &mut states.values);
    let mut open = Vec::new();
    for start in 0..states.len() {
        if states[start] != EDGE {
            continue;
        }
        let mut next = Some(start);
        while let Some(at) = next {
            for row in [at - width, at, at + width] {
                for neighbor in [row - 1, row, row + 1] {
                    if states[neighbor] == WEAK {
                        states[neighbor] = EDGE;
                        // The scan will come to later pixels by itself.
                        open.extend((neighbor < start).then_some(neighbor));
                    }
                }
            }
            next = open.pop();
        }
    }
}
