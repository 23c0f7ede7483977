//! How a glyph is best laid over the one that it is refined from.
//!
//! The format centres one on the other. Blank margins around the new one move its centre, and so
//! buy any other alignment.

use std::borrow::Cow;
use std::cmp::min_by_key;

use super::block::Block;
use super::costs::Costs;
use super::glyph::Glyph;
use super::search::Near;
use crate::codec::jb2::template::{Reference, centered_origin};
use crate::geometry::{Point, Rect, Size};

/// What margins must save to be worth their irregular size and position, in pixels and in bits.
const MARGIN_PIXELS: u32 = 2;
const MARGIN_BITS: f32 = 1.5;
/// The furthest that a glyph is moved from the centred position.
const LARGEST_SHIFT: i32 = 2;

/// The blank columns to the left and rows below that a glyph may be given. DjVuLibre drops a shape
/// that overhangs the page there.
#[derive(Clone, Copy, Debug)]
pub(super) struct Room {
    pub(super) left: i32,
    pub(super) below: i32,
}

/// One way to code a glyph from another.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fit {
    /// The number of the other glyph.
    pub(super) base: u32,
    /// Its pixel under the top left one of the glyph.
    pub(super) origin: Point,
    /// Whether they are the same, so that no pixels need coding.
    pub(super) exact: bool,
    /// Without the bits that say which glyph is the base.
    pub(super) bits: f32,
}

/// The box to code, in the glyph's own coordinates, so that it comes to lie on `origin` of `base`.
pub(super) fn frame(size: Size, base: Size, origin: Point) -> Rect {
    let centered = centered_origin(base.into(), size);
    // A margin of one moves the centre only on the side to which it was rounded.
    let margins = |shift: i32, rounded_down: bool| {
        ((2 * shift - i32::from(!rounded_down)).max(0), (-2 * shift - i32::from(rounded_down)).max(0))
    };
    let (left, right) = margins(origin.x - centered.x, size.width.is_multiple_of(2));
    let (top, bottom) = margins(origin.y - centered.y, size.height % 2 == 1);
    Rect::from_edges(-left, -top, size.width as i32 + right, size.height as i32 + bottom)
}

/// The bitmap to code with its reference.
pub(super) fn framed<'a>(block: &'a Block, base: &'a Block, origin: Point) -> (Cow<'a, Block>, Reference<'a>) {
    let frame = frame(block.size, base.size, origin);
    let reference = Reference { bits: base.bits(), origin: Point::new(origin.x + frame.left, origin.y + frame.top) };
    debug_assert_eq!(reference.origin, centered_origin(base.size.into(), frame.size()));
    (
        if frame.size() == block.size { Cow::Borrowed(block) } else { Cow::Owned(Block::cut(block.bits(), frame)) },
        reference,
    )
}

impl Room {
    pub(super) const NONE: Self = Self { left: 0, below: 0 };

    fn allows(self, glyph: &Glyph, base: &Glyph, origin: Point) -> bool {
        let size = glyph.block.size;
        let frame = frame(size, base.block.size, origin);
        let added = (frame.width() - size.width).max(frame.height() - size.height);
        added <= 2 * LARGEST_SHIFT as u32 && -frame.left <= self.left && frame.bottom - size.height as i32 <= self.below
    }
}

/// The alignment near the centres of mass, or else the centred one, in which fewest pixels differ.
pub(super) fn align(glyph: &Glyph, base: &Glyph, near: Near, room: Room) -> Near {
    let [x, y] = glyph.balance_on(base).map(|offset| offset.floor() as i32);
    let centered = centered_origin(base.block.size.into(), glyph.block.size);
    let shifted = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, down)| Point::new(x + right, y + down));
    let at = |origin| Near {
        origin,
        distance: if origin == near.origin { near.distance } else { glyph.distance(base, origin) },
        ..near
    };
    let others = shifted.into_iter().filter(|&origin| origin != centered && room.allows(glyph, base, origin));
    let toll = |near: &Near| if near.origin == centered || near.distance == 0 { 0 } else { MARGIN_PIXELS };
    others.map(at).fold(at(centered), |best, other| min_by_key(best, other, |near| near.distance + toll(near)))
}

/// Aligns the glyph and finds what it would cost.
pub(super) fn fit(glyph: &Glyph, base: &Glyph, near: Near, room: Room, costs: &Costs) -> Fit {
    let Near { number, origin, distance } = align(glyph, base, near, room);
    if distance == 0 {
        return Fit { base: number, origin, exact: true, bits: 0.0 };
    }
    let (block, reference) = framed(&glyph.block, &base.block, origin);
    let toll = if block.size == glyph.block.size { 0.0 } else { MARGIN_BITS };
    Fit { base: number, origin, exact: false, bits: toll + costs.refined(block.bits(), reference) }
}
