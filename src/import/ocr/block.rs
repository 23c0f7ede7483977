//! A zone as a file describes it, before it is known whether it holds any text.

use crate::format::text::{PageText, TextBuilder, ZoneKind};
use crate::geometry::{Rect, Size};

pub(super) struct Block {
    pub(super) kind: ZoneKind,
    pub(super) bounds: Option<Rect>,
    /// It counts only if there are no children.
    pub(super) text: String,
    pub(super) children: Vec<Block>,
}

impl Block {
    pub(super) fn new(kind: ZoneKind, bounds: Option<Rect>) -> Self {
        Self { kind, bounds, text: String::new(), children: Vec::new() }
    }

    pub(super) fn with_text(self, text: &str) -> Self {
        Self { text: single_spaced(text), ..self }
    }

    pub(super) fn has_text(&self) -> bool {
        !self.text.is_empty() || self.children.iter().any(Self::has_text)
    }

    /// The text of a page of which this is the root. An empty `size` is one that the file does not state.
    pub(super) fn into_page(self, size: Size) -> PageText {
        let mut builder = TextBuilder::new(size);
        Self { bounds: Some(size.into()), ..self }.add_to(&mut builder, size.into());
        builder.finish()
    }

    fn add_to(&self, builder: &mut TextBuilder, around: Rect) {
        let around = self.bounds.unwrap_or(around);
        if self.children.is_empty() {
            builder.push(self.kind, around, &self.text);
        } else {
            builder.begin(self.kind, self.bounds);
            self.children.iter().for_each(|child| child.add_to(builder, around));
            builder.end(self.kind);
        }
    }
}

/// White space in markup is only layout.
pub(super) fn single_spaced(text: &str) -> String {
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

/// Text whose line feeds were meant.
pub(super) fn in_lines(text: &str) -> String {
    text.lines().map(single_spaced).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}
