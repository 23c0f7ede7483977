//! Making documents: layer separation, the builder and the command.

#![cfg(feature = "cli")]

mod book;
mod command;
#[path = "../common/mod.rs"]
mod common;
mod given;
mod layers;
mod legible;
mod pdf;
mod pdf_file;
mod sheet;
mod tidy;

use djvukit::encode::{DocumentBuilder, Effort, EncodeOptions, NewPage, PageReport};
use djvukit::{Document, Result};

fn fast() -> EncodeOptions {
    EncodeOptions::new().effort(Effort::Fast)
}

fn encode(options: EncodeOptions, pages: impl IntoIterator<Item = NewPage>) -> Result<(Vec<u8>, Vec<PageReport>)> {
    let (mut builder, mut file) = (DocumentBuilder::new(options), Vec::new());
    pages.into_iter().try_for_each(|page| builder.push(page))?;
    builder.write(&mut file).map(|reports| (file, reports))
}

fn open(file: Vec<u8>) -> Document {
    let document = Document::from_bytes(file).unwrap();
    assert!(document.warnings().is_empty());
    document
}
