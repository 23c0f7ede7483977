//! Conversion to a PDF that is small, searchable and keeps its navigation.
//!
//! The layers stay apart: masks become JBIG2 without loss, and colour layers become JPEG 2000 at their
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

mod annotations;
mod appearance;
mod archive;
mod book;
mod color_map;
mod converter;
mod crop;
mod dictionaries;
mod drawing;
mod file;
mod font;
mod frame;
mod image;
mod inks;
mod labels;
mod layers;
mod lines;
mod links;
mod masks;
mod metadata;
mod note;
mod options;
mod outline;
mod palette;
mod photo;
mod pixels;
mod report;
mod runs;
mod sheet;
mod strings;
mod text;
mod words;

pub use converter::Converter;
pub use options::{ImageCodec, MaskCodec};
pub use report::Report;
