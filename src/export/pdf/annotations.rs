//! Map areas as annotations: a link for where one leads, and a markup for what it shows.

use std::io::Write;

use pdf_writer::{Dict, Name, Obj, Ref, Str, TextStr};

use super::appearance::{Appearance, AppearancePen, Look, components};
use super::file::File;
use super::frame::PageFrame;
use super::links::LinkTarget;
use super::strings::limited;
use crate::error::Result;
use crate::format::annotation::{Area, AreaShape};
use crate::geometry::{Point, Rect};

/// The flag that has an annotation printed with its page, which PDF/A asks of all.
const PRINT: i32 = 4;

/// None, one or both. The link comes last, so that it gets the clicks.
pub(super) fn write(
    file: &mut File<impl Write>,
    area: &Area,
    target: &LinkTarget,
    frame: PageFrame,
    pdfa: bool,
) -> Result<Vec<Ref>> {
    let (page, mut look) = (Rect::from(frame.info.displayed_size()), Look::of(area));
    let link = area.shape.bounds().intersection(page).filter(|_| target.leads_somewhere());
    let link_border = look.pen.take_if(|_| link.is_some() && matches!(area.shape, AreaShape::Rect(_)));
    let has_own_comment =
        !area.comment.is_empty() && (area.target.is_empty() || matches!(area.shape, AreaShape::Text(_)));
    let mut annotations = Vec::new();
    if look.fill.is_some() || look.pen.is_some() || has_own_comment {
        let appearance = Appearance::new(area, look, frame, pdfa)?;
        if appearance.bounds.intersection(page).is_some() {
            let drawn = appearance.write(file, frame)?;
            annotations.push(file.add(|object| describe_markup(object, area, look, &appearance, drawn, frame))?);
        }
    }
    if let Some(bounds) = link {
        annotations.push(file.add(|object| {
            let mut link = start(object, "Link", bounds, area, frame);
            describe_pen(&mut link, link_border, bounds, frame);
            target.describe(&mut link);
        })?);
    }
    Ok(annotations)
}

fn start<'a>(object: Obj<'a>, kind: &str, bounds: Rect, area: &Area, frame: PageFrame) -> Dict<'a> {
    let mut annotation = object.dict();
    annotation.pair(Name(b"Type"), Name(b"Annot")).pair(Name(b"Subtype"), Name(kind.as_bytes()));
    annotation.pair(Name(b"Rect"), frame.rect(bounds)).pair(Name(b"F"), PRINT);
    annotation.pairs((!area.comment.is_empty()).then_some((Name(b"Contents"), TextStr(limited(&area.comment)))));
    annotation
}

/// Readers show `drawn`. The other entries let them draw it anew once it is edited.
fn describe_markup(object: Obj<'_>, area: &Area, look: Look, appearance: &Appearance, drawn: Ref, frame: PageFrame) {
    let kind = match area.shape {
        AreaShape::Rect(_) if look.fill.is_some() && look.pen.is_none() => "Highlight",
        AreaShape::Rect(_) => "Square",
        AreaShape::Oval(_) => "Circle",
        AreaShape::Polygon(_) => "Polygon",
        AreaShape::Line(..) => "Line",
        AreaShape::Text(_) if appearance.font_size.is_some() => "FreeText",
        AreaShape::Text(_) => "Text",
    };
    let mut markup = start(object, kind, appearance.bounds, area, frame);
    markup.insert(Name(b"AP")).dict().pair(Name(b"N"), drawn);
    let fills_with_color = matches!(kind, "Highlight" | "FreeText" | "Text");
    describe_pen(&mut markup, look.pen.filter(|_| !fills_with_color), appearance.bounds, frame);
    if let Some(fill) = look.fill {
        markup.insert(Name(if fills_with_color { b"C" } else { b"IC" })).array().items(components(fill.color));
        markup.pair(Name(b"CA"), fill.opacity);
    }
    let mut points = |key: &[u8], points: &[Point]| {
        markup.insert(Name(key)).array().items(points.iter().flat_map(|&point| frame.point(point)));
    };
    match &area.shape {
        &AreaShape::Rect(Rect { left, top, right, bottom }) if kind == "Highlight" => {
            points(
                b"QuadPoints",
                &[(left, top), (right, top), (left, bottom), (right, bottom)].map(|(x, y)| Point::new(x, y)),
            );
        }
        AreaShape::Polygon(corners) => points(b"Vertices", corners),
        &AreaShape::Line(from, to) => {
            points(b"L", &[from, to]);
            if area.arrow {
                markup.insert(Name(b"LE")).array().items([Name(b"None"), Name(b"OpenArrow")]);
            }
        }
        _ => {}
    }
    if let Some(size) = appearance.font_size {
        let [red, green, blue] = components(area.text_color.unwrap_or_default());
        let style = format!("/Helv {:.1} Tf {red} {green} {blue} rg", size * frame.scale());
        markup.pair(Name(b"DA"), Str(style.as_bytes()));
    }
}

fn describe_pen(annotation: &mut Dict<'_>, pen: Option<AppearancePen>, bounds: Rect, frame: PageFrame) {
    // pdf.js refuses a border that leaves no inside.
    let widest = 0.45 * bounds.width().min(bounds.height()) as f32;
    let width = pen.map_or(0.0, |pen| pen.pixels(frame).min(widest) * frame.scale());
    annotation.insert(Name(b"Border")).array().items([0.0, 0.0, width]);
    if let Some(pen) = pen {
        annotation.insert(Name(b"C")).array().items(components(pen.color));
    }
}
