//! DjVuXML: the Internet Archive's `_djvu.xml`, and what `djvutoxml` writes.

mod map;

use std::collections::{BTreeMap, HashMap};

use super::block::Block;
use super::markup::{self, Element, Syntax};
use super::tokens::without_cdata;
use super::{rounded_box, size_of};
use crate::error::{Error, Result};
use crate::format::annotation::Annotations;
use crate::format::text::ZoneKind;
use crate::geometry::{Rect, Size};
use crate::import::input::Input;
use crate::import::pages::{Frame, ImportedAnnotations, ImportedText, check_sharing};

/// One `OBJECT` of a file read by [`xml_objects`]: what it says about one page.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct XmlObject {
    /// The URL or the path of the document, as written.
    pub data: String,
    /// Its `PARAM`s, such as `page`, `dpi` and `gamma`, with their names in lower case.
    pub params: BTreeMap<String, String>,
    /// Its `HIDDENTEXT`.
    pub text: Option<ImportedText>,
    /// The areas of its `MAP`, and the view settings among its `PARAM`s.
    pub annotations: Option<ImportedAnnotations>,
}

/// Which row is 0.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rows {
    /// As DjVuLibre has them: one too high, and with the text of a turned page as it is stored.
    DjVuLibre,
    /// Those of the picture, unless the file has the `HEAD` that `djvutoxml` writes.
    ByWriter,
}

/// Reads all that a DjVuXML file says about each page, as `djvuxmlparser` takes it: with every box one row lower than
/// in the picture, whoever wrote the file.
pub fn xml_objects(bytes: &[u8]) -> Result<Vec<XmlObject>> {
    objects(&Input::decode(bytes)?, Rows::DjVuLibre)
}

fn objects(input: &Input, rows: Rows) -> Result<Vec<XmlObject>> {
    read(&without_cdata(input.text()), rows)
}

pub(super) fn text(markup: &str) -> Result<Vec<ImportedText>> {
    let objects = read(markup, Rows::ByWriter)?;
    if objects.iter().all(|object| object.text.is_none()) {
        return Ok(Vec::new());
    }
    // A page without text keeps its place, so that the later ones find theirs.
    let blank = |object: &XmlObject| {
        let nothing = Block::new(ZoneKind::Page, None).into_page(Size::default());
        ImportedText { id: object.params.get("page").cloned(), ..ImportedText::new(None, nothing, Frame::Displayed) }
    };
    Ok(objects.into_iter().map(|mut object| object.text.take().unwrap_or_else(|| blank(&object))).collect())
}

pub(in crate::import) fn annotations(input: &Input) -> Result<Vec<ImportedAnnotations>> {
    let objects = objects(input, Rows::ByWriter)?;
    if objects.iter().all(|object| object.annotations.is_none()) {
        return Err(Error::invalid_input("the markup has no OBJECT of DjVuXML with a MAP"));
    }
    let blank = |object: &XmlObject| ImportedAnnotations {
        id: object.params.get("page").cloned(),
        ..ImportedAnnotations::new(None, Annotations::default(), Frame::Displayed)
    };
    Ok(objects.into_iter().map(|mut object| object.annotations.take().unwrap_or_else(|| blank(&object))).collect())
}

fn read(markup: &str, mut rows: Rows) -> Result<Vec<XmlObject>> {
    let (mut objects, mut maps) = (Vec::new(), HashMap::new());
    let is_wanted = |element: &Element| matches!(&*element.name, "head" | "object" | "map");
    // `djvutoxml` leaves the & of a URL as it is, which only HTML allows.
    markup::read(markup, Syntax::Html, is_wanted, |mut element| {
        match &*element.name {
            "head" if element.text().contains(":/") => rows = Rows::DjVuLibre,
            "object" => {
                let object = object(&element, rows)?;
                element.content.retain(|content| matches!(content, markup::Content::Element(it) if it.name == "map"));
                objects.push((object, element));
            }
            "map" => drop(maps.insert(element.attribute("name").unwrap_or_default().to_owned(), element)),
            _ => {}
        }
        Ok(())
    })?;
    let mut areas = 0;
    let with_map = |(mut object, element): (XmlObject, Element)| {
        let named = element.attribute("usemap").and_then(|name| maps.get(name.trim_start_matches('#')));
        let size = size_of(&element, "width", "height")?;
        let annotations = map::annotations(named.or(element.children().next()), &object.params, size)?;
        areas += annotations.as_ref().map_or(0, |it| it.areas.len());
        check_sharing(areas, markup)?;
        object.annotations = annotations.map(|annotations| ImportedAnnotations {
            id: object.params.get("page").cloned(),
            ..ImportedAnnotations::new(None, annotations, frame(rows, size))
        });
        Ok(object)
    };
    objects.into_iter().map(with_map).collect()
}

fn frame(rows: Rows, size: Size) -> Frame {
    if rows == Rows::DjVuLibre { Frame::DjVuLibreXml { size } } else { Frame::Displayed }
}

fn object(element: &Element, rows: Rows) -> Result<XmlObject> {
    let param = |it: &Element| Some((it.attribute("name")?.to_ascii_lowercase(), it.attribute("value")?.to_owned()));
    let params: BTreeMap<_, _> = element.named("param").filter_map(param).collect();
    let size = size_of(element, "width", "height")?;
    let root = element.named("hiddentext").next().map(|hidden| block(hidden, ZoneKind::Page)).transpose()?;
    let text = root.map(|root| ImportedText {
        id: params.get("page").cloned(),
        ..ImportedText::new(None, root.into_page(size), frame(rows, size))
    });
    Ok(XmlObject { data: element.attribute("data").unwrap_or_default().to_owned(), params, text, annotations: None })
}

fn block(element: &Element, kind: ZoneKind) -> Result<Block> {
    let mut zone = Block::new(kind, bounds(element)?);
    for content in &element.content {
        match content {
            markup::Content::Element(child) => zone.children.push(block(child, kind_of(child, kind))?),
            markup::Content::Text(text) if element.children().next().is_some() && !text.trim().is_empty() => {
                zone.children.push(Block::new(kind.max(ZoneKind::Word), None).with_text(text));
            }
            markup::Content::Text(_) => {}
        }
    }
    Ok(zone.with_text(&element.text()))
}

fn kind_of(element: &Element, parent: ZoneKind) -> ZoneKind {
    match &*element.name {
        "pagecolumn" => ZoneKind::Column,
        "region" => ZoneKind::Region,
        "paragraph" => ZoneKind::Paragraph,
        "line" => ZoneKind::Line,
        "character" | "char" => ZoneKind::Character,
        _ if parent >= ZoneKind::Word => ZoneKind::Character,
        _ => ZoneKind::Word,
    }
}

/// Left, bottom, right and top. A fifth number is the baseline.
fn bounds(element: &Element) -> Result<Option<Rect>> {
    let numbers = element.numbers("coords")?;
    match numbers.first_chunk() {
        None if !numbers.is_empty() => Err(element.error("coords needs four numbers")),
        corners => Ok(corners.copied().map(rounded_box)),
    }
}
