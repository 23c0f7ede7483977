//! The library's values in the shapes of `lib/types.ts`.

use djvukit::{
    Area, AreaShape, Bookmark, Border, Color, Document, Error, ErrorKind, Hit, MissingRange, Page, PageText, Point,
    Rect, Report, Size, Warning, Zone,
};

use crate::{Json, ToJson, object};

macro_rules! objects {
    ($($name:ident: $kind:ty => $fields:tt)*) => {$(
        impl ToJson for $kind {
            fn write(&self, out: &mut String) {
                let $name = self;
                (object! $fields).write(out);
            }
        }
    )*};
}

objects! {
    size: Size => { "width": size.width, "height": size.height }
    point: Point => { "x": point.x, "y": point.y }
    rect: Rect => { "left": rect.left, "top": rect.top, "right": rect.right, "bottom": rect.bottom }
    range: MissingRange => { "file": range.file, "start": range.bytes.start, "end": range.bytes.end }
    warning: Warning => { "message": warning.message(), "page": warning.page(), "chunk": warning.chunk() }
    error: Error => {
        "kind": kind_name(error.kind()),
        "message": error.to_string(),
        "page": error.page(),
        "chunk": error.chunk(),
        "missing": error.missing(),
    }
    report: Report => {
        "isComplete": report.is_complete(),
        "warnings": report.warnings(),
        "missing": report.missing(),
    }
    document: Document => {
        "kind": document.kind().name(),
        "pageCount": document.page_count(),
        "warnings": document.warnings(),
    }
    page: Page => {
        "index": page.index(),
        "size": page.size(),
        "dpi": page.dpi(),
        "rotation": page.rotation().degrees(),
    }
    word: Zone<'_> => { "text": word.text(), "bounds": word.bounds() }
    text: PageText => {
        "plain": text.plain(),
        "words": text.words().collect::<Vec<_>>(),
        "warnings": text.warnings(),
    }
    hit: Hit => {
        "page": hit.page(),
        "context": hit.context(),
        "range": object! { "start": utf16_offset(hit, hit.range().start), "end": utf16_offset(hit, hit.range().end) },
        "boxes": hit.boxes(),
    }
    shape: AreaShape => { "name": shape.name(), "bounds": shape.bounds(), "points": points(shape) }
    border: Border => { "name": border.name(), "color": border_color(*border) }
}

impl ToJson for Color {
    fn write(&self, out: &mut String) {
        self.to_string().write(out);
    }
}

/// `NeedsData` and `Cancelled` never reach a caller.
fn kind_name(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::NeedsData => "NeedsData",
        ErrorKind::Cancelled => "Cancelled",
        ErrorKind::LimitExceeded => "LimitExceeded",
        ErrorKind::Damaged => "Damaged",
        ErrorKind::Unsupported => "Unsupported",
        ErrorKind::InvalidInput => "InvalidInput",
        _ => "Io",
    }
}

fn utf16_offset(hit: &Hit, offset: usize) -> usize {
    hit.context()[..offset].encode_utf16().count()
}

fn points(shape: &AreaShape) -> Vec<Point> {
    match shape {
        AreaShape::Polygon(points) => points.clone(),
        AreaShape::Line(from, to) => vec![*from, *to],
        _ => Vec::new(),
    }
}

fn border_color(border: Border) -> Option<Color> {
    if let Border::Solid(color) = border { Some(color) } else { None }
}

pub fn area(area: &Area, page: &Page) -> Json {
    object! {
        "shape": area.shape,
        "target": area.target,
        "page": page.document().resolve_link(&area.target, Some(page.index())),
        "comment": area.comment,
        "border": area.border,
        "borderAlwaysVisible": area.border_always_visible,
        "highlight": area.highlight,
        "opacity": area.opacity,
        "arrow": area.arrow,
        "lineWidth": area.line_width,
        "lineColor": area.line_color,
        "backgroundColor": area.background_color,
        "textColor": area.text_color,
        "pushpin": area.pushpin,
    }
}

pub fn bookmarks(level: &[Bookmark], document: &Document) -> Vec<Json> {
    let bookmark = |bookmark: &Bookmark| {
        object! {
            "title": bookmark.title,
            "target": bookmark.target,
            "page": document.resolve_link(&bookmark.target, None),
            "children": bookmarks(&bookmark.children, document),
        }
    };
    level.iter().map(bookmark).collect()
}
