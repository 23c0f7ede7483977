//! Masks whose shapes each have a colour.

use super::color_map::ColorMap;
use super::drawing::{PaintedArea, Pigment, Rgb};
use super::image::{Coded, ImageRole};
use super::inks::{self, Ink};
use super::masks::MaskCoder;
use crate::codec::jb2::Mask;
use crate::error::Result;
use crate::format::info::Info;

/// The mean squared error over the three channels at which merged colours begin to look wrong.
const NOTICEABLE_ERROR: f64 = 3.0 * 12.0 * 12.0;

/// A mask for each ink, unless a map of the colours is much nearer the truth. `colors` holds one for each placement.
pub(super) fn paint(mask: &Mask, colors: &[Rgb], info: Info, masks: &MaskCoder) -> Result<Vec<PaintedArea>> {
    let (mut inks, error) = inks::choose(mask, colors);
    if error > NOTICEABLE_ERROR {
        let map = ColorMap::new(mask, colors, info)?;
        if 2.0 * map.error < error {
            let (area, paint) = (map.area, Pigment::Image(Coded::exact(&map.image, ImageRole::Foreground)?));
            return Ok(vec![PaintedArea { area, paint, mask: Some(masks.code(mask, mask.placements(), area)) }]);
        }
    }
    if let [only] = &mut inks[..] {
        only.area = info.size.into();
    }
    // Where colours overlap, DjVu adds them up. Painting the brightest last comes nearest.
    inks.sort_by_key(|ink| ink.color().map(u32::from).iter().sum::<u32>());
    let parts: Vec<_> = inks.iter().map(|ink| (&ink.placements[..], ink.area)).collect();
    let drawing = |(ink, mask): (&Ink, Coded)| PaintedArea {
        area: ink.area,
        paint: Pigment::Color(ink.color()),
        mask: Some(mask),
    };
    Ok(inks.iter().zip(masks.code_parts(mask, &parts)).map(drawing).collect())
}
