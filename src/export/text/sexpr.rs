//! The s-expressions that djvused's `print-txt` prints and its `set-txt` reads.

use std::fmt::{self, Write};

use crate::format::sexpr::Quoted;
use crate::format::text::PageText;
use crate::geometry::{Rect, Rotation};

pub(super) const NO_TEXT: &str = "(page 0 0 0 0 \"\")\n";

pub(super) fn write(out: &mut String, rotation: Rotation, text: &PageText) -> fmt::Result {
    if text.is_empty() {
        return out.write_str(NO_TEXT);
    }
    let text = text.clone().rotated(rotation.inverse());
    let mut open_ends = Vec::new();
    for zone in text.zones() {
        let Rect { left, top: bottom, right, bottom: top } = zone.bounds().flipped(text.page_size().height);
        let indent = open_ends.len();
        write!(out, "{:indent$}({} {left} {bottom} {right} {top}", "", zone.kind().name())?;
        if zone.subtree().len() == 1 {
            let stored = zone.stored_text();
            let content = stored.strip_suffix(zone.kind().separator().unwrap_or('\0')).unwrap_or(stored);
            write!(out, " {}", Quoted(content.as_bytes()))?;
        }
        open_ends.push(zone.subtree().end);
        while open_ends.pop_if(|end| *end == zone.subtree().start + 1).is_some() {
            out.push(')');
        }
        out.push('\n');
    }
    Ok(())
}
