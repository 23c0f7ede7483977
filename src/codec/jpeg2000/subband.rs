//! Subbands as code blocks, each a list of the coefficients that are not next to nothing.

use fearless_simd::dispatch;

use super::passes::{self, CodedBlock};
use super::quantize::{LEAST_MAGNITUDE, Quantized};
use super::visibility::Visibility;
use super::wavelet::{Plane, gain};
use super::{BLOCK, LEVELS};
use crate::error::Result;
use crate::limits::Budget;

#[derive(Clone, Copy)]
pub(super) struct Coefficient {
    /// Scaled so that an error in it costs the picture about the same in every subband.
    pub(super) value: f32,
    pub(super) x: u8,
    pub(super) y: u8,
    visibility: u8,
}

impl Coefficient {
    /// The share of an error that is seen.
    pub(super) fn weight(self) -> f32 {
        f32::from(self.visibility) * (1.0 / 255.0)
    }
}

/// Whether a subband has the high frequencies along the rows, and down the columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Orientation {
    pub(super) across: bool,
    pub(super) down: bool,
}

impl Orientation {
    const LOW: Self = Self { across: false, down: false };
    /// The standard's HL, LH and HH.
    const DETAILS: [Self; 3] =
        [Self { across: true, down: false }, Self { across: false, down: true }, Self { across: true, down: true }];
}

pub(super) struct Subband {
    /// From 0 for the finest.
    level: usize,
    orientation: Orientation,
    width: usize,
    height: usize,
    /// Row by row.
    pub(super) blocks: Vec<Vec<Coefficient>>,
}

pub(super) struct CodedSubband {
    pub(super) level: usize,
    pub(super) columns: usize,
    pub(super) blocks: Vec<CodedBlock>,
}

/// The subbands of a component in the order of the file, the coarsest first.
pub(super) fn analyze(
    mut plane: Plane,
    visibility: &Visibility,
    finest_step: f32,
    budget: &mut Budget,
) -> Result<Vec<Subband>> {
    let (mut subbands, mut low_gain) = (Vec::new(), 1.0);
    for level in 0..LEVELS {
        budget.poll()?;
        plane.transform();
        // Each level spreads a coefficient over four times the area.
        let gain_of =
            |Orientation { across, down }| 2.0 * low_gain * gain(plane.width, across) * gain(plane.height, down);
        let lowest = (level == LEVELS - 1).then_some(Orientation::LOW);
        for orientation in Orientation::DETAILS.into_iter().rev().chain(lowest) {
            let mut subband = Subband::new(&plane, level, orientation);
            subband.collect(&plane, gain_of(orientation), LEAST_MAGNITUDE * finest_step, visibility, budget)?;
            subbands.push(subband);
        }
        low_gain = gain_of(Orientation::LOW);
        plane = plane.low_quarter();
    }
    subbands.reverse();
    Ok(subbands)
}

impl Subband {
    fn new(plane: &Plane, level: usize, orientation: Orientation) -> Self {
        let half = |length: usize, is_high: bool| (length + usize::from(!is_high)) / 2;
        let (width, height) = (half(plane.width, orientation.across), half(plane.height, orientation.down));
        let blocks = vec![Vec::new(); width.div_ceil(BLOCK) * height.div_ceil(BLOCK)];
        Self { level, orientation, width, height, blocks }
    }

    fn columns(&self) -> usize {
        self.width.div_ceil(BLOCK)
    }

    fn collect(&mut self, plane: &Plane, gain: f32, least: f32, seen: &Visibility, budget: &mut Budget) -> Result<()> {
        let (across, down) = (usize::from(self.orientation.across), usize::from(self.orientation.down));
        let (start, columns) = (across * plane.width.div_ceil(2), self.columns());
        let mut marks = vec![0; columns];
        for y in 0..self.height {
            let row = &plane.row(2 * y + down)[start..][..self.width];
            mark_large(row, least / gain, &mut marks);
            let count: u32 = marks.iter().map(|marks| marks.count_ones()).sum();
            budget.charge_bytes(u64::from(count) * size_of::<Coefficient>() as u64)?;
            for (column, (block, &marks)) in self.blocks[y / BLOCK * columns..].iter_mut().zip(&marks).enumerate() {
                block.extend(passes::ones(marks).map(|place| {
                    let x = column * BLOCK + place;
                    let visibility = seen.at(self.level, 2 * x + across, 2 * y + down);
                    Coefficient { value: gain * row[x], x: place as u8, y: (y % BLOCK) as u8, visibility }
                }));
            }
        }
        Ok(())
    }

    pub(super) fn code(&self, step: f32, budget: &Budget) -> Result<CodedSubband> {
        let columns = self.columns();
        let code = |(index, coefficients): (usize, &Vec<Coefficient>)| {
            budget.poll()?;
            let width = BLOCK.min(self.width - index % columns * BLOCK);
            let height = BLOCK.min(self.height - index / columns * BLOCK);
            let block = Quantized::new(coefficients, step);
            Ok(block.map_or_else(CodedBlock::default, |block| passes::code(&block, width, height, self.orientation)))
        };
        let blocks = self.blocks.iter().enumerate().map(code).collect::<Result<_>>()?;
        Ok(CodedSubband { level: self.level, columns, blocks })
    }
}

/// Sets a bit for each value whose magnitude is `least` or more.
fn mark_large(values: &[f32], least: f32, marks: &mut [u64]) {
    dispatch!(crate::simd::level(), _ => {
        for (marks, values) in marks.iter_mut().zip(values.chunks(BLOCK)) {
            let mut found = 0;
            for (place, value) in values.iter().enumerate() {
                found |= u64::from(value.abs() >= least) << place;
            }
            *marks = found;
        }
    });
}
