//! What proofreading has found.

use crate::encode::pixels::{Blobs, CELL, Plane, Run};
use crate::error::Warning;
use crate::geometry::{Rect, Size};

/// With more lost cells close together, a patch may be a letter.
pub(super) const SPECK: usize = 24;

/// What has become of the marks around a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::encode) enum Fate {
    #[default]
    Unmarked,
    Kept,
    /// Visibly softer than in the scan.
    Worn,
    /// Perhaps past reading.
    Lost,
}

pub(in crate::encode) struct Verdict {
    /// One for each cell.
    pub(in crate::encode) fates: Plane<Fate>,
    /// How many cells have plain marks.
    pub(super) marks: usize,
}

impl Verdict {
    /// The cells that fared this badly or worse, as a share of those with plain marks.
    pub(in crate::encode) fn share(&self, fate: Fate) -> f32 {
        self.fates.values.iter().filter(|&&own| own >= fate).count() as f32 / self.marks.max(1) as f32
    }

    /// 1 for each cell that fared this badly or worse.
    pub(in crate::encode) fn cells(&self, fate: Fate) -> Plane {
        self.fates.map(|own| u8::from(own >= fate))
    }

    /// As `cells` for worn marks, without specks that are merely worn.
    pub(in crate::encode) fn worn_patches(&self) -> Plane {
        let mut patches = self.cells(Fate::Lost);
        for runs in Blobs::find(&self.cells(Fate::Worn)).iter() {
            if runs.iter().map(|run| run.columns().len()).sum::<usize>() >= SPECK / 2 {
                runs.iter().for_each(|run| patches.row_mut(run.y())[run.columns()].fill(1));
            }
        }
        patches
    }

    /// Whether more than a speck is lost in one place, which no share of a full page would show.
    pub(in crate::encode) fn has_lost_patch(&self) -> bool {
        !self.lost_patches().is_empty()
    }

    /// Says where marks were lost, if more than specks were.
    pub(in crate::encode) fn warning(&self, page: Size, advice: &str) -> Option<Warning> {
        const NAMED: usize = 3;
        let patches = self.lost_patches();
        let describe = |cells: &Rect| {
            let [left, top, right, bottom] =
                [cells.left, cells.top, cells.right, cells.bottom].map(|edge| edge as u32 * CELL as u32);
            format!("{}x{}+{left}+{top}", right.min(page.width) - left, bottom.min(page.height) - top)
        };
        let named = patches.iter().take(NAMED).map(describe).collect::<Vec<_>>().join(", ");
        let others =
            if patches.len() > NAMED { format!(" and {} more areas", patches.len() - NAMED) } else { String::new() };
        (!patches.is_empty()).then(|| Warning::new(format!("marks may be lost at {named}{others}: {advice}")))
    }

    /// In cells, the worst first.
    fn lost_patches(&self) -> Vec<Rect> {
        let lost = self.cells(Fate::Lost);
        let weigh = |runs: &[Run]| runs.iter().flat_map(|run| run.of(&lost)).filter(|&&cell| cell != 0).count();
        let mut patches: Vec<_> =
            Blobs::find(&lost.dilated(2)).iter().map(|runs| (weigh(runs), Run::bounds(runs))).collect();
        patches.sort_by_key(|&(cells, _)| std::cmp::Reverse(cells));
        patches.into_iter().take_while(|&(cells, _)| cells > SPECK).map(|(_, bounds)| bounds).collect()
    }
}
