//! Images to documents.
//!
//! A [`DocumentBuilder`] takes pages one at a time and decides how to code each: black and white
//! without loss, a photograph as wavelets, and a scan as a sharp mask over a reduced background.
//!
//! ```
//! use djvukit::encode::{DocumentBuilder, EncodeOptions, Mode, NewPage};
//! use djvukit::{Bitmap, Size};
//!
//! let mut drawing = Bitmap::new(Size::new(600, 800));
//! (100..500).for_each(|x| drawing.set(x, 400, true));
//!
//! let mut builder = DocumentBuilder::new(EncodeOptions::new());
//! builder.push(NewPage::new(drawing).dpi(100).label("i"))?;
//! let mut file = Vec::new();
//! let reports = builder.write(&mut file)?;
//! assert_eq!(reports[0].mode, Mode::Bitonal);
//! # Ok::<(), djvukit::Error>(())
//! ```

mod builder;
mod care;
mod coded;
mod draft;
mod given;
mod ink;
mod input;
mod layered;
mod layers;
mod needs;
mod options;
mod page;
mod pages;
#[cfg(feature = "pdf-input")]
mod pdf;
mod picture;
mod pixels;
mod proof;
mod report;
mod resolution;
mod tidy;

pub use builder::DocumentBuilder;
pub use given::{BackgroundLayer, InkLayer, MaskLayer};
pub use input::ImageFolder;
pub use options::{Effort, EncodeOptions, Mode};
pub use page::NewPage;
pub use pages::NewPages;
pub use report::{LayerBytes, PageReport};
