//! A palette from coloured rectangles, as in `FGbz=#red#0000FF:10,10,200,50`.

use djvukit::chunks::Chunk;
use djvukit::{Mask, Rect, Size};

use crate::failure::Result;

/// The sixteen of HTML 4.
const NAMED_COLORS: [(&str, u32); 16] = [
    ("aqua", 0x00FFFF),
    ("black", 0x000000),
    ("blue", 0x0000FF),
    ("fuchsia", 0xFF00FF),
    ("gray", 0x808080),
    ("green", 0x008000),
    ("lime", 0x00FF00),
    ("maroon", 0x800000),
    ("navy", 0x000080),
    ("olive", 0x808000),
    ("purple", 0x800080),
    ("red", 0xFF0000),
    ("silver", 0xC0C0C0),
    ("teal", 0x008080),
    ("white", 0xFFFFFF),
    ("yellow", 0xFFFF00),
];

/// Each shape gets the colour of the last zone that its box touches, or else black.
pub fn palette(zones: &str, mask: &Mask) -> Result<Chunk> {
    let read =
        |text| zone(text, mask.size()).ok_or_else(|| format!("\"#{text}\" is not #COLOR or #COLOR:X,Y,WIDTH,HEIGHT"));
    let zones = zones.split('#').skip(1).map(read).collect::<std::result::Result<Vec<_>, _>>()?;
    let color_at = |bounds: Rect| {
        let touches = |area: &Option<Rect>| area.is_none_or(|area| area.intersection(bounds).is_some());
        zones.iter().rfind(|(_, area)| touches(area)).map_or([0; 3], |&(color, _)| color)
    };
    Ok(Chunk::from_colors(mask.placements().map(|placement| color_at(placement.bounds)))?)
}

fn zone(text: &str, page: Size) -> Option<([u8; 3], Option<Rect>)> {
    let (name, numbers) = text.split_once(':').map_or((text, None), |(name, numbers)| (name, Some(numbers)));
    let named = NAMED_COLORS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, value)| value);
    let [_, color @ ..] =
        named.or_else(|| u32::from_str_radix(name, 16).ok().filter(|_| name.len() == 6))?.to_be_bytes();
    let Some(numbers) = numbers else { return Some((color, None)) };
    let numbers = numbers.split(',').map(|it| it.parse::<i32>().ok().filter(|it| it.unsigned_abs() < 1 << 24));
    let [x, y, width, height] = numbers.collect::<Option<Vec<_>>>()?.try_into().ok()?;
    let top = page.height as i32 - y - height;
    Some((color, Some(Rect::from_xywh(x, top, width.try_into().ok()?, height.try_into().ok()?))))
}
