//! Fewer colours: the group with the most squared error is cut in two, until there are enough groups.

use std::collections::HashMap;

type Color = [u8; 3];
/// A colour, and how many pixels have it.
type Tally = (Color, u64);

pub struct Palette(Vec<Tally>);

impl Palette {
    /// Gives each pixel the nearest of at most so many colours. Where there are no more than that, nothing changes.
    pub fn apply(pixels: &mut [Color], most: usize) -> Self {
        let mut tallies = census(pixels);
        if tallies.len() <= most {
            return Self(tallies);
        }
        let mut groups = vec![Group::of(&mut tallies)];
        while groups.len() < most {
            let worst = (0..groups.len()).max_by(|&a, &b| groups[a].error.total_cmp(&groups[b].error)).unwrap_or(0);
            let halves = groups.swap_remove(worst).split();
            groups.extend(halves);
        }
        let colors = Vec::from_iter(groups.iter().map(|group| group.mean.map(|channel| channel.round() as u8)));
        let mut nearest = HashMap::new();
        for run in pixels.chunk_by_mut(|a, b| a == b) {
            let color = run[0];
            let distance = |other: &Color| (0..3).map(|i| u32::from(color[i].abs_diff(other[i])).pow(2)).sum::<u32>();
            run.fill(
                *nearest.entry(color).or_insert_with(|| colors.iter().copied().min_by_key(distance).unwrap_or(color)),
            );
        }
        Self(census(pixels))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn commonest(&self) -> Color {
        self.best_by(|&(_, count)| count)
    }

    pub fn lightest(&self) -> Color {
        self.best_by(|&([red, green, blue], _)| 5 * u64::from(red) + 9 * u64::from(green) + 2 * u64::from(blue))
    }

    fn best_by(&self, merit: impl Fn(&Tally) -> u64) -> Color {
        self.0.iter().copied().max_by_key(merit).map_or([255; 3], |(color, _)| color)
    }
}

fn census(pixels: &[Color]) -> Vec<Tally> {
    let mut counts = HashMap::new();
    pixels.chunk_by(|a, b| a == b).for_each(|run| *counts.entry(run[0]).or_insert(0) += run.len() as u64);
    let mut tallies = Vec::from_iter(counts);
    tallies.sort_unstable();
    tallies
}

struct Group<'a> {
    members: &'a mut [Tally],
    mean: [f64; 3],
    /// In which the members differ most.
    channel: usize,
    error: f64,
}

impl<'a> Group<'a> {
    fn of(members: &'a mut [Tally]) -> Self {
        let sum =
            |term: &dyn Fn(Color) -> f64| members.iter().map(|&(color, count)| term(color) * count as f64).sum::<f64>();
        let pixels = sum(&|_| 1.0);
        let mean = [0, 1, 2].map(|i| sum(&|color| color[i].into()) / pixels);
        let errors = [0, 1, 2].map(|i| sum(&|color| (f64::from(color[i]) - mean[i]) * (f64::from(color[i]) - mean[i])));
        let channel = (0..3).max_by(|&a, &b| errors[a].total_cmp(&errors[b])).unwrap_or(0);
        Self { members, mean, channel, error: errors.iter().sum() }
    }

    /// At the mean. It must have two colours.
    fn split(self) -> [Self; 2] {
        let Self { members, mean, channel, .. } = self;
        members.sort_unstable_by_key(|&(color, _)| (color[channel], color));
        let middle = members.partition_point(|(color, _)| f64::from(color[channel]) <= mean[channel]);
        <[_; 2]>::from(members.split_at_mut(middle.clamp(1, members.len() - 1))).map(Self::of)
    }
}
