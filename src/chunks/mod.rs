//! The parts that a document is stored as, for tools that list them, take them apart and put them together.
//!
//! A document's directory has an [`Entry`] for each component: a page, something that pages share, or thumbnails.
//! Each component is a [`Form`] of [`Chunk`]s. Payloads stay in the file until they are asked for.
//!
//! ```
//! use djvukit::Document;
//! use djvukit::chunks::{ComponentKind, Header};
//!
//! let document = Document::open("testdata/book.djvu")?;
//! let first_page = document.page_entries()[0];
//! assert_eq!(document.entries()[first_page].kind, ComponentKind::Page);
//!
//! let form = document.form(first_page)?;
//! let Header::Info(info) = form.chunks()[0].header()? else { panic!("a page starts with INFO") };
//! assert_eq!(info.dpi, 300);
//! assert_eq!(form.find(b"Sjbz").unwrap().payload()?.len(), 715);
//! # Ok::<(), djvukit::Error>(())
//! ```
//!
//! With the feature `edit`, a `Writer` makes a document of such parts. It takes them as they come: to change a
//! document so that its links and shared parts stay right, use the module `edit`.

mod chunk;
mod document;
pub(crate) mod dump;
mod form;
#[cfg(all(test, feature = "edit"))]
mod tests;
#[cfg(feature = "edit")]
mod writer;

pub use chunk::Chunk;
pub use form::Form;
#[cfg(feature = "edit")]
pub use writer::Writer;

pub use crate::format::directory::{ComponentKind, Entry};
pub use crate::format::header::{Header, WaveletPicture};
pub use crate::format::info::Info;
pub use crate::format::text::{StoredText, StoredZone};
