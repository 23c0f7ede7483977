//! Annotations as a list of pages. What is not set is left out.

#[cfg(feature = "import")]
pub(crate) mod read;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Not;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{PageNumber, edges};
use crate::document::Document;
use crate::format::annotation::{
    Annotations, Area, Border, Color, DisplayMode, Expression, HorizontalAlign, VerticalAlign, Zoom,
};

/// A value that JSON holds as the string that it displays.
struct Named<T>(T);

impl<T: Display> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map(Self).map_err(de::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PageJson<A> {
    page: Option<PageNumber>,
    #[serde(skip_serializing_if = "Option::is_none")]
    background: Option<Named<Color>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    zoom: Option<Named<Zoom>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mode: Option<Named<DisplayMode>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    horizontal_align: Option<Named<HorizontalAlign>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vertical_align: Option<Named<VerticalAlign>>,
    #[serde(default = "Vec::new")]
    areas: Vec<A>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    metadata: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    xmp: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unknown: Vec<Named<Expression>>,
}

impl PageJson<AreaJson> {
    pub(crate) fn of(document: &Document, index: usize, annotations: Annotations) -> Self {
        let area = |area: Area| AreaJson::of(document.resolve_link(&area.target, Some(index)), area);
        Self {
            page: Some(PageNumber::of(index)),
            background: annotations.background.map(Named),
            zoom: annotations.zoom.map(Named),
            mode: annotations.mode.map(Named),
            horizontal_align: annotations.horizontal_align.map(Named),
            vertical_align: annotations.vertical_align.map(Named),
            areas: annotations.areas.into_iter().map(area).collect(),
            metadata: annotations.metadata,
            xmp: annotations.xmp,
            unknown: annotations.unknown.into_iter().map(Named).collect(),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct AreaJson {
    shape: Option<String>,
    /// Of a polygon or a line it is only printed; the points have the say.
    #[serde(rename = "box")]
    bounds: Option<[i32; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    points: Option<Vec<[i32; 2]>>,
    target: Option<String>,
    page: Option<PageNumber>,
    #[serde(skip_serializing_if = "Option::is_none")]
    window: Option<String>,
    #[serde(default)]
    comment: String,
    #[serde(default = "no_border")]
    border: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    border_color: Option<Named<Color>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    border_thickness: Option<u8>,
    #[serde(default, skip_serializing_if = "Not::not")]
    border_always_visible: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    highlight: Option<Named<Color>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    opacity: Option<u8>,
    #[serde(default, skip_serializing_if = "Not::not")]
    arrow: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    line_width: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    line_color: Option<Named<Color>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    background_color: Option<Named<Color>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text_color: Option<Named<Color>>,
    #[serde(default, skip_serializing_if = "Not::not")]
    pushpin: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    unknown: Vec<Named<Expression>>,
}

fn no_border() -> Option<String> {
    Some(Border::None.name().to_owned())
}

impl AreaJson {
    fn of(page: Option<usize>, area: Area) -> Self {
        let (border_color, border_thickness) = area.border.map(Border::arguments).unwrap_or_default();
        Self {
            shape: Some(area.shape.name().to_owned()),
            bounds: Some(edges(area.shape.bounds())),
            points: area.shape.points().map(|points| points.iter().map(|point| [point.x, point.y]).collect()),
            target: Some(area.target),
            page: page.map(PageNumber::of),
            window: area.window,
            comment: area.comment,
            border: area.border.map(|border| border.name().to_owned()),
            border_color: border_color.map(Named),
            border_thickness,
            border_always_visible: area.border_always_visible,
            highlight: area.highlight.map(Named),
            opacity: area.opacity,
            arrow: area.arrow,
            line_width: area.line_width,
            line_color: area.line_color.map(Named),
            background_color: area.background_color.map(Named),
            text_color: area.text_color.map(Named),
            pushpin: area.pushpin,
            unknown: area.unknown.into_iter().map(Named).collect(),
        }
    }
}
