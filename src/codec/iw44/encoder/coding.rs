//! One picture on its way to chunks.

use super::Encoder;
use super::coefficients::Coefficients;
use super::mask::Mask;
use super::planner::Planner;
use super::precision::Precision;
use super::samples::Samples;
use super::targets::Targets;
use crate::codec::iw44::component::Component;
use crate::codec::iw44::header::{Header, PictureHeader};
use crate::codec::iw44::layout::{BANDS, Grid};
use crate::entropy::zp::Writer;
use crate::error::Result;
use crate::limits::{Budget, Limits};

/// A chunk ends this many slices before the picture does, so that a viewer has something to show early.
const CUTS: [usize; 2] = [25, 10];
/// A chunk with fewer bytes of data is not worth its headers.
const LEAST_CHUNK: u64 = 1000;

pub(super) struct Coding<'a> {
    picture: PictureHeader,
    samples: Samples<'a>,
    mask: Option<Mask>,
    targets: Vec<Targets>,
    /// Room for one component's samples, once they are needed all at once.
    plane: Vec<f32>,
    settings: &'a Encoder,
}

/// The picture coded at one precision.
pub(super) struct Attempt {
    pub(super) precision: Precision,
    pub(super) chunks: Vec<Vec<u8>>,
    /// What a decoder makes of the chunks.
    components: Vec<Component>,
}

impl Attempt {
    pub(super) fn bytes(&self) -> usize {
        self.chunks.iter().map(Vec::len).sum()
    }
}

impl<'a> Coding<'a> {
    pub(super) fn new(picture: PictureHeader, samples: Samples<'a>, mask: Option<Mask>, settings: &'a Encoder) -> Self {
        let mut plane = Vec::new();
        let analyze = |component| {
            let Some(mask) = &mask else { return Targets::of_component(&picture, &samples, component) };
            plane.resize(picture.size.area() as usize, 0.0);
            samples.load(component, &mut plane);
            mask.fill(&mut plane);
            Targets::new(&picture, &mut plane)
        };
        let targets = (0..picture.components()).map(analyze).collect();
        Self { picture, samples, mask, targets, plane, settings }
    }

    pub(super) fn targets(&self) -> &[Targets] {
        &self.targets
    }

    pub(super) fn code(&self, precision: Precision) -> Result<Attempt> {
        let picture = PictureHeader { chroma_delay: precision.chroma_delay, ..self.picture };
        let unlimited = Limits::new().decode_bytes(u64::MAX).decode_work(u64::MAX);
        let budget = &mut Budget::new(&unlimited, self.settings.cancel.as_ref());
        let slack = self.settings.emphasis.slack(precision, Grid::of(self.picture.size).blocks());
        let mut components = vec![Component::new(Grid::of(self.picture.size), budget)?; self.targets.len()];
        let (mut chunks, mut writer, mut first) = (Vec::new(), Writer::new(), 0);
        for slice in 0..precision.slices {
            if !self.settings.single_chunk
                && CUTS.contains(&(precision.slices - slice))
                && writer.shifts() >= 8 * LEAST_CHUNK
            {
                chunks.push(chunk(picture, chunks.len(), slice - first, std::mem::take(&mut writer)));
                first = slice;
            }
            for (index, component) in components[..picture.components_in(slice)].iter_mut().enumerate() {
                let (slices, weight) = (precision.slices_of(index), precision.weight(index));
                let slack = &slack[usize::from(!component.slices.is_multiple_of(BANDS))];
                let planner = Planner::new(&self.targets[index], self.mask.as_ref(), component.slices, slices, weight)
                    .relaxed(slack);
                component.code_slice(&mut writer, &planner, budget)?;
            }
        }
        chunks.push(chunk(picture, chunks.len(), precision.slices - first, writer));
        Ok(Attempt { precision, chunks, components })
    }

    /// Frees the room that only [`learn_from`](Self::learn_from) needs.
    pub(super) fn stop_learning(&mut self) {
        self.plane = Vec::new();
    }

    /// Adjusts the targets for the errors that `attempt` leaves.
    pub(super) fn learn_from(&mut self, attempt: &Attempt) {
        self.plane.resize(self.picture.size.area() as usize, 0.0);
        let mut scratch = Coefficients::new(Grid::of(self.picture.size));
        for (index, (targets, coded)) in self.targets.iter_mut().zip(&attempt.components).enumerate() {
            self.samples.load(index, &mut self.plane);
            targets.improve(&self.picture, coded, &mut self.plane, self.mask.as_ref(), &mut scratch);
        }
    }
}

fn chunk(picture: PictureHeader, serial: usize, slices: usize, data: Writer) -> Vec<u8> {
    let header = Header { serial: serial as u8, slices: slices as u8, picture: (serial == 0).then_some(picture) };
    [header.to_bytes(), data.finish()].concat()
}
