//! Parts ink from paper by minimising Howe's energy.
//!
//! A pixel gains by being ink where the Laplacian is positive, in a valley of brightness. Summed over a
//! region, that is the slope along its outline, so neither stains nor shadows count. Neighbours pay a
//! price for differing, unless an edge runs between them, so an outline without edges does not pay.
//!
//! N. Howe, "Document binarization with automatic parameter tuning", 2013, finds the least energy by a
//! graph cut. A few sweeps of messages come as near as matters, in a fixed time: V. Kolmogorov,
//! "Convergent tree-reweighted message passing for energy minimization", 2006.

use std::ops::Range;

use super::edges::EDGE;
use crate::cancel::CancelToken;
use crate::encode::pixels::{CELL, Plane};
use crate::error::Result;

/// Rows are solved in bands, with some of those around them.
const BAND: usize = 192;
const MARGIN: usize = 16;
/// Energies have this many steps to a level of grey.
const UNIT: i32 = 4;
const SWEEPS: usize = 2;
/// The value of a candidate that has no bias.
pub(super) const NEUTRAL: u8 = 128;

pub(super) struct Energy<'a> {
    pub(super) plane: &'a Plane,
    pub(super) smooth: &'a Plane,
    pub(super) edges: &'a Plane,
    /// What neighbours pay for differing, in levels of grey, for each square of two cells by two.
    pub(super) prices: &'a Plane,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// What it gains by being ink.
    gain: i16,
    /// With the next pixel of the row, and with the one below.
    links: [Link; 2],
}

#[derive(Clone, Copy, Default)]
struct Link {
    price: i16,
    /// The last message that went along it, either way: what the sender's side gains if the receiver is ink.
    message: i16,
}

impl Energy<'_> {
    /// Takes 0 for each pixel that must be paper, as those of the border must, and for each other its
    /// bias towards ink plus [`NEUTRAL`]. Gives 1 for ink.
    pub(super) fn minimize(&self, open: &Plane, cancel: &CancelToken) -> Result<Plane> {
        let (width, height) = (open.width, open.height);
        let (mut ink, mut nodes) = (Plane::filled(width, height, 0), Vec::new());
        for top in (0..height).step_by(BAND) {
            cancel.check()?;
            let rows = top.saturating_sub(MARGIN).max(1)..(top + BAND + MARGIN).min(height - 1);
            let origin = (rows.start - 1) * width;
            let spans = spans(open, rows.clone(), origin);
            if spans.is_empty() {
                continue;
            }
            nodes.resize((BAND + 2 * MARGIN + 2).min(height) * width, Node::default());
            for span in &spans {
                let (y, first) = ((origin + span.start) / width, span.start % width);
                let prices = self.prices.row(y / (2 * CELL));
                for (x, at) in (first..).zip(span.clone()) {
                    nodes[at] = self.node(&open.values, origin + at, prices[x / (2 * CELL)], y + 1 < rows.end);
                }
            }
            for _ in 0..SWEEPS {
                spans.iter().for_each(|span| sweep_forward(&mut nodes, span.clone(), width));
                spans.iter().rev().for_each(|span| sweep_back(&mut nodes, span.clone(), width));
            }
            let kept = top * width..(top + BAND) * width;
            for at in spans.iter().cloned().flatten() {
                let is_ink = settle(&mut nodes, at, width);
                if kept.contains(&(origin + at)) {
                    ink.values[origin + at] = is_ink.into();
                }
            }
            spans.into_iter().for_each(|span| nodes[span].fill(Node::default()));
        }
        Ok(ink)
    }

    #[inline]
    fn node(&self, open: &[u8], at: usize, price: u8, has_below: bool) -> Node {
        let (width, price) = (self.plane.width, i32::from(price) * UNIT);
        let (levels, smooth, edges) = (&self.plane.values, &self.smooth.values, &self.edges.values);
        let mut gain = i32::from(open[at]) - i32::from(NEUTRAL);
        let mut links = [Link::default(); 4];
        for (link, other) in links.iter_mut().zip([at + 1, at + width, at - 1, at - width]) {
            // An edge belongs to its darker side.
            let darker = if smooth[at] < smooth[other] { at } else { other };
            let price = if edges[darker] == EDGE { 0 } else { price };
            let is_open = open[other] != 0;
            gain += UNIT * (i32::from(levels[other]) - i32::from(levels[at])) - if is_open { 0 } else { price };
            link.price = if is_open { price as i16 } else { 0 };
        }
        Node { gain: gain as i16, links: [links[0], if has_below { links[1] } else { Link::default() }] }
    }
}

/// The runs of open pixels, counted from `origin`.
fn spans(open: &Plane, rows: Range<usize>, origin: usize) -> Vec<Range<usize>> {
    let mut spans = Vec::new();
    for y in rows {
        let mut start = y * open.width - origin;
        for run in open.row(y).chunk_by(|a, b| (*a == 0) == (*b == 0)) {
            spans.extend((run[0] != 0).then_some(start..start + run.len()));
            start += run.len();
        }
    }
    spans
}

impl Link {
    /// Sends a share of the sender's belief, less what came the other way.
    #[inline(always)]
    fn send(&mut self, share: i32) {
        self.message = (share - i32::from(self.message)).min(self.price.into()).max((-self.price).into()) as i16;
    }
}

#[inline(always)]
fn belief(nodes: &[Node], at: usize, width: usize) -> i32 {
    let Node { gain, links: [right, below] } = nodes[at];
    let links = [nodes[at - 1].links[0], nodes[at - width].links[1], right, below];
    i32::from(gain) + links.iter().map(|link| i32::from(link.message)).sum::<i32>()
}

/// With a half, the sweeps are sure to converge. With more they take fewer rounds, and on pages end as well.
#[inline(always)]
fn share(belief: i32) -> i32 {
    (3 * belief) >> 2
}

fn sweep_forward(nodes: &mut [Node], span: Range<usize>, width: usize) {
    for at in span {
        let share = share(belief(nodes, at, width));
        nodes[at].links.iter_mut().for_each(|link| link.send(share));
    }
}

fn sweep_back(nodes: &mut [Node], span: Range<usize>, width: usize) {
    for at in span.rev() {
        let share = share(belief(nodes, at, width));
        nodes[at - 1].links[0].send(share);
        nodes[at - width].links[1].send(share);
    }
}

/// Decides a pixel, and tells those after it.
#[inline]
fn settle(nodes: &mut [Node], at: usize, width: usize) -> bool {
    let is_ink = belief(nodes, at, width) > 0;
    nodes[at].links.iter_mut().for_each(|link| link.message = if is_ink { link.price } else { -link.price });
    is_ink
}
