//! Gives s-expressions their meaning. What has none is kept as it is.

use std::str::FromStr;

use super::{Annotations, Area, AreaShape, Border, Expression};
use crate::error::{Error, Result};
use crate::format::code_page::{CodePage, Sample};
use crate::format::sexpr::{Cause, Dialect, Node, Reader};
use crate::format::tolerance::DEEPEST_TREE;
use crate::geometry::{Point, Rect};
use crate::limits::Budget;

/// Reads an ANTa payload, or an ANTz one after BZZ.
pub(crate) fn chunk_reader<'a>(data: &'a [u8], budget: &mut Budget) -> Result<Reader<'a>> {
    /// The most memory that a byte of a string, and an element of a list, can come to need.
    const BYTES_PER_BYTE: u64 = 8;
    const BYTES_PER_ELEMENT: u64 = 96;
    let text = data.split(|&byte| byte == 0).next().unwrap_or_default();
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    let elements = text.iter().filter(|byte| matches!(byte, b'(' | b')' | b'"' | b'|' | b' ' | b'\t'..=b'\r')).count();
    budget.hold_to_content();
    budget.charge_bytes(text.len() as u64 * BYTES_PER_BYTE + elements as u64 * BYTES_PER_ELEMENT)?;
    Ok(Reader::new(text, Dialect::of(text), budget.limits.annotation_depth.min(DEEPEST_TREE)))
}

impl Annotations {
    /// Adds an ANTa payload, or an ANTz one after BZZ. `page_height` is that of the displayed page;
    /// for shared annotations any will do that is also used to write them.
    ///
    /// Damage leaves warnings; only the budget and `choose` make it fail. That is asked for the code page if any
    /// string needs one.
    pub(crate) fn read_chunk(
        &mut self,
        data: &[u8],
        page_height: u32,
        budget: &mut Budget,
        choose: impl Fn(Sample) -> Result<CodePage>,
    ) -> Result<()> {
        let (mut reader, mut code_page) = (chunk_reader(data, budget)?, None);
        while let Some(item) = reader.next() {
            match item.map_err(|fault| fault.cause) {
                Ok(node) => {
                    let mut sample = node.sample();
                    if code_page.is_none() && !sample.is_empty() {
                        reader.clone().flatten().for_each(|later| sample.extend(&later.sample()));
                        code_page = Some(choose(sample)?);
                    }
                    self.add_in(&node, page_height, code_page.unwrap_or_default());
                }
                Err(Cause::StrayParenthesis) => {}
                Err(Cause::TooDeep(depth)) => {
                    self.warnings.push(Error::limit("the nesting of an annotation", "annotation_depth", depth));
                }
                Err(cause) => self.warnings.note(format!("an annotation is lost: {cause}")),
            }
        }
        Ok(())
    }

    /// Adds one top-level expression.
    #[cfg(feature = "import")]
    pub(crate) fn add(&mut self, node: &Node<'_>, page_height: u32) {
        self.add_in(node, page_height, node.sample().guess());
    }

    pub(crate) fn add_in(&mut self, node: &Node<'_>, page_height: u32, code_page: CodePage) {
        if node.form().and_then(|(name, arguments)| self.set(name, arguments, page_height, code_page)).is_none() {
            self.unknown.push(Expression::of(node));
        }
    }

    fn set(&mut self, name: &str, arguments: &[Node<'_>], page_height: u32, code_page: CodePage) -> Option<()> {
        match (name, arguments) {
            ("background", [color]) => self.background = Some(keyword(color)?),
            ("zoom", [zoom]) => self.zoom = setting(zoom)?,
            ("mode", [mode]) => self.mode = setting(mode)?,
            ("align", [horizontal]) => (self.horizontal_align, self.vertical_align) = (setting(horizontal)?, None),
            ("align", [horizontal, vertical]) => {
                (self.horizontal_align, self.vertical_align) = (setting(horizontal)?, setting(vertical)?);
            }
            ("maparea", _) => self.areas.push(area(arguments, page_height, code_page)?),
            ("metadata", entries) => entries.iter().for_each(|entry| self.add_metadata(entry, code_page)),
            ("xmp", [packet]) if self.xmp.is_none() => self.xmp = Some(packet.string_in(code_page)?),
            _ => return None,
        }
        Some(())
    }

    fn add_metadata(&mut self, entry: &Node<'_>, code_page: CodePage) {
        if let Some((key, [value])) = entry.form()
            && let Some(value) = value.string_in(code_page)
        {
            self.metadata.insert(key.to_owned(), value);
        } else {
            self.unknown.push(Expression(format!("(metadata {entry})")));
        }
    }
}

fn keyword<T: FromStr>(node: &Node<'_>) -> Option<T> {
    node.symbol()?.parse().ok()
}

/// A view setting, which `default` unsets.
fn setting<T: FromStr>(node: &Node<'_>) -> Option<Option<T>> {
    if node.symbol()? == "default" { Some(None) } else { keyword(node).map(Some) }
}

fn number<T: TryFrom<i32>>(node: &Node<'_>) -> Option<T> {
    node.integer()?.try_into().ok()
}

fn area(arguments: &[Node<'_>], page_height: u32, code_page: CodePage) -> Option<Area> {
    let [link, comment, outline, options @ ..] = arguments else { return None };
    let (target, window) = match link.form() {
        Some(("url", [target, window])) => (target.address()?, Some(window.string_in(code_page)?)),
        Some(("url", [target])) => (target.address()?, None),
        _ => (link.address()?, None),
    };
    let mut area =
        Area { window, comment: comment.string_in(code_page)?, border: None, ..Area::new(shape(outline)?, target) };
    area.shape.map(|rect| rect.flipped(page_height));
    for option in options {
        if option.form().and_then(|(name, arguments)| set_option(&mut area, name, arguments)).is_none() {
            area.unknown.push(Expression::of(option));
        }
    }
    Some(area)
}

/// With rows still counted from the bottom.
fn shape(node: &Node<'_>) -> Option<AreaShape> {
    let (name, arguments) = node.form()?;
    let numbers: Vec<i32> = arguments.iter().map(Node::integer).collect::<Option<_>>()?;
    if let [x, y, width, height] = numbers[..] {
        let (far_x, far_y) = (x.saturating_add(width), y.saturating_add(height));
        let rect = Rect::from_edges(x.min(far_x), y.min(far_y), x.max(far_x), y.max(far_y));
        if let Some(shape) = AreaShape::boxed(name, rect) {
            return Some(shape);
        }
    }
    let (pairs, []) = numbers.as_chunks() else { return None };
    AreaShape::through(name, pairs.iter().map(|&[x, y]| Point::new(x, y)).collect())
}

fn set_option(area: &mut Area, name: &str, arguments: &[Node<'_>]) -> Option<()> {
    match (name, arguments) {
        ("border_avis", []) => area.border_always_visible = true,
        ("hilite", [color]) => area.highlight = Some(keyword(color)?),
        ("opacity", [opacity]) => area.opacity = Some(number(opacity)?),
        ("arrow", []) => area.arrow = true,
        ("width", [width]) => area.line_width = Some(number(width)?),
        ("lineclr", [color]) => area.line_color = Some(keyword(color)?),
        ("backclr", [color]) => area.background_color = Some(keyword(color)?),
        ("textclr", [color]) => area.text_color = Some(keyword(color)?),
        ("pushpin", []) => area.pushpin = true,
        ("border", [color]) => area.border = Some(Border::Solid(keyword(color)?)),
        (_, []) => area.border = Some(Border::from_parts(name, None, None)?),
        (_, [thickness]) => area.border = Some(Border::from_parts(name, None, Some(number(thickness)?))?),
        _ => return None,
    }
    Some(())
}
