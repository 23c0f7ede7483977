//! A DjVu decoder and encoder that draws the same pixels as DjVuLibre, in safe Rust.
//!
//! ```
//! use djvukit::{Document, View};
//!
//! let document = Document::open("testdata/sample.djvu")?;
//! let page = document.page(2)?;
//! let image = page.render(&View::width(1200))?;
//! assert_eq!(image.width(), 1200);
//! assert!(page.text()?.words().any(|word| word.text() == "Paper"));
//! # Ok::<(), djvukit::Error>(())
//! ```
//!
//! A [`Document`] has [`Page`]s, and a [`View`] says what to draw of one. Pages count from 0.
//! Coordinates are pixels of the page as displayed, from its top left corner.
//!
//! | To | See |
//! |---|---|
//! | Draw tiles into your own buffer | [`Page::render_into`], [`Canvas`], [`Mapping`], [`DecodedPage`] |
//! | Get text, masks and links | [`Page::text`], [`Page::mask`], [`Page::annotations`], [`Document::search`] |
//! | Show a file while it downloads | [`Download`], [`GrowingSource`], [`Source`], [`Report`] |
//! | Bound memory and work | [`OpenOptions`], [`Cache`], [`Limits`], [`CancelToken`] |
//! | Go through many pages, with progress | [`Pipeline`], [`Job`] |
//! | Find, search and work on the books of a folder | [`shelf`] |
//! | List, take apart and put together components and chunks | [`chunks`] |
//! | Keep regression tests | [`snapshot`] |
//! | Write other formats | [`export`] |
//! | Use a codec or an arithmetic coder by itself | [`codec`], [`entropy`] |
//!
//! # Features
//!
//! With none, this is a decoder. The default is `cli`, so a library will want `default-features = false`.
//!
//! | Feature | Adds |
//! |---|---|
//! | `threads` | Work on the caller's rayon pool |
//! | `image-files` | Pages as PNG, JPEG, TIFF and netpbm |
//! | `image-0_25` | Conversions and hooks for the `image` crate |
//! | `json` | Outlines and annotations as JSON |
//! | `code-pages` | `CodePage`, and a guess at it, for text that is not UTF-8 |
//! | `import` | The module `import`: OCR results, outlines, annotations and metadata from files |
//! | `edit` | The codecs' encoders, and the modules `edit`, `optimize` and `ocr` |
//! | `scans` | The module `encode`: documents from pictures and image files |
//! | `pdf-input`, `jpeg2000-input` | PDF and JPEG 2000 files as input to `encode` |
//! | `encode` | `json`, `import`, `edit` and `scans` |
//! | `patterns` | `Query::pattern`: regular expressions |
//! | `pdf` | `export::pdf` |
//! | `coders` | The MQ and range coders, and the LZ compressor |
//! | `cli` | All of these, and the `djvukit` command as the module `cli` |

#![forbid(unsafe_code)]

#[cfg(any(feature = "edit", feature = "pdf"))]
mod atomic;
mod cache;
mod cancel;
mod cursor;
mod error;
mod geometry;
mod job;
mod limits;
mod named;
mod parallel;
mod pipeline;
mod raster;
#[cfg(feature = "edit")]
mod sets;
mod simd;
mod source;
mod unicode;

pub mod codec;
pub mod entropy;
mod iff;

pub mod chunks;
mod compose;
mod document;
mod format;
#[cfg(feature = "json")]
mod json;
pub mod shelf;

#[cfg(feature = "edit")]
pub mod edit;
#[cfg(feature = "scans")]
pub mod encode;
#[cfg(feature = "import")]
pub mod import;
#[cfg(feature = "edit")]
pub mod ocr;
#[cfg(feature = "edit")]
pub mod optimize;
#[cfg(feature = "edit")]
mod write;

pub mod export;
#[cfg(feature = "image-0_25")]
mod image_interop;
pub mod snapshot;

#[cfg(feature = "cli")]
pub mod cli;
#[doc(hidden)]
pub mod drop_in;

#[cfg(any(feature = "edit", feature = "pdf"))]
pub use atomic::AtomicFile;
pub use cache::Cache;
pub use cancel::CancelToken;
pub use compose::Layer;
pub use document::{
    ChunkInfo, DecodedPage, Detail, Document, DocumentKind, Hit, LayerCodec, LayerInfo, Mapping, Mask, OpenOptions,
    Page, PageList, Placement, Query, Rendered, Report, View,
};
pub use error::{Error, ErrorKind, MissingRange, Result, Warning};
pub use format::annotation::{
    Annotations, Area, AreaShape, Border, Color, DisplayMode, Expression, HorizontalAlign, VerticalAlign, Zoom,
};
#[cfg(feature = "code-pages")]
pub use format::code_page::CodePage;
pub use format::outline::{Bookmark, Outline};
pub use format::text::{PageText, TextBuilder, Zone, ZoneKind};
pub use geometry::{Point, Rect, Rotation, Size};
#[cfg(feature = "image-0_25")]
pub use image_interop::register_image_0_25_hooks;
pub use job::{Job, Progress};
pub use limits::Limits;
pub use pipeline::Pipeline;
pub use raster::{Bitmap, Canvas, Image, PixelFormat};
pub use source::{Download, GrowingSource, Resolver, Source};

/// Runs the examples of the manual.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
struct Manual;
