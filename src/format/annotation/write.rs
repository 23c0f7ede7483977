//! Writes annotations as s-expressions, one a line.

use std::fmt::Display;

use super::{Annotations, Area, AreaShape};
use crate::format::sexpr::{Quoted, is_bare};

impl Annotations {
    /// The payload of ANTz before BZZ, for a page displayed `page_height` high. `None` if nothing is
    /// set, and so there is no chunk to write.
    #[cfg(feature = "edit")]
    pub(crate) fn to_bytes(&self, page_height: u32) -> crate::error::Result<Option<Vec<u8>>> {
        // DjVuLibre stops reading metadata at a key with a space in it.
        let is_bad = |key: &&String| {
            key.is_empty() || key.contains(['|', '"', '\\']) || key.contains(crate::format::text::is_blank)
        };
        if let Some(key) = self.metadata.keys().find(is_bad) {
            let rule = "must not be empty, nor hold a space, a control character, |, \" or \\";
            return Err(crate::error::Error::invalid_input(format!("the metadata key {key:?} {rule}")));
        }
        Ok((!self.is_empty()).then(|| (self.expressions(page_height).join("\n") + "\n").into_bytes()))
    }

    /// Each top-level expression, always in one order and one spelling.
    pub(crate) fn expressions(&self, page_height: u32) -> Vec<String> {
        let mut lines = Vec::new();
        lines.extend(form("background", self.background));
        lines.extend(form("zoom", self.zoom));
        lines.extend(form("mode", self.mode));
        if self.horizontal_align.is_some() || self.vertical_align.is_some() {
            lines.push(format!("(align {} {})", or_default(self.horizontal_align), or_default(self.vertical_align)));
        }
        if !self.metadata.is_empty() {
            let entries = self.metadata.iter().map(|(key, value)| format!(" ({} {})", symbol(key), quoted(value)));
            lines.push(format!("(metadata{})", entries.collect::<String>()));
        }
        lines.extend(form("xmp", self.xmp.as_deref().map(quoted)));
        lines.extend(self.areas.iter().map(|area| map_area(area, page_height)));
        lines.extend(self.unknown.iter().map(ToString::to_string));
        lines
    }
}

fn form(name: &str, argument: Option<impl Display>) -> Option<String> {
    argument.map(|argument| format!("({name} {argument})"))
}

fn flag(name: &str, is_set: bool) -> Option<String> {
    is_set.then(|| format!("({name})"))
}

fn or_default(setting: Option<impl Display>) -> String {
    setting.map_or_else(|| "default".to_owned(), |setting| setting.to_string())
}

fn quoted(text: &str) -> Quoted<'_> {
    Quoted(text.as_bytes())
}

fn symbol(key: &str) -> String {
    let is_plain = key.starts_with(|first: char| first.is_ascii_alphabetic()) && key.bytes().all(is_bare);
    if is_plain { key.to_owned() } else { format!("|{key}|") }
}

fn map_area(area: &Area, page_height: u32) -> String {
    let link = match &area.window {
        Some(window) => format!("(url {} {})", quoted(&area.target), quoted(window)),
        None => quoted(&area.target).to_string(),
    };
    let border = area.border.and_then(|border| {
        let (name, (color, thickness)) = (border.name(), border.arguments());
        form(name, color).or(form(name, thickness)).or(flag(name, true))
    });
    let known = [
        border,
        flag("border_avis", area.border_always_visible),
        form("hilite", area.highlight),
        form("opacity", area.opacity),
        flag("arrow", area.arrow),
        form("width", area.line_width),
        form("lineclr", area.line_color),
        form("backclr", area.background_color),
        form("textclr", area.text_color),
        flag("pushpin", area.pushpin),
    ];
    let options = known.into_iter().flatten().chain(area.unknown.iter().map(ToString::to_string));
    let options: String = options.map(|option| format!(" {option}")).collect();
    format!("(maparea {link} {} {}{options})", quoted(&area.comment), shape(area.shape.clone(), page_height))
}

fn shape(mut shape: AreaShape, page_height: u32) -> String {
    shape.map(|rect| rect.flipped(page_height));
    let bounds = shape.bounds();
    let numbers = match shape.points() {
        Some(points) => points.iter().map(|point| format!(" {} {}", point.x, point.y)).collect(),
        None => format!(" {} {} {} {}", bounds.left, bounds.top, bounds.width(), bounds.height()),
    };
    format!("({}{numbers})", shape.name())
}
