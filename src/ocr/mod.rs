//! Gives text to the pages that lack it, with the `tesseract` program or any other [`Engine`].
//!
//! ```no_run
//! use djvukit::Document;
//! use djvukit::edit::Editor;
//! use djvukit::ocr::{Recognizer, Tesseract};
//!
//! let document = Document::open("scans.djvu")?;
//! let recognition = Recognizer::new(&Tesseract::new("rus+eng")?).read(&document)?;
//! for failure in recognition.failures() {
//!     eprintln!("{failure}");
//! }
//! let mut editor = Editor::new(&document)?;
//! recognition.apply(&mut editor)?;
//! editor.save("searchable.djvu")?;
//! # Ok::<(), djvukit::Error>(())
//! ```

mod engine;
mod page;
mod recognizer;
mod tesseract;

pub use engine::{Engine, Reading};
pub use recognizer::{Recognition, Recognizer};
pub use tesseract::Tesseract;
