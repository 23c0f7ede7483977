//! PostScript for printers, and EPS figures.
//!
//! The mask stays a bitmap at the page's full resolution, in its colours, over the background at its own resolution.
//! The printer fits each page to its paper, so the file suits any size of sheet.
//!
//! ```
//! use djvukit::Document;
//! use djvukit::drop_in::postscript::{Booklet, Converter};
//!
//! let document = Document::open("testdata/sample.djvu")?;
//! let mut file = Vec::new();
//! let report = Converter::new().gray(true).booklet(Booklet::new()).write(&document, 0..4, &mut file)?;
//! assert!(file.starts_with(b"%!PS-Adobe-3.0") && report.failures().is_empty());
//! # Ok::<(), djvukit::Error>(())
//! ```

mod booklet;
mod converter;
mod data;
mod file;
mod ink;
mod picture;

pub use booklet::{Booklet, Sides};
pub use converter::{Converter, Level, Orientation};
