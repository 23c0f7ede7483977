//! Changes and merges documents. Pictures are copied and never coded again, links follow their pages, and
//! whatever is not changed keeps its bytes.
//!
//! ```
//! use djvukit::edit::Editor;
//! use djvukit::{Document, Rotation};
//!
//! let mut editor = Editor::new(&Document::open("testdata/sample.djvu")?)?;
//! editor.delete([1])?;
//! editor.rotate(0, Rotation::Clockwise90)?;
//! editor.append(&Document::open("testdata/photo.djvu")?)?;
//! editor.set_labels(&"i-ii,1-".parse()?)?;
//!
//! let mut file = Vec::new();
//! for (_, warning) in editor.write(&mut file)?.warnings() {
//!     eprintln!("{warning}");
//! }
//! assert_eq!(Document::from_bytes(file)?.page_label(5).as_deref(), Some("4"));
//! # Ok::<(), djvukit::Error>(())
//! ```

mod annotations;
mod bookmarks;
mod editor;
#[cfg(feature = "cli")]
mod facts;
mod imported;
mod in_place;
mod input;
mod labels;
mod links;
mod metadata;
mod options;
mod order;
mod output;
mod page;
mod remove;
mod report;
mod script;
mod state;
#[cfg(test)]
mod tests;

pub use editor::Editor;
pub use in_place::InPlace;
pub use labels::Labels;
#[cfg(feature = "pdf-input")]
pub(crate) use labels::roman;
pub use options::{Repair, Thumbnails};
#[cfg(feature = "cli")]
pub(crate) use output::index_at;
pub use remove::Removable;
pub use report::Report;
