//! Connected marks, held as runs of pixels.

use std::ops::Range;

use super::plane::Plane;
use crate::geometry::Rect;
use crate::sets::Sets;

/// Neighbouring pixels of one row that bear the same mark.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::encode) struct Run {
    y: u16,
    left: u16,
    right: u16,
}

impl Run {
    pub(in crate::encode) fn y(self) -> usize {
        self.y.into()
    }

    pub(in crate::encode) fn columns(self) -> Range<usize> {
        self.left.into()..self.right.into()
    }

    /// The row and the first column, by which runs sort in reading order.
    pub(in crate::encode) fn start(self) -> (u16, u16) {
        (self.y, self.left)
    }

    pub(in crate::encode) fn center(self) -> (usize, usize) {
        (self.left.midpoint(self.right).into(), self.y())
    }

    /// The box around runs that are in order from the top. There must be one.
    pub(in crate::encode) fn bounds(runs: &[Self]) -> Rect {
        let (left, right) =
            runs.iter().fold((u16::MAX, 0), |(left, right), run| (run.left.min(left), run.right.max(right)));
        Rect::from_edges(left.into(), runs[0].y.into(), right.into(), i32::from(runs[runs.len() - 1].y) + 1)
    }

    /// The values of `plane` that it lies on.
    pub(in crate::encode) fn of<T: Copy>(self, plane: &Plane<T>) -> &[T] {
        &plane.row(self.y())[self.columns()]
    }
}

/// The groups of equal marks that touch by an edge or a corner, in the order of their first pixels.
pub(in crate::encode) struct Blobs {
    /// Blob after blob, each from the top.
    runs: Vec<Run>,
    /// Where each blob's runs start, and where the last one's end.
    starts: Vec<usize>,
}

impl Blobs {
    /// The default value is no mark. The plane's sides must fit 16 bits, as a page's do.
    pub(in crate::encode) fn find<T: Copy + Default + Eq>(marks: &Plane<T>) -> Self {
        let (mut runs, mut sets) = (Vec::new(), Sets::new(0));
        let mut above = 0..0;
        for y in 0..marks.height {
            let first = runs.len();
            push_runs(marks.row(y), y as u16, &mut runs);
            (first..runs.len()).for_each(|_| sets.push());
            let kind = |run: Run| marks[(run.left.into(), run.y())];
            for (index, &run) in (first..).zip(&runs[first..]) {
                above.start += runs[above.clone()].iter().take_while(|upper| upper.right < run.left).count();
                for upper in above.clone().take_while(|&upper| runs[upper].left <= run.right) {
                    if kind(runs[upper]) == kind(run) {
                        sets.join(upper, index);
                    }
                }
            }
            above = first..runs.len();
        }
        Self::group(&runs, &sets.into_labels())
    }

    /// Sorts the runs by the blob that each is labelled with.
    fn group(runs: &[Run], labels: &[u32]) -> Self {
        let mut starts = vec![0; labels.iter().max().map_or(1, |&last| last as usize + 2)];
        labels.iter().for_each(|&label| starts[label as usize + 1] += 1);
        // The entry after a blob's own holds its start for now, and grows to its end as the runs are dealt out.
        starts.iter_mut().fold(0, |total, entry| total + std::mem::replace(entry, total));
        let mut grouped = vec![Run::default(); runs.len()];
        for (&run, &label) in runs.iter().zip(labels) {
            let next = &mut starts[label as usize + 1];
            grouped[*next] = run;
            *next += 1;
        }
        Self { runs: grouped, starts }
    }

    pub(in crate::encode) fn iter(&self) -> impl ExactSizeIterator<Item = &[Run]> + Clone {
        self.starts.windows(2).map(|ends| &self.runs[ends[0]..ends[1]])
    }
}

fn push_runs<T: Copy + Default + Eq>(row: &[T], y: u16, runs: &mut Vec<Run>) {
    let mut left = 0;
    while left < row.len() {
        // Most of a page is bare, and is passed over in strides.
        if row[left..].first_chunk::<16>().is_some_and(|stride| *stride == [T::default(); 16]) {
            left += 16;
            continue;
        }
        let right = left + row[left..].iter().take_while(|&&value| value == row[left]).count();
        if row[left] != T::default() {
            runs.push(Run { y, left: left as u16, right: right as u16 });
        }
        left = right;
    }
}
