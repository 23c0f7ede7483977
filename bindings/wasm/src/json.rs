//! The library's values in the shapes of `lib/types.ts`.

use djvukit::{
    Area, AreaShape, Bookmark, Border, Color, Document, Error, Hit, MissingRange, Page, PageText, Point, Rect, Report,
    Size, Warning, Zone,
};
use serde_json::Value;

pub trait ToJson {
    fn to_json(&self) -> Value;

    fn stringify(&self) -> String {
        self.to_json().to_string()
    }
}

impl<T: ToJson> ToJson for [T] {
    fn to_json(&self) -> Value {
        self.iter().map(T::to_json).collect()
    }
}

impl<T: ToJson> ToJson for Option<T> {
    fn to_json(&self) -> Value {
        self.as_ref().map_or(Value::Null, T::to_json)
    }
}

/// `json!` copies the values that it is given, which a deep or a long one cannot afford.
macro_rules! object {
    ($($key:literal: $value:expr),* $(,)?) => {
        serde_json::Value::from_iter([$(($key, serde_json::Value::from($value))),*])
    };
}
pub(crate) use object;

macro_rules! objects {
    ($($name:ident: $kind:ty => $fields:tt)*) => {$(
        impl ToJson for $kind {
            fn to_json(&self) -> Value {
                let $name = self;
                object! $fields
            }
        }
    )*};
}

objects! {
    size: Size => { "width": size.width, "height": size.height }
    point: Point => { "x": point.x, "y": point.y }
    rect: Rect => { "left": rect.left, "top": rect.top, "right": rect.right, "bottom": rect.bottom }
    range: MissingRange => { "file": range.file.as_deref(), "start": range.bytes.start, "end": range.bytes.end }
    warning: Warning => { "message": warning.message(), "page": warning.page(), "chunk": warning.chunk() }
    error: Error => {
        "kind": format!("{:?}", error.kind()),
        "message": error.to_string(),
        "page": error.page(),
        "chunk": error.chunk(),
        "missing": error.missing().to_json(),
    }
    report: Report => {
        "isComplete": report.is_complete(),
        "warnings": report.warnings().to_json(),
        "missing": report.missing().to_json(),
    }
    document: Document => {
        "kind": format!("{:?}", document.kind()),
        "pageCount": document.page_count(),
        "warnings": document.warnings().to_json(),
    }
    page: Page => {
        "index": page.index(),
        "size": page.size().to_json(),
        "dpi": page.dpi(),
        "rotation": page.rotation().degrees(),
    }
    word: Zone<'_> => { "text": word.text(), "bounds": word.bounds().to_json() }
    text: PageText => {
        "plain": text.plain(),
        "words": text.words().map(|word| word.to_json()).collect::<Value>(),
        "warnings": text.warnings().to_json(),
    }
    hit: Hit => {
        "page": hit.page(),
        "context": hit.context(),
        "range": object! { "start": utf16_offset(hit, hit.range().start), "end": utf16_offset(hit, hit.range().end) },
        "boxes": hit.boxes().to_json(),
    }
    shape: AreaShape => { "name": shape.name(), "bounds": shape.bounds().to_json(), "points": points(shape) }
    border: Border => { "name": border.name(), "color": border_color(*border).to_json() }
}

impl ToJson for Color {
    fn to_json(&self) -> Value {
        self.to_string().into()
    }
}

fn utf16_offset(hit: &Hit, offset: usize) -> usize {
    hit.context()[..offset].encode_utf16().count()
}

fn points(shape: &AreaShape) -> Value {
    match shape {
        AreaShape::Polygon(points) => points.to_json(),
        AreaShape::Line(from, to) => [*from, *to].to_json(),
        _ => Value::Array(Vec::new()),
    }
}

fn border_color(border: Border) -> Option<Color> {
    if let Border::Solid(color) = border { Some(color) } else { None }
}

pub fn area(area: &Area, page: &Page) -> Value {
    object! {
        "shape": area.shape.to_json(),
        "target": &*area.target,
        "page": page.document().resolve_link(&area.target, Some(page.index())),
        "comment": &*area.comment,
        "border": area.border.to_json(),
        "borderAlwaysVisible": area.border_always_visible,
        "highlight": area.highlight.to_json(),
        "opacity": area.opacity,
        "arrow": area.arrow,
        "lineWidth": area.line_width,
        "lineColor": area.line_color.to_json(),
        "backgroundColor": area.background_color.to_json(),
        "textColor": area.text_color.to_json(),
        "pushpin": area.pushpin,
    }
}

pub fn bookmarks(level: &[Bookmark], document: &Document) -> Value {
    let bookmark = |bookmark: &Bookmark| {
        object! {
            "title": &*bookmark.title,
            "target": &*bookmark.target,
            "page": document.resolve_link(&bookmark.target, None),
            "children": bookmarks(&bookmark.children, document),
        }
    };
    level.iter().map(bookmark).collect()
}
