//! One page, converted but not yet written. This is the work that threads share.

use std::collections::BTreeSet;
use std::io::Write;

use super::file::deflate;
use super::layers::{Drawing, LayerCoder};
use super::lines::lines;
use super::{Report, text};
use crate::document::{Document, Page};
use crate::error::{Error, Result, tolerate};
use crate::format::annotation::Area;
use crate::format::info::Info;

#[derive(Default)]
pub(super) struct Sheet {
    pub(super) index: usize,
    /// `None` if not even the page's size is known.
    pub(super) info: Option<Info>,
    /// The page's operators, compressed.
    pub(super) content: Vec<u8>,
    pub(super) drawings: Vec<Drawing>,
    pub(super) characters: BTreeSet<char>,
    pub(super) links: Vec<Area>,
    pub(super) report: Report,
}

impl Sheet {
    /// Damage goes into the report. Only what may pass, such as a failed read, is an error.
    pub(super) fn new(document: &Document, index: usize, coder: &LayerCoder<'_>) -> Result<Self> {
        let mut sheet = Self { index, ..Self::default() };
        match tolerate(document.page(index))? {
            Ok(page) if page.size().area() > 0 => sheet.fill(&page, coder)?,
            Ok(_) => sheet.report.failures.push(Error::damaged("the page has no pixels").on_page(index)),
            Err(damage) => sheet.report.failures.push(damage),
        }
        Ok(sheet)
    }

    fn fill(&mut self, page: &Page, coder: &LayerCoder<'_>) -> Result<()> {
        let info = *self.info.insert(page.info());
        match tolerate(coder.paint(page))? {
            Ok((drawings, warnings)) => (self.drawings, self.report.warnings) = (drawings, warnings),
            Err(damage) => self.report.failures.push(damage.on_page(self.index)),
        }
        let mut content = Vec::new();
        let scale = points_per_pixel(info);
        writeln!(content, "{scale} 0 0 {scale} 0 0 cm")?;
        for (number, drawing) in self.drawings.iter().enumerate() {
            drawing.write_operators(&mut content, number, info.size)?;
        }
        if let Some(text) = self.report.or_warn(page.text())? {
            self.report.warnings.extend_from_slice(text.warnings());
            self.characters = text::write(&mut content, &lines(&text, page.size()), info.size, info.rotation)?;
        }
        self.content = deflate(&content)?;
        if let Some(annotations) = self.report.or_warn(page.annotations())? {
            self.report.warnings.extend_from_slice(annotations.warnings());
            self.links = annotations.links().cloned().collect();
        }
        Ok(())
    }
}

pub(super) fn points_per_pixel(info: Info) -> f32 {
    72.0 / f32::from(info.dpi)
}
