//! Documents and pages: finding, decoding and caching what they hold.

mod container;
mod content;
mod handle;
mod mapping;
mod options;
mod page;
mod view;

pub use container::DocumentKind;
pub(crate) use container::{Component, Includes};
pub use content::*;
pub use handle::Document;
pub use mapping::Mapping;
pub use options::OpenOptions;
pub use page::Page;
pub use view::{Detail, View};
