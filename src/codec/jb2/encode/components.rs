//! The islands of ink on a page. Pixels that touch at a corner belong together.

use super::block::{Block, Mark, for_each_run};
use crate::geometry::{Point, Rect};
use crate::sets::Sets;

#[derive(Clone, Copy, Debug)]
struct Run {
    y: u16,
    start: u16,
    end: u16,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Island {
    pub(super) bounds: Rect,
    pub(super) ink: u32,
}

pub(super) struct Components {
    runs: Vec<Run>,
    /// The island of each run.
    labels: Vec<u32>,
    pub(super) islands: Vec<Island>,
}

impl Components {
    /// The page's sides must be below 2^16.
    pub(super) fn of(page: &Block) -> Self {
        let (mut runs, mut sets) = (Vec::<Run>::new(), Sets::new(0));
        let mut above = 0;
        for y in 0..page.size.height {
            let row_start = runs.len();
            for_each_run(page.bits().row(y as i32), |run| {
                let (run, index) = (Run { y: y as u16, start: run.start as u16, end: run.end as u16 }, runs.len());
                sets.push();
                while above < row_start && runs[above].end < run.start {
                    above += 1;
                }
                for other in (above..row_start).take_while(|&other| runs[other].start <= run.end) {
                    sets.join(other, index);
                }
                runs.push(run);
            });
            above = row_start;
        }
        let labels = sets.into_labels();
        let parts = runs.iter().map(|run| {
            let length = u32::from(run.end - run.start);
            Island { bounds: Rect::from_xywh(run.start.into(), run.y.into(), length, 1), ink: length }
        });
        Self { islands: gather(parts, &labels), runs, labels }
    }

    /// Makes one island of each of these sets of islands.
    pub(super) fn merge(&mut self, sets: Sets) {
        let merged = sets.into_labels();
        self.islands = gather(self.islands.iter().copied(), &merged);
        self.labels.iter_mut().for_each(|label| *label = merged[*label as usize]);
    }

    /// Visits the pixels of the islands that are `chosen`.
    pub(super) fn for_each_pixel_of(&self, chosen: &[bool], mut visit: impl FnMut(i32, i32)) {
        for (run, _) in self.runs.iter().zip(&self.labels).filter(|&(_, &label)| chosen[label as usize]) {
            (run.start..run.end).for_each(|x| visit(x.into(), run.y.into()));
        }
    }

    pub(super) fn into_marks(self) -> Vec<Mark> {
        let blank = |bounds: Rect| (Block::blank(bounds.size()), Point::new(bounds.left, bounds.top));
        let mut marks: Vec<_> = self.islands.iter().map(|island| blank(island.bounds)).collect();
        for (run, &label) in self.runs.iter().zip(&self.labels) {
            let (block, at) = &mut marks[label as usize];
            let [start, end] = [run.start, run.end].map(|x| u32::from(x) - at.x as u32);
            block.fill(u32::from(run.y) - at.y as u32, start..end);
        }
        marks.into_iter().map(|(block, at)| Mark { block: block.into(), at }).collect()
    }
}

fn gather(parts: impl Iterator<Item = Island>, labels: &[u32]) -> Vec<Island> {
    let mut islands = Vec::<Island>::new();
    for (part, &label) in parts.zip(labels) {
        match islands.get_mut(label as usize) {
            Some(island) => *island = Island { bounds: island.bounds.union(part.bounds), ink: island.ink + part.ink },
            None => islands.push(part),
        }
    }
    islands
}
