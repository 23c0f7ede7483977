//! Conversion to a PDF that is small, searchable and keeps its navigation.
//!
//! The layers stay apart: masks become JBIG2 without loss, and colour layers become JPEGs at their
//! own resolution. The same document and options always give the same bytes.
//!
//! ```
//! use djvukit::Document;
//! use djvukit::export::pdf::Converter;
//!
//! let document = Document::open("testdata/sample.djvu")?;
//! let mut pdf = Vec::new();
//! let report = Converter::new(&document).pages(0..2).quality(60).write(&mut pdf)?;
//! assert!(pdf.starts_with(b"%PDF-") && report.failures().is_empty());
//! # Ok::<(), djvukit::Error>(())
//! ```

mod book;
mod converter;
mod file;
mod font;
mod image;
mod layers;
mod lines;
mod links;
mod masks;
mod metadata;
mod outline;
mod palette;
mod sheet;
mod text;

pub use converter::{Converter, MaskCodec, Report};
