//! The order of a page's marks: along lines of text, so that each position is a small step.

use std::collections::{BTreeSet, VecDeque};

use crate::geometry::Rect;

/// How many lines are looked at for a mark, and for the line after a line.
const NEARBY: usize = 12;
const FOLLOWERS: usize = 256;

struct Line {
    members: Vec<usize>,
    right: i32,
    bottoms: [i32; 3],
    /// Of the tallest recent mark.
    height: f32,
}

impl Line {
    fn baseline(&self) -> i32 {
        let [a, b, c] = self.bottoms;
        c.clamp(a.min(b), a.max(b))
    }

    /// What it costs to go on to `next`, if that is within reach.
    fn bits_to(&self, next: Rect, t: [f32; 5]) -> Option<f32> {
        let (gap, drop) = (next.left - self.right, next.bottom - self.baseline());
        let height = self.height.max(next.height() as f32).max(12.0);
        let in_reach = (-t[1] * height..t[2] * height).contains(&(drop as f32)) && (gap as f32) < t[3] * height;
        in_reach.then(|| step_bits(gap.abs() + t[4] as i32) + t[0] * step_bits(drop.abs() + 4i32))
    }
}

/// Roughly what it costs to code a step.
fn step_bits(step: i32) -> f32 {
    (1.0 + step.abs() as f32).log2()
}

/// The indices of the boxes, line by line.
pub(super) fn arrange(boxes: &[Rect]) -> Vec<Vec<usize>> {
    let mut lines = trace(boxes);
    lines.sort_by_key(|line| boxes[line[0]].bottom);
    let mut waiting = VecDeque::from(lines);
    let mut ordered = Vec::with_capacity(waiting.len());
    let mut last = Rect::default();
    let w = 2.0;
    loop {
        let cost = |line: &Vec<usize>| {
            step_bits(boxes[line[0]].left - last.left) + w * step_bits(boxes[line[0]].bottom - last.bottom)
        };
        let next = waiting.iter().take(FOLLOWERS).map(cost).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        let Some(line) = next.and_then(|(index, _)| waiting.remove(index)) else { return ordered };
        last = boxes[line[0]];
        ordered.push(line);
    }
}

/// Sweeps from the left, and adds each box to the line that reaches it most cheaply.
fn trace(boxes: &[Rect]) -> Vec<Vec<usize>> {
    let mut from_left: Vec<usize> = (0..boxes.len()).collect();
    from_left.sort_by_key(|&index| boxes[index].left);
    let mut lines = Vec::<Line>::new();
    let mut by_baseline = BTreeSet::<(i32, usize)>::new();
    let t = [1.5, 0.8, 0.6, 3.0, 1.0];
    for index in from_left {
        let next = boxes[index];
        let above = by_baseline.range(..(next.bottom, 0)).rev().take(NEARBY);
        let nearby = above.chain(by_baseline.range((next.bottom, 0)..).take(NEARBY));
        let costs = nearby.filter_map(|&(_, line)| Some((lines[line].bits_to(next, t)?, line)));
        let number = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(lines.len(), |(_, line)| line);
        if number == lines.len() {
            lines.push(Line {
                members: Vec::new(),
                right: next.right,
                bottoms: [next.bottom; 3],
                height: next.height() as f32,
            });
        }
        let line = &mut lines[number];
        by_baseline.remove(&(line.baseline(), number));
        line.members.push(index);
        (line.right, line.bottoms) = (next.right, [line.bottoms[1], line.bottoms[2], next.bottom]);
        line.height = (next.height() as f32).max(line.height * 0.9).min(2.0 * line.height + 16.0);
        by_baseline.insert((line.baseline(), number));
    }
    lines.into_iter().map(|line| line.members).collect()
}
