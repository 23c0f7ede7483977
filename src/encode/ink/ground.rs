//! The brightness that the page would have without its ink.
//!
//! Seen as a landscape, dark letters are pits and light ones are hills, while stains, shadows and
//! coloured panels are wide enough to be country. Pits are filled up to where they would spill, and
//! then hills are cut down likewise (a closing and an opening by reconstruction). Unlike a blur or a
//! plain closing, this keeps the edge of a panel sharp and leaves the gaps between letters alone.

use crate::encode::pixels::Plane;

/// Levels every pit and hill in which no square of about `widest_stroke` fits.
pub(super) fn level(luma: &Plane, widest_stroke: usize) -> Plane {
    let invert = |mut plane: Plane| {
        plane.values.iter_mut().for_each(|value| *value = !*value);
        plane
    };
    let filled = fill_pits(luma, widest_stroke);
    invert(fill_pits(&invert(filled), widest_stroke))
}

fn fill_pits(ground: &Plane, widest: usize) -> Plane {
    let side = widest.div_ceil(3);
    let flood = ground.cells(side, u8::max).dilated(1);
    let mut water = Plane::filled(ground.width, ground.height, 0);
    for y in 0..ground.height {
        flood.expanded_row(side, y / side, water.row_mut(y));
    }
    // Three sweeps drain all but winding channels, which are no wider than a stroke anyway.
    drain(&mut water, ground, 0..ground.height);
    drain(&mut water, ground, (0..ground.height).rev());
    drain(&mut water, ground, 0..ground.height);
    water
}

/// Lowers each row to the one visited before it, and then along itself in both directions.
fn drain(water: &mut Plane, ground: &Plane, rows: impl Iterator<Item = usize>) {
    let mut before = vec![u8::MAX; water.width + 2];
    for y in rows {
        let (row, ground) = (water.row_mut(y), ground.row(y));
        let lowest = before.iter().zip(&before[1..]).zip(&before[2..]).map(|((&a, &b), &c)| a.min(b).min(c));
        row.iter_mut().zip(lowest).for_each(|(level, lowest)| *level = lowest.min(*level));
        let flow = |upstream: u32, (level, &ground): (&mut u8, &u8)| {
            let settled = upstream.min((*level).into()).max(ground.into());
            *level = settled as u8;
            settled
        };
        row.iter_mut().zip(ground).fold(u32::MAX, flow);
        row.iter_mut().zip(ground).rev().fold(u32::MAX, flow);
        before[1..=row.len()].copy_from_slice(row);
    }
}
