//! One scale of the inverse transform. Rows count from the bottom and are produced from the top.

use super::lifting::{self, Span};
use super::line::{Line, Window};
use super::subband_rows::SubbandRows;
use crate::codec::iw44::component::Component;
use crate::codec::iw44::layout::{Phase, Subband};
use crate::geometry::Size;

/// The pairs of samples on each side that a pair depends on: see the diagram at [`Vertical`].
const MARGIN: usize = 3;

/// Lines, from a top row downwards.
pub(super) enum Feed<'a> {
    /// The next is the row below `above`.
    Coefficients {
        rows: Box<SubbandRows<'a>>,
        above: usize,
    },
    Transform(Box<Level<'a>>),
}

impl<'a> Feed<'a> {
    /// The samples at multiples of `scale`.
    pub(super) fn new(component: &'a Component, size: Size, scale: usize, window: Window, top: usize) -> Self {
        if scale <= Subband::COARSEST_SCALE {
            return Self::Transform(Box::new(Level::new(component, size, scale, window, top)));
        }
        let subband = Subband::new(Subband::COARSEST_SCALE, Phase::Even);
        Self::coefficients(SubbandRows::new(component, subband, window, component.grid.columns), top)
    }

    fn coefficients(rows: SubbandRows<'a>, top: usize) -> Self {
        Self::Coefficients { rows: Box::new(rows), above: top + 1 }
    }

    pub(super) fn next_into(&mut self, line: &mut Line) {
        match self {
            Self::Coefficients { rows, above } => {
                *above -= 1;
                rows.take(*above, line);
            }
            Self::Transform(level) => level.next_into(line),
        }
    }
}

pub(super) struct Level<'a> {
    /// The even and the odd columns are kept apart, so that every lane of a vector does the same.
    halves: [Vertical<'a>; 2],
    /// The next row is the one below this.
    above: usize,
    /// The columns of each half.
    pairs: Window,
    output: Window,
    span: Span,
    zeros: Vec<i16>,
    scratch: Vec<i16>,
}

impl<'a> Level<'a> {
    fn new(component: &'a Component, size: Size, scale: usize, output: Window, top: usize) -> Self {
        let (width, height) = ((size.width as usize).div_ceil(scale), (size.height as usize).div_ceil(scale));
        let wanted = output.start / 2..output.end().div_ceil(2);
        let pairs = Window::new(wanted.start.saturating_sub(MARGIN)..(wanted.end + MARGIN).min(width.div_ceil(2)));
        let top_even = (top / 2 + 2).min((height - 1) / 2);
        let detail = |phase, width| SubbandRows::new(component, Subband::new(scale, phase), pairs, width);
        let coarser = Feed::new(component, size, 2 * scale, pairs, top_even);
        let odd_columns = Feed::coefficients(detail(Phase::OddColumns, width / 2), top_even);
        let halves = [
            Vertical::new(coarser, detail(Phase::OddRows, width.div_ceil(2)), top_even, height),
            Vertical::new(odd_columns, detail(Phase::OddBoth, width / 2), top_even, height),
        ];
        let span = Span {
            samples: (2 * pairs.end()).min(width) - 2 * pairs.start,
            is_short_row: lifting::is_short_row(width),
            wanted: wanted.start - pairs.start..wanted.end - pairs.start,
        };
        let zeros = vec![0; pairs.padded_len()];
        Self { halves, above: top + 1, pairs, output, span, scratch: zeros.clone(), zeros }
    }

    fn next_into(&mut self, line: &mut Line) {
        self.above -= 1;
        let [even, odd] = self.halves.each_mut().map(|half| half.row(self.above, self.pairs, &self.zeros));
        if even.is_zero() && odd.is_zero() {
            return line.clear();
        }
        let (even, out) = (even.or(&self.zeros), line.dense(self.output));
        if odd.is_zero() {
            lifting::interpolate_row(even, &self.span, out);
        } else {
            lifting::merge_row(even, odd.or(&self.zeros), &self.span, &mut self.scratch, out);
        }
    }
}

/// The vertical pass over half of the columns. Pair `i` is rows `2 i` and `2 i + 1`.
///
/// An even row is finished from the coded odd rows of four pairs, and an odd row from the finished even rows of four:
///
/// ```text
/// pair              p-3  p-2  p-1   p   p+1  p+2  p+3
/// even p needs            o    o    o    o              coded odd rows
/// odd p needs                  e    e    e    e         finished even rows,
///   which need       o    o    o    o    o    o    o
/// ```
///
/// Rows descend, so two rings of four lines hold all that is still needed. When even `p - 1` has just been finished,
/// `evens` holds `p - 1..=p + 2` and `odds` holds `p - 3..=p`: just what odd `p` is made of. The first even row to
/// finish is `top_even`, two pairs above the first row wanted, and the first odd row to load is the one above that.
struct Vertical<'a> {
    even_source: Feed<'a>,
    odd_source: SubbandRows<'a>,
    /// The last four finished even rows, by pair modulo 4.
    evens: [Line; 4],
    /// The last four odd rows as coded, by pair modulo 4.
    odds: [Line; 4],
    /// The lowest pair in `evens`.
    lowest_even: usize,
    /// The lowest pair in `odds`, plus 2: those below the picture are there too, as zeros.
    lowest_odd: usize,
    height: usize,
    predicted: Line,
}

impl<'a> Vertical<'a> {
    fn new(even_source: Feed<'a>, odd_source: SubbandRows<'a>, top_even: usize, height: usize) -> Self {
        let (evens, odds, predicted) = Default::default();
        // Each is one above the first to come.
        let (lowest_even, lowest_odd) = (top_even + 1, top_even + 4);
        Self { even_source, odd_source, evens, odds, lowest_even, lowest_odd, height, predicted }
    }

    fn row(&mut self, row: usize, window: Window, zeros: &[i16]) -> &Line {
        let pair = row / 2;
        while self.lowest_even > pair.saturating_sub(row % 2) {
            self.finish_next_even(window, zeros);
        }
        if row.is_multiple_of(2) {
            return &self.evens[pair % 4];
        }
        let taps = lifting::prediction_taps(pair, self.height).map(|pair| &self.evens[pair % 4]);
        let odd = &self.odds[pair % 4];
        if taps.iter().all(|tap| tap.is_zero()) {
            return odd;
        }
        lifting::predict_line(odd.or(zeros), taps.map(|tap| tap.or(zeros)), window.len, self.predicted.dense(window));
        &self.predicted
    }

    fn finish_next_even(&mut self, window: Window, zeros: &[i16]) {
        self.lowest_even -= 1;
        let pair = self.lowest_even;
        while self.lowest_odd > pair {
            self.lowest_odd -= 1;
            let line = &mut self.odds[(self.lowest_odd + 2) % 4];
            match self.lowest_odd.checked_sub(2).filter(|&odd| odd < self.height / 2) {
                Some(odd) => self.odd_source.take(odd, line),
                None => line.clear(),
            }
        }
        let even = &mut self.evens[pair % 4];
        self.even_source.next_into(even);
        if !self.odds.iter().all(Line::is_zero) {
            // Pairs `pair - 2..=pair + 1`, modulo 4.
            let taps = [2, 3, 0, 1].map(|offset| self.odds[(pair + offset) % 4].or(zeros));
            lifting::update_line(taps, window.len, even.dense(window));
        }
    }
}
