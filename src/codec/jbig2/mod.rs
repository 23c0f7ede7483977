//! JB2 masks as JBIG2 (ITU-T T.88) streams for PDF, without loss.
//!
//! The two formats are close relatives, so nothing is matched anew: a shape becomes a symbol, a
//! refined shape a refinement of the same reference, and the placements a text region.

mod dictionary;
mod glyph;
mod integers;
mod pixels;
mod region;
mod segments;
#[cfg(test)]
mod tests;

use dictionary::Symbols;
use segments::Segments;

use crate::codec::jb2::{Dictionary, Mask, Placement};
use crate::geometry::Rect;

/// Some readers refuse more symbols than this.
const MOST_SYMBOLS: usize = 65_535;

/// A shared dictionary as the stream that PDF calls `JBIG2Globals`.
#[derive(Debug)]
pub(crate) struct Globals {
    pub(crate) bytes: Vec<u8>,
    symbols: Symbols,
}

impl Globals {
    /// `None` if the dictionary has no ink, or too many shapes to leave room for a page's.
    pub(crate) fn new(dictionary: &Dictionary) -> Option<Self> {
        let shapes: Vec<_> = (0..).map_while(|index| dictionary.shape(index)).collect();
        let (mut symbols, mut segments) = (Symbols::default(), Segments::global());
        let inked: Vec<_> = (0..shapes.len()).filter(|&index| !shapes[index].ink_box().is_empty()).collect();
        if inked.is_empty() || inked.len() > MOST_SYMBOLS / 2 {
            return None;
        }
        symbols.define(&shapes, &inked, &mut segments);
        Some(Self { bytes: segments.into_bytes(), symbols })
    }
}

/// The part `area` of a page with some of its mask's `placements`. `globals` must come from the
/// mask's dictionary. `None` if it would take more symbols than all readers accept.
pub(crate) fn encode(mask: &Mask, placements: &[Placement], area: Rect, globals: Option<&Globals>) -> Option<Vec<u8>> {
    let shapes: Vec<_> = (0..).map_while(|index| mask.shape(index)).collect();
    let shows = |placement: &&Placement| ink_box(mask, placement).intersection(area).is_some();
    let placements: Vec<_> = placements.iter().filter(shows).copied().collect();

    let mut symbols = globals.map(|globals| globals.symbols.clone()).unwrap_or_default();
    let wanted = symbols.wanted(&shapes, &placements);
    if symbols.count() + wanted.len() > MOST_SYMBOLS {
        return None;
    }
    let mut segments = Segments::page(area.size(), symbols.segments());
    symbols.define(&shapes, &wanted, &mut segments);
    if !placements.is_empty() {
        region::write(&shapes, &symbols, &placements, area, &mut segments);
    }
    Some(segments.into_bytes())
}

/// Where a placement's ink lies on the page.
pub(crate) fn ink_box(mask: &Mask, placement: &Placement) -> Rect {
    glyph::ink_at(mask.shape_at(placement.shape), placement.position())
}
