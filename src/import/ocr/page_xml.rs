//! PAGE XML, as Transkribus, eScriptorium and OCR-D write it.

use std::collections::HashMap;

use super::block::{Block, in_lines};
use super::markup::{self, Element, Syntax};
use super::{box_around, size_of};
use crate::error::Result;
use crate::format::text::ZoneKind;
use crate::geometry::Rect;
use crate::import::pages::{Frame, ImportedText};

/// The place of each region's id in the order of reading.
type Order<'a> = HashMap<&'a str, usize>;

pub(super) fn read(markup: &str) -> Result<Vec<ImportedText>> {
    let mut pages = Vec::new();
    let take = |page: Element| {
        let mut order = Order::new();
        page.named("readingorder").for_each(|groups| list_regions(groups, &mut order));
        let text = block(&page, ZoneKind::Page, &order)?.into_page(size_of(&page, "imagewidth", "imageheight")?);
        pages.push(ImportedText::new(None, text, Frame::Displayed));
        Ok(())
    };
    markup::read(markup, Syntax::Xml, |element| element.name == "page", take)?;
    Ok(pages)
}

fn list_regions<'a>(group: &'a Element, order: &mut Order<'a>) {
    if let Some(id) = group.attribute("regionref") {
        let place = order.len();
        order.entry(id).or_insert(place);
    }
    let mut members: Vec<_> = group.children().collect();
    members.sort_by_key(|member| index(member));
    members.into_iter().for_each(|member| list_regions(member, order));
}

fn index(element: &Element) -> i64 {
    element.attribute("index").and_then(|index| index.trim().parse().ok()).unwrap_or(i64::MAX)
}

/// A region that is not listed has the place of the first one inside it, or comes last.
fn place(element: &Element, order: &Order<'_>) -> usize {
    let own = element.attribute("id").and_then(|id| order.get(id).copied());
    own.or_else(|| element.children().filter(|it| is_region(it)).map(|it| place(it, order)).min()).unwrap_or(usize::MAX)
}

fn is_region(element: &Element) -> bool {
    element.name.ends_with("region") || element.name == "tablecell"
}

fn kind_of(element: &Element) -> Option<ZoneKind> {
    match &*element.name {
        "textline" => Some(ZoneKind::Line),
        "word" => Some(ZoneKind::Word),
        "glyph" => Some(ZoneKind::Character),
        _ if !is_region(element) => None,
        _ if element.children().any(is_region) => Some(ZoneKind::Region),
        _ => Some(ZoneKind::Paragraph),
    }
}

/// Each level may say the text again. The finest that has all of it is taken.
fn block(element: &Element, kind: ZoneKind, order: &Order<'_>) -> Result<Block> {
    let mut parts: Vec<_> = element.children().filter_map(|child| Some((child, kind_of(child)?))).collect();
    parts.sort_by_cached_key(|(part, _)| place(part, order));
    let mut children = parts.into_iter().map(|(part, kind)| block(part, kind, order)).collect::<Result<Vec<_>>>()?;
    let text = reading(element);
    let suffice = match kind {
        ZoneKind::Word => false,
        // A transcriber corrects the line and leaves its words as they were.
        ZoneKind::Line => children.iter().flat_map(|word| letters(&word.text)).eq(letters(&text)),
        _ => children.iter().any(Block::has_text),
    };
    if !suffice && !text.is_empty() {
        let words: Vec<_> = text.split_whitespace().collect();
        if kind == ZoneKind::Line && words.len() == children.len() {
            children =
                children.iter().zip(words).map(|(it, word)| Block::new(it.kind, it.bounds).with_text(word)).collect();
        } else {
            children.clear();
        }
    }
    Ok(Block { kind, bounds: bounds(element)?, text, children })
}

fn letters(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|character| !character.is_whitespace())
}

/// Of several readings, that with the lowest index is the best. A word without any is spelt by its glyphs.
fn reading(element: &Element) -> String {
    let best = element.named("textequiv").min_by_key(|reading| index(reading));
    let spellings = best.into_iter().flat_map(|best| best.named("unicode").chain(best.named("plaintext")));
    let own = spellings.map(|spelling| in_lines(&spelling.text())).find(|text| !text.is_empty());
    own.unwrap_or_else(|| element.named("glyph").map(reading).collect())
}

/// Before 2013, each point was an element.
fn bounds(element: &Element) -> Result<Option<Rect>> {
    let Some(outline) = element.named("coords").chain(element.named("baseline")).next() else { return Ok(None) };
    let mut coordinates = outline.numbers("points")?;
    for point in outline.named("point") {
        coordinates.extend(point.number("x")?.zip(point.number("y")?).into_iter().flat_map(<[f64; 2]>::from));
    }
    Ok(box_around(&coordinates))
}
