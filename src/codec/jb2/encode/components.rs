//! The islands of ink on a page. Pixels that touch at a corner belong together.

use super::account::Account;
use super::block::{Block, Mark, for_each_run};
use crate::codec::jb2::shape::window;
use crate::error::Result;
use crate::geometry::{Point, Rect};
use crate::sets::Sets;

/// A run and its label, in vectors that grow by doubling.
const RUN_BYTES: u64 = 2 * (size_of::<Run>() + size_of::<u32>()) as u64;
/// An island before and after a merge, likewise, and its entries in the tables that lead to one.
const ISLAND_BYTES: u64 = 4 * size_of::<Island>() as u64 + 32;
/// Those tables also have a cell for each square of the page.
const PIXELS_PER_GRID_BYTE: u64 = 32;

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
    /// A bound on the memory for finding and grouping the page's islands.
    pub(super) fn most_bytes(page: &Block) -> u64 {
        let (bits, mut runs, mut tops) = (page.bits(), 0, 0);
        for y in 0..page.size.height as i32 {
            let (row, above) = (bits.row(y), bits.row(y - 1));
            for (&word, x) in row.iter().zip((0..).step_by(64)).filter(|&(&word, _)| word != 0) {
                let starts = word & !window(row, x - 1);
                runs += u64::from(starts.count_ones());
                // Each island's first run starts under blank paper.
                let covered = window(above, x - 1) | window(above, x) | window(above, x + 1);
                tops += u64::from((starts & !covered).count_ones());
            }
        }
        runs * RUN_BYTES + tops * ISLAND_BYTES + page.size.area() / PIXELS_PER_GRID_BYTE
    }

    /// The page's sides must be below 2^16.
    pub(super) fn of(page: &Block, account: &Account) -> Result<Self> {
        let (mut runs, mut sets) = (Vec::<Run>::new(), Sets::new(0));
        let mut above = 0;
        for y in 0..page.size.height {
            account.poll()?;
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
        Ok(Self { islands: gather(parts, &labels), runs, labels })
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
