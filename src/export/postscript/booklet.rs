//! Pages in the order that makes a book of folded sheets.

use crate::named::named;

const LONGEST_DISTANCE: f64 = 720.0;

/// Which sides of a booklet's sheets to print.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Sides {
    /// Both, on a printer that can.
    #[default]
    Both,
    /// The outer sides.
    Front,
    /// The inner sides, for when the sheets have been turned over.
    Back,
}

named!(Sides, "side", { Both => "both", Front => "front" | "recto", Back => "back" | "verso" });

/// How sheets are folded into booklets. Distances are in points, and at most 720.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Booklet {
    pub(super) sides: Sides,
    most_pages: usize,
    fold: f64,
    fold_growth: f64,
    back_shift: f64,
}

/// One side of a folded sheet.
pub(super) struct Spread {
    /// The left page and the right one.
    pub(super) pages: [Option<usize>; 2],
    pub(super) fold: f64,
    pub(super) shift: f64,
}

impl Default for Booklet {
    fn default() -> Self {
        Self { sides: Sides::Both, most_pages: 0, fold: 18.0, fold_growth: 0.2, back_shift: 0.0 }
    }
}

impl Booklet {
    /// One booklet of all pages, on both sides.
    pub fn new() -> Self {
        Self::default()
    }

    /// Default: [`Sides::Both`].
    pub fn sides(self, sides: Sides) -> Self {
        Self { sides, ..self }
    }

    /// Starts another booklet after this many pages, rounded up to whole sheets of four. Default: 0, for never.
    pub fn most_pages(self, most_pages: usize) -> Self {
        Self { most_pages, ..self }
    }

    /// The gap between the pages of the innermost sheet. Default: 18.
    pub fn fold(self, fold: f64) -> Self {
        Self { fold, ..self }
    }

    /// How much wider the gap is on each sheet further out. Default: 0.2.
    pub fn fold_growth(self, fold_growth: f64) -> Self {
        Self { fold_growth, ..self }
    }

    /// Moves the back of each sheet to the right, for printers whose sides do not line up.
    pub fn back_shift(self, back_shift: f64) -> Self {
        Self { back_shift, ..self }
    }

    pub(super) fn is_sound(self) -> bool {
        [self.fold, self.fold_growth, self.back_shift].iter().all(|distance| distance.abs() <= LONGEST_DISTANCE)
    }

    /// The sides to print, from each booklet's outermost sheet inwards. There is at least one page.
    pub(super) fn spreads(self, pages: &[usize]) -> Vec<Spread> {
        let most = if self.most_pages == 0 { pages.len() } else { self.most_pages.min(pages.len()) };
        let mut spreads = Vec::new();
        for pages in pages.chunks(most.next_multiple_of(4)) {
            let sheets = pages.len().div_ceil(4);
            for sheet in 0..sheets {
                let (first, last) = (2 * sheet, 4 * sheets - 1 - 2 * sheet);
                let fold = self.fold + self.fold_growth * (sheets - 1 - sheet) as f64;
                let spread =
                    |places: [usize; 2], shift| Spread { pages: places.map(|at| pages.get(at).copied()), fold, shift };
                spreads.extend((self.sides != Sides::Back).then(|| spread([last, first], 0.0)));
                spreads.extend((self.sides != Sides::Front).then(|| spread([first + 1, last - 1], self.back_shift)));
            }
        }
        spreads
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(booklet: Booklet) -> Vec<[usize; 2]> {
        booklet.spreads(&[1, 2, 3, 4, 5, 6]).iter().map(|spread| spread.pages.map(|page| page.unwrap_or(0))).collect()
    }

    #[test]
    fn folded_sheets_read_in_order() {
        assert_eq!(order(Booklet::new()), [[0, 1], [2, 0], [6, 3], [4, 5]]);
        assert_eq!(order(Booklet::new().sides(Sides::Back)), [[2, 0], [4, 5]]);
        assert_eq!(order(Booklet::new().most_pages(3)), [[4, 1], [2, 3], [0, 5], [6, 0]]);
    }
}
