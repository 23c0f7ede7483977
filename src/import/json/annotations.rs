//! Annotations as a list of pages. What is not set is left out.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Not;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{PageNumber, read_items};
use crate::document::Document;
use crate::error::Result;
use crate::format::annotation::{
    Annotations, Area, AreaShape, Border, Color, DisplayMode, Expression, HorizontalAlign, VerticalAlign, Zoom,
};
use crate::geometry::{Point, Rect};
use crate::import::input::Input;
use crate::import::pages::{Frame, ImportedAnnotations};

/// The annotations of pages, each with its index, as JSON that
/// [`import::annotations`](crate::import::annotations) reads back. Links get the `page` of `document`
/// that they lead to, counting from 1.
pub fn annotations_json(document: &Document, pages: &[(usize, Annotations)]) -> String {
    let pages: Vec<_> = pages.iter().map(|(index, it)| PageJson::of(document, *index, it.clone())).collect();
    serde_json::to_string_pretty(&pages).expect("every key is a string")
}

pub(in crate::import) fn read(input: &Input) -> Result<Vec<ImportedAnnotations>> {
    Ok(read_items::<PageJson<CheckedArea>>(input)?.into_iter().map(ImportedAnnotations::from).collect())
}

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

fn value<T>(named: Named<T>) -> T {
    named.0
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PageJson<A> {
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
    fn of(document: &Document, index: usize, annotations: Annotations) -> Self {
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

impl From<PageJson<CheckedArea>> for ImportedAnnotations {
    fn from(json: PageJson<CheckedArea>) -> Self {
        let annotations = Annotations {
            background: json.background.map(value),
            zoom: json.zoom.map(value),
            mode: json.mode.map(value),
            horizontal_align: json.horizontal_align.map(value),
            vertical_align: json.vertical_align.map(value),
            areas: json.areas.into_iter().map(|area| area.0).collect(),
            metadata: json.metadata,
            xmp: json.xmp,
            unknown: json.unknown.into_iter().map(value).collect(),
            ..Annotations::default()
        };
        Self { page: json.page.map(PageNumber::index), annotations, frame: Frame::Displayed }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct AreaJson {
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
        let Rect { left, top, right, bottom } = area.shape.bounds();
        let (border_color, border_thickness) = area.border.map(Border::arguments).unwrap_or_default();
        Self {
            shape: Some(area.shape.name().to_owned()),
            bounds: Some([left, top, right, bottom]),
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

    fn shape(&self) -> Option<AreaShape> {
        let name = self.shape.as_deref().unwrap_or("rect");
        if let Some(points) = &self.points {
            return AreaShape::through(name, points.iter().map(|&[x, y]| Point::new(x, y)).collect());
        }
        let [left, top, right, bottom] = self.bounds?;
        AreaShape::boxed(name, Rect::from_edges(left, top, right, bottom)).filter(|_| left <= right && top <= bottom)
    }
}

/// Checked while the JSON is read, so that an error has its line.
#[derive(Deserialize)]
#[serde(try_from = "AreaJson")]
struct CheckedArea(Area);

impl TryFrom<AreaJson> for CheckedArea {
    type Error = &'static str;

    fn try_from(json: AreaJson) -> Result<Self, Self::Error> {
        const SHAPES: &str = "an area is a rect, oval or text with a \"box\" of [left, top, right, bottom], \
            or a poly or line with \"points\"";
        const BORDERS: &str = "\"border\" is none, xor, border with a \"border_color\", or shadow_in, shadow_out, \
            shadow_ein or shadow_eout, which may have a \"border_thickness\"";
        let shape = json.shape().ok_or(SHAPES)?;
        let border = |name: String| Border::from_parts(&name, json.border_color.map(value), json.border_thickness);
        Ok(Self(Area {
            shape,
            target: PageNumber::target_or(json.target, json.page),
            window: json.window,
            comment: json.comment,
            border: json.border.map(|name| border(name).ok_or(BORDERS)).transpose()?,
            border_always_visible: json.border_always_visible,
            highlight: json.highlight.map(value),
            opacity: json.opacity,
            arrow: json.arrow,
            line_width: json.line_width,
            line_color: json.line_color.map(value),
            background_color: json.background_color.map(value),
            text_color: json.text_color.map(value),
            pushpin: json.pushpin,
            unknown: json.unknown.into_iter().map(value).collect(),
        }))
    }
}
