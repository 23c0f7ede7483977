//! The facts of version 1. What a document lacks, such as a text layer, has no fact.

use super::{Facts, hash};
use crate::compose::Layer;
use crate::document::{Document, Page, View};
use crate::error::{Error, Result, Warning, tolerate};
use crate::format::sexpr::Quoted;
use crate::raster::PixelFormat;

#[derive(Default)]
pub(super) struct Findings {
    pub(super) facts: Facts,
    pub(super) failures: Vec<Error>,
    pub(super) warnings: Vec<Warning>,
}

impl Findings {
    fn state(&mut self, name: &str, value: impl ToString) {
        self.facts.push((name.to_owned(), value.to_string()));
    }

    /// The value of a call; if the document is at fault, the fact `name` is `failed`.
    fn attempt<T>(&mut self, name: &str, result: Result<T>) -> Result<Option<T>> {
        let failed = |error: Error| {
            self.state(name, "failed");
            if self.failures.iter().all(|earlier| earlier.to_string() != error.to_string()) {
                self.failures.push(error);
            }
        };
        Ok(tolerate(result)?.map_err(failed).ok())
    }

    /// `describe` gives the hash, if there is anything to hash, and the warnings.
    fn add<T>(
        &mut self,
        name: &str,
        result: Result<T>,
        describe: impl FnOnce(&T) -> (Option<String>, &[Warning]),
    ) -> Result<()> {
        let Some(value) = self.attempt(name, result)? else { return Ok(()) };
        let (hash, warnings) = describe(&value);
        if let Some(hash) = hash {
            self.state(name, hash);
        }
        for warning in warnings {
            if !self.warnings.contains(warning) {
                self.warnings.push(warning.clone());
            }
        }
        Ok(())
    }

    fn add_pixels(&mut self, name: &str, page: &Page, view: &View, layer: Layer) -> Result<()> {
        let format = if layer == Layer::Mask { PixelFormat::Bitonal } else { PixelFormat::Rgb };
        let pixels = hash::pixels(page, &view.clone().layer(layer).format(format));
        self.add(name, pixels, |(hash, warnings)| (Some(hash.clone()), warnings))
    }
}

pub(super) fn of_document(document: &Document) -> Result<Findings> {
    let mut findings = Findings::default();
    findings.state("kind", document.kind().name());
    findings.state("pages", document.page_count());
    findings.add("outline", document.outline(), |it| ((!it.is_empty()).then(|| hash::outline(it)), it.warnings()))?;
    findings.add("metadata", document.metadata(), |entries| {
        ((!entries.is_empty()).then(|| hash::strings(entries.iter().flat_map(<[_; 2]>::from))), &[])
    })?;
    findings.add("xmp", document.xmp(), |xmp| (xmp.as_ref().map(|packet| hash::strings([packet])), &[]))?;
    Ok(findings)
}

pub(super) fn of_page(page: Result<Page>, view: &View) -> Result<Findings> {
    let mut findings = Findings::default();
    let Some(page) = findings.attempt("size", page)? else { return Ok(findings) };
    findings.state("size", page.size());
    findings.state("dpi", page.dpi());
    findings.state("rotation", page.rotation().degrees());
    if let Some(label) = page.label() {
        findings.state("label", Quoted(label.as_bytes()));
    }

    if page.size().area() > 0 {
        findings.add_pixels("pixels", &page, view, Layer::Color)?;
        let layers = findings.attempt("layers", page.layers())?.unwrap_or_default();
        let has = |layer| layers.iter().any(|info| info.layer == layer);
        // Without a mask there is only one layer, and the pixels are its fact.
        for (name, layer) in
            [("mask", Layer::Mask), ("foreground", Layer::Foreground), ("background", Layer::Background)]
        {
            if has(Layer::Mask) && has(layer) {
                findings.add_pixels(name, &page, view, layer)?;
            }
        }
    }
    findings.add("text", page.text(), |it| ((!it.is_empty()).then(|| hash::text(it)), it.warnings()))?;
    findings.add("annotations", page.annotations(), |it| {
        ((!it.is_empty()).then(|| hash::annotations(it)), it.warnings())
    })?;
    Ok(findings)
}
