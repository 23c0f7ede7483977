//! The image maps and the view settings of DjVuXML.

use std::collections::BTreeMap;
use std::str::FromStr;

use crate::error::Result;
use crate::format::annotation::{Annotations, Area, AreaShape, Border, Color, Zoom};
use crate::geometry::{Point, Size};
use crate::import::input::excerpt;
use crate::import::ocr::markup::Element;
use crate::import::ocr::rounded_box;

/// The colours that HTML 4 names.
const COLORS: [(&str, &str); 16] = [
    ("black", "#000000"),
    ("silver", "#C0C0C0"),
    ("gray", "#808080"),
    ("white", "#FFFFFF"),
    ("maroon", "#800000"),
    ("red", "#FF0000"),
    ("purple", "#800080"),
    ("fuchsia", "#FF00FF"),
    ("green", "#008000"),
    ("lime", "#00FF00"),
    ("olive", "#808000"),
    ("yellow", "#FFFF00"),
    ("navy", "#000080"),
    ("blue", "#0000FF"),
    ("teal", "#008080"),
    ("aqua", "#00FFFF"),
];

/// `None` if the page has neither a map nor a setting.
pub(super) fn annotations(
    map: Option<&Element>,
    params: &BTreeMap<String, String>,
    size: Size,
) -> Result<Option<Annotations>> {
    fn setting<T: FromStr>(value: Option<&String>) -> Option<T> {
        value?.to_ascii_lowercase().parse().ok()
    }
    let areas = map.into_iter().flat_map(|map| map.named("area")).map(|element| area(element, size));
    let annotations = Annotations {
        background: params.get("background").and_then(|name| color(name)),
        zoom: setting(params.get("zoom")).or_else(|| setting(params.get("zoom")).map(Zoom::Percent)),
        mode: setting(params.get("mode")),
        horizontal_align: setting(params.get("halign")),
        vertical_align: setting(params.get("valign")),
        areas: areas.collect::<Result<_>>()?,
        ..Annotations::default()
    };
    Ok((map.is_some() || !annotations.is_empty()).then_some(annotations))
}

fn color(name: &str) -> Option<Color> {
    let name = name.trim();
    COLORS.iter().find(|(known, _)| name.eq_ignore_ascii_case(known)).map_or(name, |(_, value)| value).parse().ok()
}

fn area(element: &Element, size: Size) -> Result<Area> {
    let color_in = |name| {
        let parse = |value| color(value).ok_or_else(|| element.error(format!("{} is no colour", excerpt(value))));
        element.attribute(name).map(parse).transpose()
    };
    let thickness = element.number("border")?.map(|thickness| thickness as u8);
    let border = match &*element.attribute("bordertype").unwrap_or("none").to_ascii_lowercase() {
        "none" => Border::None,
        "xor" => Border::Xor,
        "solid" => Border::Solid(color_in("bordercolor")?.unwrap_or(Color::new(0, 0, 255))),
        "shadowin" => Border::ShadowIn(thickness),
        "shadowout" => Border::ShadowOut(thickness),
        "etchedin" => Border::EtchedIn(thickness),
        "etchedout" => Border::EtchedOut(thickness),
        other => return Err(element.error(format!("{} is no bordertype", excerpt(other)))),
    };
    Ok(Area {
        window: element.attribute("target").filter(|window| !matches!(*window, "" | "_self")).map(String::from),
        comment: element.attribute("alt").unwrap_or_default().to_owned(),
        border: Some(border),
        border_always_visible: element.attribute("visible").is_some(),
        highlight: color_in("highlight")?,
        ..Area::new(shape(element, size)?, element.attribute("href").unwrap_or_default())
    })
}

fn shape(element: &Element, size: Size) -> Result<AreaShape> {
    let name = element.attribute("shape").unwrap_or("rect").to_ascii_lowercase();
    let shape = match (&*name, &element.numbers("coords")?[..]) {
        ("default", _) => Some(AreaShape::Rect(size.into())),
        ("circle", &[x, y, radius]) => {
            Some(AreaShape::Oval(rounded_box([x - radius, y - radius, x + radius, y + radius])))
        }
        ("circle" | "oval", &[x0, y0, x1, y1]) => Some(AreaShape::Oval(rounded_box([x0, y0, x1, y1]))),
        ("rect" | "text", &[x0, y0, x1, y1]) => AreaShape::boxed(&name, rounded_box([x0, y0, x1, y1])),
        (_, numbers) => {
            let point = |&[x, y]: &[f64; 2]| Point::new(x.round() as i32, y.round() as i32);
            AreaShape::through(&name, numbers.as_chunks().0.iter().map(point).collect())
        }
    };
    shape.ok_or_else(|| element.error("an AREA is a rect or an oval with four coords, a circle with three, or a poly"))
}
