//! The elements of hOCR.

use super::markup::Element;
use super::{Role, rounded_box};
use crate::format::text::ZoneKind;
use crate::geometry::{Rect, Size};
use crate::import::input::excerpt;

pub(super) fn role(element: &Element) -> Result<Role, String> {
    // Tesseract lists the readings that it rejected under these ids; the standard puts them in <del>.
    let id = element.attribute("id").unwrap_or_default();
    let is_alternative = ["lstm_choices_", "timestep", "symbol_"].iter().any(|start| id.starts_with(start));
    if is_alternative || matches!(&*element.name, "del" | "script" | "style") {
        return Ok(Role::Ignored);
    }
    let Some(kind) = element.attribute("class").unwrap_or_default().split_whitespace().find_map(kind_of) else {
        return Ok(Role::Transparent);
    };
    let bounds = property(element, "bbox").map(parse_box).transpose()?;
    if kind == ZoneKind::Page {
        let size = bounds.map_or_else(Size::default, |page| Rect { left: 0, top: 0, ..page }.size());
        return Ok(Role::Page { size, number: property(element, "ppageno").and_then(|number| number.parse().ok()) });
    }
    Ok(Role::Zone { kind, bounds, text: String::new() })
}

fn kind_of(class: &str) -> Option<ZoneKind> {
    Some(match class {
        "ocr_page" => ZoneKind::Page,
        "ocr_column" => ZoneKind::Column,
        "ocr_carea" | "ocrx_block" => ZoneKind::Region,
        "ocr_par" => ZoneKind::Paragraph,
        "ocr_line" | "ocrx_line" | "ocr_header" | "ocr_footer" | "ocr_caption" | "ocr_textfloat" => ZoneKind::Line,
        "ocrx_word" | "ocr_word" => ZoneKind::Word,
        _ => return None,
    })
}

/// The value of one of the `name value; name value` pairs in the title.
fn property<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    let pairs = element.attribute("title")?.split(';');
    pairs
        .filter_map(|pair| pair.trim().split_once(char::is_whitespace))
        .find(|pair| pair.0 == name)
        .map(|pair| pair.1.trim())
}

fn parse_box(value: &str) -> Result<Rect, String> {
    let numbers: Option<Vec<f64>> = value.split_whitespace().map(|number| number.parse().ok()).collect();
    let corners = numbers.and_then(|numbers| numbers.try_into().ok());
    corners.map(rounded_box).ok_or_else(|| format!("a bbox needs four numbers, and has {}", excerpt(value)))
}
