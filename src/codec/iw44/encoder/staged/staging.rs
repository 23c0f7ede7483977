//! One picture on its way to chunks with prescribed ends.

use super::Stage;
use super::truncation::Truncation;
use crate::codec::iw44::component::Component;
use crate::codec::iw44::encoder::mask::Mask;
use crate::codec::iw44::encoder::planner::Planner;
use crate::codec::iw44::encoder::precision::Precision;
use crate::codec::iw44::encoder::samples::{Samples, UNIT};
use crate::codec::iw44::encoder::targets::{Targets, subtract_decoded};
use crate::codec::iw44::header::{Header, PictureHeader};
use crate::codec::iw44::layout::{BANDS, BLOCK_SIDE, Grid};
use crate::entropy::zp::Writer;
use crate::error::Result;
use crate::limits::{Budget, Limits};

/// After these, every step is zero.
const MOST_SLICES: usize = 200;
/// The bands of the finest scale, which chroma at half resolution lacks.
const FINEST_BANDS: usize = 3;
/// A component with fewer bits is too coarse to steer.
const LEAST_BITS: u64 = 800;
/// After so many attempts, a component whose size is still amiss is coded plainly.
const ATTEMPTS: usize = 3;
/// The planner's bytes are near those of plain truncation at this much more depth than there are slices.
const USUAL_EXTRA_DEPTH: f32 = 6.5;
/// With the slices held, this much depth adds about a hundredth to the size.
const DEPTH_PER_PERCENT: f32 = 0.25;
/// With this share of the plain bytes, the planner's picture is the better one and its file the smaller.
const SHARES: std::ops::Range<f32> = 0.975..0.997;

pub(super) struct Attempt {
    pub(super) chunks: Vec<Vec<u8>>,
    /// What each component takes.
    bits: [u64; 3],
}

pub(super) struct Staging<'a> {
    picture: PictureHeader,
    samples: Samples<'a>,
    mask: Option<Mask>,
    targets: Vec<Targets>,
}

impl<'a> Staging<'a> {
    pub(super) fn new(picture: PictureHeader, samples: Samples<'a>, mask: Option<Mask>) -> Self {
        let mut plane = vec![0.0; picture.size.area() as usize];
        let analyze = |component| {
            samples.load(component, &mut plane);
            if let Some(mask) = &mask {
                mask.fill(&mut plane);
            }
            let mut targets = Targets::new(&picture, &mut plane);
            if component > 0 && picture.half_chroma {
                targets.values.bands[BANDS - FINEST_BANDS..].iter_mut().for_each(|band| band.fill([0; 16]));
                targets.peaks[BANDS - FINEST_BANDS..].iter_mut().for_each(|peaks| peaks.fill(0));
            }
            targets
        };
        let targets = (0..picture.components()).map(analyze).collect();
        Self { picture, samples, mask, targets }
    }

    /// Each component has contexts of its own, so the size of each can be steered by itself.
    pub(super) fn improve(&self, plain: Attempt) -> Result<Attempt> {
        let (mut slices, mut stages) = (0, Vec::new());
        for chunk in &plain.chunks {
            slices += usize::from(Header::parse(chunk)?.slices);
            stages.push(Stage { slices: Some(slices), ..Stage::default() });
        }
        let mut extra_depths = plain.bits.map(|bits| (bits >= LEAST_BITS).then_some(USUAL_EXTRA_DEPTH));
        let mut attempts = 0;
        while extra_depths != [None; 3] {
            let (attempt, tried) = (self.code(&stages, extra_depths, 1.0)?, extra_depths);
            attempts += 1;
            for (index, extra) in extra_depths.iter_mut().enumerate() {
                let share = attempt.bits[index] as f32 / plain.bits[index] as f32;
                if !SHARES.contains(&share) {
                    let step = 100.0 * (SHARES.start.midpoint(SHARES.end) - share) * DEPTH_PER_PERCENT;
                    *extra = extra.filter(|_| attempts < ATTEMPTS).map(|extra| extra + step);
                }
            }
            if extra_depths == tried {
                return Ok(attempt);
            }
        }
        Ok(plain)
    }

    /// A component with an extra depth is planned, which needs stages of slices. Others are truncated plainly.
    pub(super) fn code(&self, stages: &[Stage], extra_depths: [Option<f32>; 3], worst_share: f32) -> Result<Attempt> {
        let (all_slices, mut bits) = (stages.last().and_then(|stage| stage.slices).unwrap_or(0), [0; 3]);
        let budget = &mut Budget::new(&Limits::new().decode_bytes(u64::MAX).decode_work(u64::MAX), None);
        let mut components = vec![Component::new(Grid::of(self.picture.size), budget)?; self.targets.len()];
        let (mut chunks, mut slice, mut bytes) = (Vec::new(), 0, 0);
        for (serial, stage) in stages.iter().enumerate() {
            let header = Header { serial: serial as u8, slices: 0, picture: (serial == 0).then_some(self.picture) };
            bytes += header.to_bytes().len();
            let (mut writer, first) = (Writer::new(), slice);
            // No slice gains more than a decibel or two, so the error need not be measured after each.
            let mut next_measure = slice;
            while slice < stage.slices.unwrap_or(MOST_SLICES).min(MOST_SLICES)
                && stage.bytes.is_none_or(|most| bytes + (writer.shifts() / 8) as usize + 1 < most)
            {
                if let Some(wanted) = stage.decibels.filter(|_| slice == next_measure) {
                    let lacking = wanted - self.decibels(&components[0], worst_share);
                    if lacking <= 0.0 {
                        break;
                    }
                    next_measure += ((lacking / 2.0) as usize).max(1);
                }
                for (index, component) in components[..self.picture.components_in(slice)].iter_mut().enumerate() {
                    let (targets, own, before) = (&self.targets[index], component.slices, writer.shifts());
                    if let Some(extra) = extra_depths[index] {
                        let slices = own + all_slices - slice;
                        let weight = Precision::new(slices as f32 + extra, 1.0).weight(0);
                        let planner = Planner::new(targets, self.mask.as_ref(), own, slices, weight);
                        component.code_slice(&mut writer, &planner, budget)?;
                    } else {
                        component.code_slice(&mut writer, &Truncation::new(targets, own), budget)?;
                    }
                    bits[index] += writer.shifts() - before;
                }
                slice += 1;
            }
            let data = writer.finish();
            bytes += data.len();
            chunks.push([Header { slices: (slice - first) as u8, ..header }.to_bytes(), data].concat());
            if slice == MOST_SLICES {
                break;
            }
        }
        Ok(Attempt { chunks, bits })
    }

    fn decibels(&self, brightness: &Component, worst_share: f32) -> f32 {
        let (width, area) = (self.picture.size.width as usize, self.picture.size.area() as usize);
        let mut errors = vec![0.0; area];
        self.samples.load(0, &mut errors);
        subtract_decoded(&self.picture, brightness, &mut errors);
        if let Some(mask) = &self.mask {
            errors.iter_mut().zip(mask.visible()).for_each(|(error, visible)| *error *= visible);
        }
        let mut blocks = Vec::new();
        for rows in errors.chunks(width * BLOCK_SIDE) {
            for left in (0..width).step_by(BLOCK_SIDE) {
                let block = rows.chunks(width).flat_map(|row| &row[left..width.min(left + BLOCK_SIDE)]);
                blocks
                    .push(block.fold((0.0, 0.0), |(sum, count), error| (sum + f64::from(error * error), count + 1.0)));
            }
        }
        blocks.sort_by(|a, b| f64::total_cmp(&(b.0 / b.1), &(a.0 / a.1)));
        blocks.truncate(((blocks.len() as f32 * worst_share).ceil() as usize).max(1));
        let (sum, count) = blocks.iter().fold((0.0, 0.0), |all, block| (all.0 + block.0, all.1 + block.1));
        let white = f64::from(255.0 * UNIT);
        (10.0 * libm::log10(white * white * count / sum)) as f32
    }
}
