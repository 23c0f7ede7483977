//! A few colours that stand for those of all the blobs.

use std::cmp::Reverse;

use crate::encode::pixels::Blobs;
use crate::encode::pixels::{Color, Run};
use crate::format::palette::Palette;
use crate::geometry::Point;

/// With more, a layer is the better foreground.
const MOST_COLORS: usize = 256;
/// How far a large blob may be from its colour: 15 levels of grey, and less if it is pale.
const TOLERANCE: f32 = 26.0;

pub(in crate::encode) struct BlobColors {
    colors: Vec<[u8; 3]>,
    /// The row and first column of every run of ink, in order, with its colour's index.
    runs: Vec<((u16, u16), u16)>,
}

impl BlobColors {
    /// Takes each blob's colour, area and contrast. Gives nothing if they are too diverse.
    pub(in crate::encode) fn choose(blobs: &Blobs, inks: &[(Color, usize, f32)], stroke: usize) -> Option<Self> {
        let mut by_area: Vec<usize> = (0..inks.len()).collect();
        by_area.sort_by_key(|&blob| Reverse(inks[blob].1));
        let (mut clusters, mut indices) = (Vec::<Cluster>::new(), vec![0; inks.len()]);
        for blob in by_area {
            let (color, area) = (inks[blob].0, inks[blob].1 as f32);
            // An error is the less visible, and the measure the less sure, the smaller the blob.
            let tolerance = (0.2 * inks[blob].2).clamp(4.0, TOLERANCE);
            let allowed = tolerance * tolerance * (1.0 + (4 * stroke * stroke) as f32 / area);
            let distances = clusters.iter().map(|cluster| cluster.distance(color)).enumerate();
            // Pure black is what a program drew, and stays so.
            let distances = distances.filter(|&(index, _)| clusters[index].color.is_black() == color.is_black());
            let nearest = distances.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, distance)| distance <= allowed);
            let index = nearest.map_or(clusters.len(), |(index, _)| index);
            match clusters.get_mut(index) {
                Some(cluster) => cluster.absorb(color, area),
                None if index == MOST_COLORS => return None,
                None => clusters.push(Cluster { color, area }),
            }
            indices[blob] = index as u16;
        }
        let colors = clusters.iter().map(|cluster| cluster.color.rounded());
        Some(Self::new(colors.collect(), blobs, indices))
    }

    /// Each blob has the colour of its index.
    pub(in crate::encode) fn new(colors: Vec<[u8; 3]>, blobs: &Blobs, indices: Vec<u16>) -> Self {
        // A blank page has a palette too, and readers may expect a colour in it.
        if colors.is_empty() {
            return Self::plain([0; 3]);
        }
        let runs = blobs.iter().zip(indices).flat_map(|(runs, index)| runs.iter().map(move |run| (run.start(), index)));
        let mut runs: Vec<_> = runs.collect();
        runs.sort_unstable();
        Self { colors, runs }
    }

    pub(in crate::encode) fn plain(color: [u8; 3]) -> Self {
        Self { colors: vec![color], runs: Vec::new() }
    }

    /// The `FGbz` chunk of a mask whose blits hold these pixels of ink.
    pub(in crate::encode) fn into_chunk(self, seeds: &[Point]) -> Vec<u8> {
        let indices = seeds.iter().map(|seed| self.index_at((seed.y as u16, seed.x as u16))).collect();
        Palette { indices, colors: self.colors }.to_bytes()
    }

    pub(super) fn color_of(&self, run: Run) -> [u8; 3] {
        self.colors[usize::from(self.index_at(run.start()))]
    }

    fn index_at(&self, row_and_column: (u16, u16)) -> u16 {
        let after = self.runs.partition_point(|&(start, _)| start <= row_and_column);
        self.runs[..after].last().map_or(0, |&(_, index)| index)
    }
}

struct Cluster {
    color: Color,
    area: f32,
}

impl Cluster {
    /// Squared. A letter of another hue stands out more than a darker one.
    fn distance(&self, color: Color) -> f32 {
        let offset = color - self.color;
        offset.dot(offset) + 2.0 * offset.chroma().dot(offset.chroma())
    }

    fn absorb(&mut self, color: Color, area: f32) {
        self.area += area;
        self.color = self.color + (color - self.color) * (area / self.area);
    }
}
