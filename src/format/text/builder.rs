//! Makes a text layer from zones given in reading order.

use super::{PageText, Record, ZoneKind};
use crate::geometry::{Rect, Size};

/// Makes a [`PageText`] from zones given in reading order; see its example.
///
/// A new zone goes into the last one begun that is of a larger kind. Zones without text are left
/// out, and separators are added.
#[derive(Clone, Debug)]
pub struct TextBuilder {
    page: PageText,
    /// The zones begun and not yet ended, from the root down.
    open: Vec<Open>,
}

#[derive(Clone, Debug)]
struct Open {
    index: usize,
    given: Option<Rect>,
    around_children: Option<Rect>,
}

impl TextBuilder {
    /// An empty page. Boxes are in pixels of a page of this size, from its top left corner.
    pub fn new(page_size: Size) -> Self {
        let root = Open { index: 0, given: Some(page_size.into()), around_children: None };
        Self { page: PageText::without_zones(page_size, String::new()), open: vec![root] }
    }

    /// Begins a zone that holds others. Without `bounds`, its box is the one around them.
    ///
    /// [`ZoneKind::Page`] ends all other zones, and sets the box of the root.
    pub fn begin(&mut self, kind: ZoneKind, bounds: Option<Rect>) -> &mut Self {
        self.end(kind);
        if kind == ZoneKind::Page {
            self.open[0].given = bounds;
            return self;
        }
        self.enter(kind, bounds);
        self
    }

    /// Begins a zone inside the last open one, whatever their kinds.
    pub(crate) fn enter(&mut self, kind: ZoneKind, bounds: Option<Rect>) {
        let (index, start) = (self.page.zones.len(), self.page.text.len());
        self.page.zones.push(Record { kind, bounds: Rect::default(), range: start..start, subtree_end: index + 1 });
        self.open.push(Open { index, given: bounds, around_children: None });
    }

    /// Adds to the text of the last open zone.
    pub(crate) fn write(&mut self, text: &str) {
        // Other readers take a NUL for the end of the text.
        self.page.text.extend(text.split('\0'));
    }

    /// Ends the last open zone, unless it is the root.
    pub(crate) fn leave(&mut self) {
        if let Some(zone) = self.open.pop_if(|zone| zone.index > 0) {
            self.close(&zone);
        }
    }

    /// Adds a zone that holds text and no other zone: usually a word.
    pub fn push(&mut self, kind: ZoneKind, bounds: Rect, text: &str) -> &mut Self {
        self.begin(kind, Some(bounds)).write(text);
        self.end(kind)
    }

    /// Ends the open zones of this kind or finer. It is needed only where a finer zone follows
    /// that does not belong inside them.
    pub fn end(&mut self, kind: ZoneKind) -> &mut Self {
        while self.open.last().is_some_and(|zone| zone.index > 0 && self.page.zones[zone.index].kind >= kind) {
            self.leave();
        }
        self
    }

    /// Ends all zones.
    pub fn finish(mut self) -> PageText {
        self.end(ZoneKind::Page);
        let root = self.open.remove(0);
        self.close(&root);
        self.page
    }

    fn close(&mut self, zone: &Open) {
        let PageText { text, zones, page_size, .. } = &mut self.page;
        let Record { kind, ref range, .. } = zones[zone.index];
        let start = range.start;
        if text.len() == start && zone.index > 0 {
            return zones.truncate(zone.index);
        }
        text.extend(kind.separator().filter(|&separator| !text.ends_with(separator)));
        let bounds = zone.given.or(zone.around_children).unwrap_or((*page_size).into());
        zones[zone.index] = Record { kind, bounds, range: start..text.len(), subtree_end: zones.len() };
        if let Some(parent) = self.open.last_mut() {
            parent.around_children = Some(parent.around_children.map_or(bounds, |others| others.union(bounds)));
        }
    }
}
