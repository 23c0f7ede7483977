//! Coding masks.

use super::dictionaries::Dictionaries;
use super::image::{Coded, Coding, SharedSymbols};
use crate::codec::group4::Group4;
use crate::codec::jb2::{Mask, Placement};
use crate::codec::jbig2::{self, Globals};
use crate::geometry::{Point, Rect};
use crate::raster::Bitmap;

pub(super) enum MaskCoder {
    Jbig2(Dictionaries),
    Group4,
}

impl MaskCoder {
    /// The part `area` of the page, with some of the mask's placements.
    pub(super) fn code(&self, mask: &Mask, placements: &[Placement], area: Rect) -> Coded {
        self.code_parts(mask, &[(placements, area)]).remove(0)
    }

    /// Several such parts. Unless the page has a dictionary, the shapes that they have in common become one.
    pub(super) fn code_parts(&self, mask: &Mask, parts: &[(&[Placement], Rect)]) -> Vec<Coded> {
        let Self::Jbig2(dictionaries) = self else {
            return parts.iter().map(|&(placements, area)| group4(mask, placements, area)).collect();
        };
        let shared = match mask.dictionary() {
            Some(dictionary) => dictionaries.get(dictionary),
            None if parts.len() > 1 => {
                Globals::in_common(mask, parts.iter().map(|part| part.0)).map(SharedSymbols::new)
            }
            None => None,
        };
        let code = |&(placements, area): &(&[Placement], Rect)| match jbig2::encode(
            mask,
            placements,
            area,
            shared.as_ref().map(|shared| &*shared.globals),
        ) {
            Some(data) => Coded::mask(area.size(), Coding::Jbig2(shared.clone()), data),
            None => group4(mask, placements, area),
        };
        parts.iter().map(code).collect()
    }
}

fn group4(mask: &Mask, placements: &[Placement], area: Rect) -> Coded {
    let (mut bitmap, mut encoder) = (Bitmap::new(area.size()), Group4::new(area.width()));
    for &Placement { shape, left, top } in placements {
        mask.shape_at(shape).bits().draw(&mut bitmap, Point::new(left - area.left, top - area.top));
    }
    bitmap.as_image().rows().for_each(|row| encoder.push(row));
    Coded::mask(area.size(), Coding::Group4, encoder.finish())
}
