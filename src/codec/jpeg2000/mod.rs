//! A JPEG 2000 (ITU-T T.800) encoder with only what PDF needs: one tile, one layer, the 9/7 wavelet.
//!
//! `wavelet` and `subband` turn each component into short lists of the coefficients that might be
//! worth coding. `rate` picks a step from those, `quantize` and `passes` code each block, `rate`
//! cuts the blocks to the budget, and `packet` and `file` wrap what is left.

mod contexts;
mod file;
mod packet;
mod passes;
mod quantize;
mod rate;
mod subband;
#[cfg(test)]
mod tests;
mod visibility;
mod wavelet;

use visibility::Visibility;

use crate::error::Result;
use crate::limits::Budget;
use crate::raster::{Image, PixelFormat};

/// A longer side would need a second precinct.
pub(crate) const LONGEST_SIDE: u32 = 1 << 15;
/// One plane of floats, the quarter that the next level takes, and the visibility.
const PLANE_BYTES_PER_PIXEL: u64 = 7;
/// With every coefficient of three components on the lists.
pub(crate) const MOST_BYTES_PER_PIXEL: u64 = PLANE_BYTES_PER_PIXEL + 3 * size_of::<subband::Coefficient>() as u64;
/// Also for small pictures, since readers skip levels to draw them smaller still.
const LEVELS: usize = 6;
/// The side of a code block. One of its rows is the bits of a `u64`.
const BLOCK: usize = 64;

/// How much to spend. Steps are in levels of grey: the error is at most about a third of one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// For the coefficients. The headers add some 200.
    pub(crate) bytes: usize,
    /// Bytes are left over rather than spent on a finer step than this. At least 0.5.
    pub(crate) finest_step: f32,
    /// More bytes are spent rather than take a coarser step than this. Below 1,024.
    pub(crate) coarsest_step: f32,
}

/// A grey or RGB picture as a JP2 file. `visible` is a grey picture of the same size that says how
/// much of each pixel will be seen. What is hidden may come out in any colour.
pub(crate) fn encode(image: &Image, visible: Option<Image>, goal: Goal, budget: &mut Budget) -> Result<Vec<u8>> {
    budget.charge_bytes(PLANE_BYTES_PER_PIXEL * image.size().area())?;
    let (visibility, mut components) = (Visibility::new(visible), Vec::new());
    for component in 0..image.format().row_bytes(1) {
        let plane = wavelet::Plane::component(image, component);
        components.push(subband::analyze(plane, &visibility, goal.finest_step, budget)?);
    }
    let subbands = || components.iter().flatten();
    let (step, bytes) = rate::choose_step(subbands(), goal);
    let mut coded = subbands().map(|subband| subband.code(step.size(), budget)).collect::<Result<Vec<_>>>()?;
    rate::truncate(&mut coded, bytes);
    let packets = packet::write_all(&coded, step);
    Ok(file::write(image.size(), image.format() == PixelFormat::Rgb, step, &packets))
}
