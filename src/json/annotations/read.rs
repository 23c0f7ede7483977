//! From the shapes of JSON back to annotations.

use serde::Deserialize;

use super::{AreaJson, Named, PageJson};
use crate::format::annotation::{Annotations, Area, AreaShape, Border};
use crate::geometry::{Point, Rect};
use crate::json::PageNumber;

fn value<T>(named: Named<T>) -> T {
    named.0
}

impl PageJson<CheckedArea> {
    /// The index of the page, and what it has.
    pub(crate) fn into_parts(self) -> (Option<usize>, Annotations) {
        let annotations = Annotations {
            background: self.background.map(value),
            zoom: self.zoom.map(value),
            mode: self.mode.map(value),
            horizontal_align: self.horizontal_align.map(value),
            vertical_align: self.vertical_align.map(value),
            areas: self.areas.into_iter().map(|area| area.0).collect(),
            metadata: self.metadata,
            xmp: self.xmp,
            unknown: self.unknown.into_iter().map(value).collect(),
            ..Annotations::default()
        };
        (self.page.map(PageNumber::index), annotations)
    }
}

impl AreaJson {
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
pub(crate) struct CheckedArea(Area);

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
