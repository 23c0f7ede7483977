//! Finds whatever is dark, narrow and sharply outlined in a plane.

use super::cut::{Energy, NEUTRAL};
use super::depth::Depths;
use super::edges::{self, EDGE, WEAK};
use super::{outline, quantile};
use crate::cancel::CancelToken;
use crate::encode::pixels::{CELL, Plane};
use crate::error::Result;

/// A chain of edges must reach these shares of the slope of the page's ink, and of the steepest nearby, which keeps
/// out what shows through from the other side. It then runs on while it keeps a share of that.
const OF_PAGE: f32 = 0.45;
const OF_NEIGHBORS: f32 = 0.65;
const TO_CONTINUE: f32 = 0.15;
/// The least slope of ink that is not dark, by itself and as a share of the dark ink's.
const LEAST_SLOPE: f32 = 40.0;
const OF_DARK_INK: f32 = 0.8;

pub(super) struct Strokes {
    /// 1 for ink.
    pub(super) ink: Plane,
    pub(super) depths: Depths,
    /// That of the edges of the main ink.
    pub(super) slope: f32,
}

impl Strokes {
    /// `zone` has a value for each square of two cells by two. If the plane is not the page's brightness,
    /// `dark_slope` is the slope that was found there.
    pub(super) fn find(
        plane: &Plane,
        smooth: &Plane,
        zone: &Plane<bool>,
        widest: usize,
        dark_slope: Option<f32>,
        cancel: &CancelToken,
    ) -> Result<Self> {
        let depths = Depths::of(smooth, widest, |x, y| zone[(x / 2, y / 2)]);
        let mut edges = edges::crests(smooth);
        // Slopes are weighed by the light that there is, so that they count the same in a shadow.
        let light = |paper: u8| if dark_slope.is_some() { 1.0 } else { (f32::from(paper) + 100.0) / 300.0 };
        let slopes =
            edges.cells(CELL, u8::max).zip(&depths.paper, |slope, paper| (f32::from(slope) / light(paper)) as u8);
        let (grain, slope) = usual_slopes(&slopes);
        let slope = dark_slope.map_or(slope, |dark| slope.max(OF_DARK_INK * dark).max(LEAST_SLOPE));
        let nearby = slopes.cells(2, u8::max).dilated(4).blurred(2);
        let strong = Plane::from_fn(slopes.width, slopes.height, |x, y| {
            let least = (OF_PAGE * slope).max(OF_NEIGHBORS * f32::from(nearby[(x / 2, y / 2)])).max(2.5 * grain);
            (least * light(depths.paper[(x, y)])).max(4.0) as u8
        });
        let weak = strong.map(|strong| (TO_CONTINUE * f32::from(strong)).max(0.8 * grain) as u8);
        edges.update_by_cells([&strong, &weak], |_, row, [strong, weak]| {
            for ((crest, &strong), &weak) in row.iter_mut().zip(strong).zip(weak) {
                *crest = if *crest > strong { EDGE } else { u8::from(*crest > weak) * WEAK };
            }
        });
        edges::follow_chains(&mut edges);
        let prices = nearby.map(|nearby| nearby.min(slope as u8));
        let energy = Energy { plane, smooth, edges: &edges, prices: &prices };
        let mut ink = energy.minimize(&candidates(smooth, &depths, &weak), cancel)?;
        outline::refine(&mut ink, plane, smooth, &depths, grain, dark_slope.is_none());
        Ok(Self { ink, depths, slope })
    }
}

/// The pixels that are a fifth of the way from the paper to the nearest ink, each with a slight bias by its depth.
fn candidates(smooth: &Plane, depths: &Depths, weak: &Plane) -> Plane {
    let floors = depths
        .peaks
        .zip(weak, |peak, weak| if peak > weak.saturating_add(weak / 2) { (peak / 5).max(3) } else { u8::MAX });
    let mut open = smooth.clone();
    open.update_by_cells([&depths.paper, &depths.peaks, &floors], |y, row, [paper, peaks, floors]| {
        for (((pixel, &paper), &peak), &floor) in row.iter_mut().zip(paper).zip(peaks).zip(floors) {
            let depth = paper.saturating_sub(*pixel);
            let bias = (i16::from(depth) - i16::from(peak / 2)) >> 3;
            *pixel = if depth > floor { (i16::from(NEUTRAL) + bias) as u8 } else { 0 };
        }
        (row[0], row[row.len() - 1]) = (0, 0);
        if y == 0 || y + 1 == smooth.height {
            row.fill(0);
        }
    });
    open
}

/// The slope of the paper's grain, and that of the page's main ink.
fn usual_slopes(slopes: &Plane) -> (f32, f32) {
    let mut counts = [0u64; 256];
    slopes.values.iter().for_each(|&slope| counts[usize::from(slope)] += 1);
    let grain = quantile(counts, 0.4).max(1);
    let weights: [u64; 256] =
        std::array::from_fn(|slope| counts[slope] * slope.saturating_sub(2 * grain).pow(2) as u64);
    (grain as f32, quantile(weights, 0.7).max(8) as f32)
}
