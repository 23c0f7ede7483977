//! The changes to a page's header and its text.

use std::sync::Arc;

use super::editor::Editor;
use crate::codec::bzz;
use crate::error::{Error, Result, tolerate, unless_damaged};
use crate::format::directory::check_label;
use crate::format::info::{DPI_RANGE, Info};
use crate::format::text::{PageText, ZoneKind};
use crate::geometry::{Rotation, Size};

impl Editor {
    /// The size of a page as it is now displayed.
    pub fn page_size(&self, page: usize) -> Result<Size> {
        Ok(self.info(page)?.displayed_size())
    }

    /// The turn that a page is now displayed with.
    pub fn page_rotation(&self, page: usize) -> Result<Rotation> {
        Ok(self.info(page)?.rotation)
    }

    /// Turns a page further. Its text, link areas and thumbnail turn with it, and its pixels are not touched.
    pub fn rotate(&mut self, page: usize, turn: Rotation) -> Result<()> {
        let Some(info) = self.info_unless_lost(page)?.filter(|_| turn != Rotation::Upright) else { return Ok(()) };
        self.rotate_areas(page, turn, info.displayed_size())?;
        self.pages[page].turn = self.pages[page].turn.then(turn);
        Ok(())
    }

    /// Sets the resolution of a page, from 25 to 6000 pixels per inch. It changes the size on paper only.
    pub fn set_dpi(&mut self, page: usize, dpi: u32) -> Result<()> {
        let dpi = u16::try_from(dpi).ok().filter(|dpi| DPI_RANGE.contains(dpi));
        let dpi = dpi.ok_or_else(|| Error::invalid_input("the resolution must be from 25 to 6000 dpi"))?;
        if self.info_unless_lost(page)?.is_some() {
            self.pages[page].dpi = Some(dpi);
        }
        Ok(())
    }

    /// Sets or removes the label that viewers show in place of a page's number.
    pub fn set_label(&mut self, page: usize, label: Option<&str>) -> Result<()> {
        self.check_index(page)?;
        check_label(label.unwrap_or_default()).map_err(|error| error.on_page(page))?;
        let (old, new) = (&mut self.pages[page].label, label.filter(|label| !label.is_empty()));
        // A label that is not UTF-8 keeps its bytes when it is set to what it reads as.
        if old.as_deref().map(String::from_utf8_lossy).as_deref() != new {
            *old = new.map(Vec::from);
            self.names.take();
        }
        Ok(())
    }

    /// Replaces the text layer of a page. Boxes are scaled from [`PageText::page_size`] to the page as it is now
    /// displayed. If the page has just these words in just these places already, it keeps its text with any finer
    /// zones.
    pub fn set_text(&mut self, page: usize, text: &PageText) -> Result<()> {
        let info = self.info(page)?;
        let text = text.clone().scaled(info.displayed_size());
        let stored = tolerate(self.stored_page(page)?.text())?.map(|old| old.rotated(self.pages[page].turn));
        self.pages[page].text = if !text.is_empty() && stored.is_ok_and(|old| says_no_less(&old, &text)) {
            None
        } else {
            let bytes = text.to_bytes(info.rotation).map_err(|error| error.on_page(page))?;
            Some(bytes.map_or(Vec::new(), |bytes| bzz::encode(&bytes)).into())
        };
        Ok(())
    }

    /// Removes the text layer of a page.
    pub fn remove_text(&mut self, page: usize) -> Result<()> {
        self.check_index(page)?;
        self.pages[page].text = Some(Arc::default());
        Ok(())
    }

    pub(super) fn info(&self, page: usize) -> Result<Info> {
        let stored = self.stored_page(page)?.info();
        Ok(self.pages[page].changed(stored))
    }

    /// A lost page is left out of the result, so a change to all pages need not fail on it.
    pub(super) fn info_unless_lost(&self, page: usize) -> Result<Option<Info>> {
        Ok(unless_damaged(self.info(page))?.ok())
    }
}

fn says_no_less(old: &PageText, new: &PageText) -> bool {
    /// As a list of words has them: with their breaks, and without larger zones that hold no words.
    fn words(text: &PageText) -> impl Iterator<Item: PartialEq> {
        let mut last = None;
        text.listed_words().into_iter().map(move |word| {
            let before = last.replace((word.paragraph, word.line));
            let breaks = before.map(|(paragraph, line)| (paragraph != word.paragraph, line != word.line));
            (word.zone.text(), word.zone.bounds(), breaks)
        })
    }
    let is_plain = |kind| matches!(kind, ZoneKind::Page | ZoneKind::Paragraph | ZoneKind::Line | ZoneKind::Word);
    old == new || new.zones().all(|zone| is_plain(zone.kind())) && words(old).eq(words(new))
}
