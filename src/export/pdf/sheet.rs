//! One page, converted but not yet written. This is the work that threads share.

use std::collections::BTreeSet;
use std::io::Write;

use super::drawing::PaintedArea;
use super::file::deflate;
use super::frame::PageFrame;
use super::layers::{LayerCoder, Painting};
use super::lines::lines;
use super::report::Report;
use super::text;
use crate::document::{Document, Page};
use crate::error::{Error, Result, tolerate};
use crate::format::annotation::Area;
use crate::format::info::Info;
use crate::format::text::PageText;
use crate::geometry::Rect;

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) index: usize,
    /// `None` if not even the page's size is known.
    pub(super) info: Option<Info>,
    /// The page's operators, compressed.
    pub(super) content: Vec<u8>,
    pub(super) drawings: Vec<PaintedArea>,
    pub(super) characters: BTreeSet<char>,
    pub(super) crop: Option<Rect>,
    pub(super) areas: Vec<Area>,
    pub(super) report: Report,
}

impl Sheet {
    /// Damage goes into the report. Only what may pass, such as a failed read, is an error.
    pub(super) fn new(
        document: &Document,
        index: usize,
        text: Option<&PageText>,
        coder: &LayerCoder<'_>,
    ) -> Result<Self> {
        let mut sheet = Self { index, ..Self::default() };
        match tolerate(document.page(index))? {
            Ok(page) if page.size().area() > 0 => sheet.fill(&page, text, coder)?,
            Ok(_) => sheet.report.failures.push(Error::damaged("the page has no pixels").on_page(index)),
            Err(damage) => sheet.report.failures.push(damage),
        }
        Ok(sheet)
    }

    fn fill(&mut self, page: &Page, new_text: Option<&PageText>, coder: &LayerCoder<'_>) -> Result<()> {
        let info = *self.info.insert(page.info());
        match tolerate(coder.paint(page))? {
            Ok(Painting { drawings, crop, warnings }) => {
                (self.drawings, self.crop, self.report.warnings) = (drawings, crop, warnings)
            }
            Err(damage) => self.report.failures.push(damage.on_page(self.index)),
        }
        let mut content = Vec::new();
        let scale = PageFrame::new(info).scale();
        writeln!(content, "{scale} 0 0 {scale} 0 0 cm")?;
        for (number, drawing) in self.drawings.iter().enumerate() {
            drawing.write_operators(&mut content, number, info.size)?;
        }
        let text = new_text.map_or_else(|| page.text(), |text| Ok(text.clone().scaled(page.size())));
        if let Some(text) = self.report.or_warn(text)? {
            self.report.warnings.extend_from_slice(text.warnings());
            self.characters = text::write(&mut content, &lines(&text, page.size()), info.size, info.rotation)?;
        }
        self.content = deflate(&content)?;
        if let Some(annotations) = self.report.or_warn(page.annotations())? {
            self.report.warnings.extend_from_slice(annotations.warnings());
            self.areas = annotations.areas;
        }
        Ok(())
    }
}
