//! Documents and pages: finding, decoding and caching what they hold.

mod check;
mod container;
mod content;
mod decoded;
mod drawing;
mod handle;
pub(crate) mod layers;
mod mapping;
mod mask;
mod options;
mod page;
mod page_list;
mod render;
mod report;
mod structure;
mod thumbnail;
mod view;

pub use container::DocumentKind;
pub(crate) use container::{Component, Includes};
pub(crate) use content::LinkResolver;
#[cfg(feature = "edit")]
pub(crate) use content::annotation_payloads;
pub use content::{Hit, Query};
pub use decoded::DecodedPage;
#[cfg(feature = "image-files")]
pub(crate) use drawing::band_rows;
pub use handle::Document;
pub use layers::{LayerCodec, LayerInfo};
pub use mapping::Mapping;
pub use mask::{Mask, Placement};
pub use options::OpenOptions;
pub use page::Page;
pub use page_list::PageList;
pub use report::{Rendered, Report};
pub use structure::ChunkInfo;
pub use view::{Detail, View};
