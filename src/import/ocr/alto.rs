//! ALTO. Any unit will do where the page has a size, since boxes are scaled from that.

use super::block::Block;
use super::markup::{self, Element, Syntax};
use super::{numbered, rounded_box, size_of};
use crate::error::Result;
use crate::format::text::ZoneKind;
use crate::format::text::hyphen::HYPHENS;
use crate::geometry::Rect;
use crate::import::input::excerpt;
use crate::import::pages::{Frame, ImportedText};

pub(super) fn read(markup: &str) -> Result<Vec<ImportedText>> {
    let (mut pages, mut unit) = (Vec::new(), String::new());
    let is_wanted = |element: &Element| matches!(&*element.name, "page" | "measurementunit");
    markup::read(markup, Syntax::Xml, is_wanted, |element| {
        match &*element.name {
            "page" => pages.push(page(&element, &unit)?),
            _ => unit = element.text().trim().to_ascii_lowercase(),
        }
        Ok(())
    })?;
    Ok(numbered(pages, true))
}

fn page(element: &Element, unit: &str) -> Result<ImportedText> {
    let size = size_of(element, "width", "height")?;
    let frame = match unit {
        _ if size.area() > 0 => Frame::Displayed,
        "" | "pixel" => Frame::Displayed,
        "mm10" => Frame::OnPaper { units_per_inch: 254 },
        "inch1200" => Frame::OnPaper { units_per_inch: 1200 },
        _ => {
            let cause = format!("the unit {} is unknown, so the Page needs a WIDTH and a HEIGHT", excerpt(unit));
            return Err(element.error(cause));
        }
    };
    let mut root = Block::new(ZoneKind::Page, None);
    fill(&mut root, element)?;
    let number = element.attribute("physical_img_nr").and_then(|number| number.trim().parse().ok());
    Ok(ImportedText::new(number, root.into_page(size), frame))
}

fn fill(parent: &mut Block, element: &Element) -> Result<()> {
    for child in element.children() {
        let content = child.attribute("content").unwrap_or_default();
        let kind = match &*child.name {
            "composedblock" => ZoneKind::Region,
            "textblock" => ZoneKind::Paragraph,
            "textline" => ZoneKind::Line,
            "string" => {
                parent.children.push(Block::new(ZoneKind::Word, bounds(child)?).with_text(content));
                // The hyphen need not be written out.
                if child.attribute("subs_type") == Some("HypPart1") && element.named("hyp").next().is_none() {
                    hyphenate(parent, "-");
                }
                continue;
            }
            "hyp" => {
                hyphenate(parent, if content.chars().count() == 1 { content } else { "-" });
                continue;
            }
            _ => {
                fill(parent, child)?;
                continue;
            }
        };
        let mut block = Block::new(kind, bounds(child)?);
        fill(&mut block, child)?;
        parent.children.push(block);
    }
    Ok(())
}

fn hyphenate(line: &mut Block, hyphen: &str) {
    if let Some(word) = line.children.last_mut().filter(|word| !word.text.ends_with(HYPHENS)) {
        word.text.push_str(hyphen);
    }
}

fn bounds(element: &Element) -> Result<Option<Rect>> {
    let [x, y, width, height] = ["hpos", "vpos", "width", "height"].map(|name| element.number(name));
    Ok(match (x?, y?, width?, height?) {
        (Some(x), Some(y), Some(width), Some(height)) => Some(rounded_box([x, y, x + width, y + height])),
        _ => None,
    })
}
