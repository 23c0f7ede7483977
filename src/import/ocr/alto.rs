//! The elements of ALTO. Any unit will do, since boxes are scaled from the page's size in that unit.

use super::markup::Element;
use super::{Role, rounded_box};
use crate::format::text::ZoneKind;
use crate::geometry::Rect;
use crate::import::input::excerpt;

pub(super) fn role(element: &Element, in_pixels: bool) -> Result<Role, String> {
    let text = element.attribute("content").unwrap_or_default().to_owned();
    let kind = match &*element.name {
        "page" => return page(element, in_pixels),
        "hyp" => return Ok(Role::Suffix(if text.chars().count() == 1 { text } else { "-".to_owned() })),
        "composedblock" => ZoneKind::Region,
        "textblock" => ZoneKind::Paragraph,
        "textline" => ZoneKind::Line,
        "string" => ZoneKind::Word,
        _ => return Ok(Role::Transparent),
    };
    Ok(Role::Zone { kind, bounds: bounds(element)?, text })
}

fn page(element: &Element, in_pixels: bool) -> Result<Role, String> {
    let size = match (number(element, "width")?, number(element, "height")?) {
        (Some(width), Some(height)) => rounded_box([0.0, 0.0, width, height]).size(),
        _ if in_pixels => Default::default(),
        _ => return Err("the unit is not the pixel, so the Page needs a WIDTH and a HEIGHT".to_owned()),
    };
    Ok(Role::Page { size, number: element.attribute("physical_img_nr").and_then(|number| number.trim().parse().ok()) })
}

fn bounds(element: &Element) -> Result<Option<Rect>, String> {
    let [x, y, width, height] = ["hpos", "vpos", "width", "height"].map(|name| number(element, name));
    Ok(match (x?, y?, width?, height?) {
        (Some(x), Some(y), Some(width), Some(height)) => Some(rounded_box([x, y, x + width, y + height])),
        _ => None,
    })
}

fn number(element: &Element, name: &str) -> Result<Option<f64>, String> {
    let complaint = |value| format!("{} must be a number, and is {}", name.to_uppercase(), excerpt(value));
    element.attribute(name).map(|value| value.trim().parse().map_err(|_| complaint(value))).transpose()
}
