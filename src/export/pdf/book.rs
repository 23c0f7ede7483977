//! Writing converted pages in order, and then what holds them together.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::Write;

use pdf_writer::types::PageMode;
use pdf_writer::writers::{Catalog, Page, Pages};
use pdf_writer::{Filter, Name, Ref};

use super::drawing::{PaintedArea, Pigment};
use super::file::File;
use super::frame::PageFrame;
use super::image::{Coded, Coding};
use super::links::Targets;
use super::report::Report;
use super::sheet::Sheet;
use super::{annotations, archive, font, labels, metadata, outline};
use crate::document::Document;
use crate::error::Result;
use crate::format::info::Info;
use crate::geometry::Size;

pub(super) struct Book<'a> {
    file: File<&'a mut dyn Write>,
    document: &'a Document,
    indices: &'a [usize],
    pdfa: bool,
    page_tree: Ref,
    pages: Vec<Ref>,
    written: usize,
    targets: Targets,
    fonts: Ref,
    characters: BTreeSet<char>,
    /// The streams of shared dictionaries, by fingerprint.
    globals: HashMap<u128, Ref>,
    /// A page of unknown size takes that of the page before it.
    last_info: Info,
    report: Report,
}

impl<'a> Book<'a> {
    pub(super) fn new(
        output: &'a mut dyn Write,
        document: &'a Document,
        indices: &'a [usize],
        pdfa: bool,
    ) -> Result<Self> {
        let mut file = File::new(output)?;
        let (page_tree, fonts) = (file.reserve(), file.reserve());
        let pages: Vec<_> = indices.iter().map(|_| file.reserve()).collect();
        Ok(Self {
            file,
            document,
            indices,
            pdfa,
            page_tree,
            targets: Targets::new(document, indices, &pages),
            pages,
            written: 0,
            fonts,
            characters: BTreeSet::new(),
            globals: HashMap::new(),
            last_info: Info::new(Size::new(595, 842), 72),
            report: Report::default(),
        })
    }

    pub(super) fn add(&mut self, sheet: Sheet) -> Result<()> {
        let info = sheet.info.unwrap_or(self.last_info);
        let images: Vec<_> = sheet.drawings.iter().map(|drawing| self.add_drawing(drawing)).collect::<Result<_>>()?;
        let (frame, mut annotations) = (PageFrame::new(info), Vec::new());
        for area in &sheet.areas {
            let target = self.targets.find(&area.target, Some(sheet.index));
            annotations.extend(annotations::write(&mut self.file, area, &target, frame, self.pdfa)?);
        }
        let content = sheet.info.map(|_| {
            self.file.add_stream(&sheet.content, |stream| {
                stream.filter(Filter::FlateDecode);
            })
        });
        let content = content.transpose()?;
        self.file.put(self.pages[self.written], |object| {
            let mut page = object.start::<Page>();
            page.parent(self.page_tree).pairs(content.map(|content| (Name(b"Contents"), content)));
            frame.describe(&mut page, sheet.crop, self.pdfa);
            if !annotations.is_empty() {
                page.annotations(annotations);
            }
            let mut resources = page.resources();
            resources.pairs((!sheet.characters.is_empty()).then_some((Name(b"Font"), self.fonts)));
            let mut objects = resources.x_objects();
            for (number, image) in images.into_iter().enumerate() {
                let name = PaintedArea::resource_name(number);
                objects.pairs(image.map(|image| (Name(name.as_bytes()), image)));
            }
        })?;
        (self.written, self.last_info) = (self.written + 1, info);
        self.characters.extend(sheet.characters);
        self.report.failures.extend(sheet.report.failures);
        self.report.warnings.extend(sheet.report.warnings);
        Ok(())
    }

    /// The image that its operators name, if any.
    fn add_drawing(&mut self, drawing: &PaintedArea) -> Result<Option<Ref>> {
        let mask = drawing.mask.as_ref().map(|mask| self.add_image(mask, None)).transpose()?;
        match &drawing.paint {
            Pigment::Color(_) => Ok(mask),
            Pigment::Image(image) => self.add_image(image, mask).map(Some),
        }
    }

    fn add_image(&mut self, image: &Coded, mask: Option<Ref>) -> Result<Ref> {
        let mut globals = None;
        if let Coding::Jbig2(Some(shared)) = &image.coding {
            if !self.globals.contains_key(&shared.fingerprint) {
                self.globals.insert(shared.fingerprint, self.file.add_stream(&shared.globals.bytes, |_| {})?);
            }
            globals = Some(self.globals[&shared.fingerprint]);
        }
        self.file.add_stream(&image.data, |stream| image.describe(stream, globals, mask, self.pdfa))
    }

    pub(super) fn finish(self) -> Result<Report> {
        if self.report.failures.len() == self.pages.len() {
            return Err(self.report.failures[0].clone());
        }
        let Self { mut file, document, mut report, pages, page_tree, .. } = self;
        file.put(page_tree, |object| {
            object.start::<Pages>().count(pages.len() as i32).kids(pages);
        })?;
        font::write_fonts(&mut file, self.fonts, &self.characters)?;
        let bookmarks = report.or_warn(document.outline())?.unwrap_or_default();
        report.warnings.extend_from_slice(bookmarks.warnings());
        let bookmarks = outline::write(&mut file, &bookmarks, &self.targets)?;
        let labels = labels::write(&mut file, document, self.indices)?;
        let (entries, xmp) =
            (report.or_warn(document.metadata())?.unwrap_or_default(), report.or_warn(document.xmp())?.flatten());
        let (info, xmp) = metadata::write(&mut file, &entries, xmp.as_deref(), self.pdfa)?;
        let output_intent = self.pdfa.then(|| archive::write_output_intent(&mut file)).transpose()?;
        let catalog = file.add(|object| {
            let mut catalog = object.start::<Catalog>();
            catalog.pages(page_tree).pairs(labels.map(|labels| (Name(b"PageLabels"), labels)));
            catalog.pairs(xmp.map(|xmp| (Name(b"Metadata"), xmp)));
            if let Some(intent) = output_intent {
                catalog.insert(Name(b"OutputIntents")).array().item(intent);
            }
            if let Some(bookmarks) = bookmarks {
                catalog.outlines(bookmarks).page_mode(PageMode::UseOutlines);
            }
        })?;
        file.finish(catalog, info)?;
        // A page's layers, text and links each report damage that they have in common.
        let mut seen = HashSet::new();
        report.warnings.retain(|warning| seen.insert(warning.clone()));
        Ok(report)
    }
}
