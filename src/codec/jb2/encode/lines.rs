//! The order of a page's marks: along lines of text, so that each position is a small step.

use std::collections::{BTreeSet, VecDeque};

use super::account::Account;
use crate::error::Result;
use crate::geometry::Rect;

/// How many lines above and below are looked at for a mark, and how many for the line after a line.
const NEARBY: usize = 12;
const FOLLOWERS: usize = 256;
/// The widest gaps within a line that are tried, in heights of its type: for columns, and for tables.
const REACHES: [f32; 2] = [2.5, 8.0];
/// How far a mark may end above or below the baseline, likewise.
const RISE: f32 = 0.9;
const DROP: f32 = 0.6;
const LEAST_HEIGHT: f32 = 12.0;
/// What the coder pays to learn that a step occurs at all.
const NEW_STEP_BITS: f32 = 3.0;

/// Indices of boxes, line by line.
type Lines = Vec<Vec<usize>>;

/// Where a line has got to.
#[derive(Clone, Copy)]
struct Pen {
    right: i32,
    bottoms: [i32; 3],
    /// Of the tallest recent mark.
    height: f32,
}

impl Pen {
    fn at(first: Rect) -> Self {
        Self { right: first.right, bottoms: [first.bottom; 3], height: first.height() as f32 }
    }

    fn baseline(&self) -> i32 {
        let [a, b, c] = self.bottoms;
        c.clamp(a.min(b), a.max(b))
    }

    fn step_to(&self, next: Rect) -> (i32, i32) {
        (next.left - self.right, next.bottom - self.baseline())
    }

    /// Roughly what it costs to go on to `next`, if that is within reach.
    fn bits_to(&self, next: Rect, reach: f32) -> Option<f32> {
        let (gap, drop) = self.step_to(next);
        let height = self.height.max(next.height() as f32).max(LEAST_HEIGHT);
        let is_in_reach = (-RISE * height..DROP * height).contains(&(drop as f32)) && (gap as f32) < reach * height;
        is_in_reach.then(|| step_bits(gap.abs() + 1) + 1.5 * step_bits(drop.abs() + 4))
    }

    fn advance(&mut self, next: Rect) {
        (self.right, self.bottoms) = (next.right, [self.bottoms[1], self.bottoms[2], next.bottom]);
        self.height = (next.height() as f32).clamp(0.9 * self.height, 2.0 * self.height + LEAST_HEIGHT);
    }
}

fn step_bits(step: i32) -> f32 {
    libm::log2f(1.0 + step.abs() as f32)
}

/// The cheapest order that can be found.
pub(super) fn arrange(boxes: &[Rect], account: &Account) -> Result<Lines> {
    let [columns, tables] = REACHES.map(|reach| chain(trace(boxes, reach, account)?, boxes, account));
    Ok(std::cmp::min_by_key(columns?, tables?, |lines| bits(lines, boxes) as u64))
}

/// The order as it is, broken where it leaves a line.
pub(super) fn keep(boxes: &[Rect]) -> Lines {
    let follows = |&before: &usize, &after: &usize| {
        let (before, after) = (boxes[before], boxes[after]);
        let height = before.height().max(after.height()).max(LEAST_HEIGHT as u32) as i32;
        (after.bottom - before.bottom).abs() <= 3 * height / 2 && after.left >= before.left - 2 * height
    };
    Vec::from_iter(0..boxes.len()).chunk_by(follows).map(Vec::from).collect()
}

/// Sweeps from the left, and adds each box to the line that reaches it most cheaply.
fn trace(boxes: &[Rect], reach: f32, account: &Account) -> Result<Lines> {
    let mut from_left: Vec<usize> = (0..boxes.len()).collect();
    from_left.sort_by_key(|&index| boxes[index].left);
    let (mut lines, mut pens) = (Lines::new(), Vec::<Pen>::new());
    let mut by_baseline = BTreeSet::<(i32, usize)>::new();
    for index in from_left {
        account.poll()?;
        let next = boxes[index];
        let above = by_baseline.range(..(next.bottom, 0)).rev().take(NEARBY);
        let nearby = above.chain(by_baseline.range((next.bottom, 0)..).take(NEARBY));
        let costs = nearby.filter_map(|&(_, line)| Some((pens[line].bits_to(next, reach)?, line)));
        let line = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(lines.len(), |(_, line)| line);
        if line == lines.len() {
            lines.push(Vec::new());
            pens.push(Pen::at(next));
        }
        lines[line].push(index);
        by_baseline.remove(&(pens[line].baseline(), line));
        pens[line].advance(next);
        by_baseline.insert((pens[line].baseline(), line));
    }
    Ok(lines)
}

/// Follows each line with one that starts near its start, and so goes down a column.
fn chain(mut lines: Lines, boxes: &[Rect], account: &Account) -> Result<Lines> {
    lines.sort_by_key(|line| boxes[line[0]].bottom);
    let (mut waiting, mut chained, mut last) = (VecDeque::from(lines), Lines::new(), Rect::default());
    loop {
        account.poll()?;
        let cost = |start: Rect| step_bits(start.left - last.left) + 1.5 * step_bits(start.bottom - last.bottom);
        let costs = waiting.iter().take(FOLLOWERS).map(|line| cost(boxes[line[0]]));
        let next = costs.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        let Some(line) = next.and_then(|(index, _)| waiting.remove(index)) else { return Ok(chained) };
        last = boxes[line[0]];
        chained.push(line);
    }
}

/// The entropy of the steps.
fn bits(lines: &Lines, boxes: &[Rect]) -> f32 {
    let [mut gaps, mut drops, mut indents, mut feeds] = [const { Vec::new() }; 4];
    let mut last_start = Rect::default();
    for line in lines {
        let (start, mut pen) = (boxes[line[0]], Pen::at(boxes[line[0]]));
        indents.push(start.left - last_start.left);
        feeds.push(start.top - last_start.bottom);
        last_start = start;
        for &index in &line[1..] {
            let (gap, drop) = pen.step_to(boxes[index]);
            gaps.push(gap);
            drops.push(drop);
            pen.advance(boxes[index]);
        }
    }
    let entropy = |mut steps: Vec<i32>| {
        steps.sort_unstable();
        let bits =
            |same: &[i32]| same.len() as f32 * libm::log2f(boxes.len() as f32 / same.len() as f32) + NEW_STEP_BITS;
        let own_share = steps.len() as f32 * libm::log2f(boxes.len() as f32 / steps.len().max(1) as f32);
        // The flag that tells the two kinds of step apart is paid once for a pair of them.
        steps.chunk_by(i32::eq).map(bits).sum::<f32>() - own_share / 2.0
    };
    [gaps, drops, indents, feeds].into_iter().map(entropy).sum()
}
