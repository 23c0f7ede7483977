//! JB2 masks as JBIG2 (ITU-T T.88) streams for PDF, without loss.
//!
//! The two formats are close relatives, so nothing is matched anew: a shape becomes a symbol, a
//! refined shape a refinement of the same reference, and the placements a text region.

mod dictionary;
mod globals;
mod glyph;
mod integers;
mod pixels;
mod region;
mod segments;
#[cfg(test)]
mod tests;

pub(crate) use globals::{Family, Globals};
use segments::Segments;

use crate::codec::jb2::{Mask, Placement};
use crate::geometry::Rect;

/// Some readers refuse more symbols than this.
const MOST_SYMBOLS: usize = 65_535;

/// The part `area` of a page with some of its mask's `placements`. `globals` must come from the
/// mask or its dictionary. `None` if it would take more symbols than all readers accept.
pub(crate) fn encode(mask: &Mask, placements: &[Placement], area: Rect, globals: Option<&Globals>) -> Option<Vec<u8>> {
    let glyphs = glyph::glyphs(|index| mask.shape(index));
    let shows = |placement: &&Placement| ink_box(mask, placement).intersection(area).is_some();
    let placements: Vec<_> = placements.iter().filter(shows).copied().collect();

    let mut symbols = globals.map(|globals| globals.symbols.clone()).unwrap_or_default();
    let wanted = symbols.wanted(&glyphs, &placements);
    if symbols.count() + wanted.len() > MOST_SYMBOLS {
        return None;
    }
    let mut segments = Segments::page(area.size(), symbols.segments());
    symbols.define(&glyphs, &wanted, &mut segments);
    if !placements.is_empty() {
        region::write(&glyphs, &symbols, &placements, area, &mut segments);
    }
    Some(segments.into_bytes())
}

/// Where a placement's ink lies on the page.
pub(crate) fn ink_box(mask: &Mask, placement: &Placement) -> Rect {
    mask.shape_at(placement.shape).ink_box().translated(placement.left, placement.top)
}
