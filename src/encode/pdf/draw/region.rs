//! Outlines to pixels, without grey edges: a pixel is inside if its centre is.

use std::ops::Range;
use std::rc::Rc;

use hayro_interpret::FillRule;
use hayro_interpret::kurbo::{self, BezPath, PathEl, Point};

use crate::error::Result;
use crate::geometry::Rect;
use crate::limits::Budget;

/// How far a curve may be from the lines that stand for it, in pixels.
pub(super) const TOLERANCE: f64 = 0.05;
/// Coordinates are held to this, so that no curve takes long to flatten.
const FARTHEST: f64 = 1e7;
/// A part that slips between the centres still gets a pixel if it is this thick.
const THINNEST: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Span {
    pub(super) y: i32,
    pub(super) left: i32,
    pub(super) right: i32,
}

impl Span {
    pub(super) fn columns(self) -> Range<usize> {
        self.left as usize..self.right as usize
    }
}

/// Spans that do not overlap, in reading order.
#[derive(Clone, Debug, Default)]
pub(super) struct Region(pub(super) Vec<Span>);

impl Region {
    pub(super) fn of_rect(rect: Rect, within: Rect) -> Self {
        let Rect { left, top, right, bottom } = rect.intersection(within).unwrap_or_default();
        Self((top..bottom).map(|y| Span { y, left, right }).collect())
    }

    /// Hairlines are kept whole, as a font's rasteriser keeps them.
    pub(super) fn of_path(path: &BezPath, rule: FillRule, within: Rect, budget: &mut Budget) -> Result<Self> {
        let edges = edges(path, budget)?;
        let mut spans = Vec::new();
        let mut add = |y: i32, columns: Range<i32>| {
            let (left, right) = (columns.start.max(within.left), columns.end.min(within.right));
            spans.extend((left < right && (within.top..within.bottom).contains(&y)).then_some(Span { y, left, right }));
        };
        let slips = |from: f64, to: f64| {
            (pixel_after(from) == pixel_after(to) && to - from >= THINNEST).then(|| from.midpoint(to).floor() as i32)
        };
        scan(edges.iter().copied(), rule, within.top..within.bottom, budget, |y, from, to| {
            add(y, slips(from, to).map_or(pixel_after(from)..pixel_after(to), |x| x..x.saturating_add(1)));
        })?;
        let turned = edges.iter().map(|edge| edge.map(|point| Point::new(point.y, point.x)));
        scan(turned, rule, within.left..within.right, budget, |x, from, to| {
            slips(from, to).into_iter().for_each(|y| add(y, x..x + 1));
        })?;
        spans.sort_unstable();
        spans.dedup_by(|next, last| {
            let joins = next.y == last.y && next.left <= last.right;
            last.right = if joins { last.right.max(next.right) } else { last.right };
            joins
        });
        Ok(Self(spans))
    }

    pub(super) fn bounds(&self) -> Rect {
        let rects = self.0.iter().map(|span| Rect::from_edges(span.left, span.y, span.right, span.y + 1));
        rects.reduce(Rect::union).unwrap_or_default()
    }

    pub(super) fn area(&self) -> u64 {
        self.0.iter().map(|span| (span.right - span.left) as u64).sum()
    }
}

/// The pixels of a rectangle. A thin one is as thick wherever it lies, and never vanishes.
pub(super) fn snap(rect: kurbo::Rect) -> Rect {
    let side = |from: f64, to: f64| {
        let (from, to) = (from.clamp(-FARTHEST, FARTHEST), to.clamp(-FARTHEST, FARTHEST));
        if to - from >= 4.0 {
            return (pixel_after(from), pixel_after(to));
        }
        let thickness = (to - from).round().max(1.0);
        let start = pixel_after((from + to - thickness) / 2.0);
        (start, start + thickness as i32)
    };
    let ((left, right), (top, bottom)) = (side(rect.x0, rect.x1), side(rect.y0, rect.y1));
    Rect::from_edges(left, top, right, bottom)
}

/// The first pixel whose centre is not before `position`.
fn pixel_after(position: f64) -> i32 {
    (position - 0.5).ceil() as i32
}

fn edges(path: &BezPath, budget: &mut Budget) -> Result<Vec<[Point; 2]>> {
    let near = |value: f64| if value.is_nan() { 0.0 } else { value.clamp(-FARTHEST, FARTHEST) };
    let near = |point: Point| Point::new(near(point.x), near(point.y));
    let elements = path.iter().map(|element| match element {
        PathEl::MoveTo(a) => PathEl::MoveTo(near(a)),
        PathEl::LineTo(a) => PathEl::LineTo(near(a)),
        PathEl::QuadTo(a, b) => PathEl::QuadTo(near(a), near(b)),
        PathEl::CurveTo(a, b, c) => PathEl::CurveTo(near(a), near(b), near(c)),
        PathEl::ClosePath => PathEl::ClosePath,
    });
    let (mut edges, mut start, mut last) = (Vec::new(), Point::ZERO, Point::ZERO);
    let (mut memory, mut charged) = (budget.fresh(), Ok(()));
    kurbo::flatten(elements.chain([PathEl::ClosePath]), TOLERANCE, |element| {
        let next = if let PathEl::LineTo(next) = element { next } else { start };
        if charged.is_ok() {
            charged = memory.charge_bytes(4 * size_of::<[Point; 2]>() as u64);
            edges.push([std::mem::replace(&mut last, next), next]);
        }
        if let PathEl::MoveTo(next) = element {
            (start, last) = (next, next);
        }
    });
    charged.and(budget.charge_work(4 * edges.len() as u64)).map(|()| edges)
}

/// Reports where the line through the centres of each row is inside.
fn scan(
    edges: impl Iterator<Item = [Point; 2]>,
    rule: FillRule,
    rows: Range<i32>,
    budget: &mut Budget,
    mut inside: impl FnMut(i32, f64, f64),
) -> Result<()> {
    let (mut crossings, mut memory) = (Vec::new(), budget.fresh());
    for [from, to] in edges {
        let (upper, lower, winding) = if from.y < to.y { (from, to, 1) } else { (to, from, -1) };
        let crossed = pixel_after(upper.y).max(rows.start)..pixel_after(lower.y).min(rows.end);
        memory.charge_bytes(48 * crossed.len() as u64)?;
        budget.charge_work(2 * crossed.len() as u64)?;
        let slope = (lower.x - upper.x) / (lower.y - upper.y);
        crossings.extend(crossed.map(|y| (y, upper.x + (f64::from(y) + 0.5 - upper.y) * slope, winding)));
    }
    crossings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
    let is_inside = |turns: i32| if rule == FillRule::EvenOdd { turns % 2 != 0 } else { turns != 0 };
    let (mut turns, mut entry) = (0, 0.0);
    for (y, x, winding) in crossings {
        match (is_inside(turns), is_inside(turns + winding)) {
            (false, true) => entry = x,
            (true, false) => inside(y, entry, x),
            _ => {}
        }
        turns += winding;
    }
    Ok(())
}

/// Where drawing shows.
#[derive(Clone)]
pub(super) struct Clip {
    pub(super) bounds: Rect,
    /// None if all within the bounds shows.
    region: Option<Rc<Region>>,
}

impl Clip {
    pub(super) fn new(bounds: Rect) -> Self {
        Self { bounds, region: None }
    }

    pub(super) fn within_rect(&self, rect: Rect) -> Self {
        Self { bounds: self.bounds.intersection(rect).unwrap_or_default(), region: self.region.clone() }
    }

    pub(super) fn within(&self, region: &Region) -> Self {
        let region = self.cut(region.0.iter().copied());
        Self { bounds: region.bounds(), region: Some(Rc::new(region)) }
    }

    /// The parts of the spans that show.
    pub(super) fn cut(&self, spans: impl Iterator<Item = Span>) -> Region {
        let (bounds, mut shown) = (self.bounds, Vec::with_capacity(spans.size_hint().0));
        for Span { y, left, right } in spans.filter(|span| (bounds.top..bounds.bottom).contains(&span.y)) {
            let (left, right) = (left.max(bounds.left), right.min(bounds.right));
            match &self.region {
                _ if left >= right => {}
                None => shown.push(Span { y, left, right }),
                Some(region) => {
                    let first = region.0.partition_point(|open| (open.y, open.right) <= (y, left));
                    let met = region.0[first..].iter().take_while(|open| open.y == y && open.left < right);
                    shown.extend(met.map(|open| Span { y, left: left.max(open.left), right: right.min(open.right) }));
                }
            }
        }
        Region(shown)
    }
}
