//! Conversion to PDF: a module of its own, which only those who convert need to load.

use std::io::{self, BufWriter, Write};

use bridge::{Folder, Result, Store, object};
use djvukit::export::pdf::Converter;
use djvukit::{Cache, Job};
use wasm_bindgen::prelude::wasm_bindgen;

const PART_BYTES: usize = 1 << 20;

#[wasm_bindgen]
extern "C" {
    /// Receives the PDF, and word of each page.
    #[derive(Clone)]
    pub type Output;

    #[wasm_bindgen(method)]
    fn append(this: &Output, bytes: &[u8]);

    /// Returns whether to go on.
    #[wasm_bindgen(method)]
    fn advance(this: &Output) -> bool;
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.append(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[wasm_bindgen]
pub fn convert(
    file: Store,
    folder: Folder,
    limits: &[f64],
    pages: &[usize],
    layer: &str,
    quality: Option<u8>,
    output: &Output,
) -> Result<String> {
    let document = bridge::open(file, folder, &Cache::one_pass(), limits)?;
    let job = Job::new();
    let converter = Converter::new(&document).pages(pages.iter().copied()).layer(layer.parse()?);
    let mut converter = converter.job(&job).on_page(|_| {
        if !output.advance() {
            job.cancel();
        }
    });
    if let Some(quality) = quality {
        converter = converter.quality(quality);
    }
    let mut parts = BufWriter::with_capacity(PART_BYTES, output.clone());
    let report = converter.write(&mut parts)?;
    parts.flush().map_err(djvukit::Error::from)?;
    Ok(object! { "failures": report.failures(), "warnings": report.warnings() }.0)
}
