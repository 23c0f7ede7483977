//! Files that appear whole or not at all, and locks that keep two edits of one file apart.

mod file;
mod inherit;
#[cfg(feature = "edit")]
mod lock;
mod target;
mod temporary;

pub use file::AtomicFile;
pub(crate) use file::save;
#[cfg(feature = "edit")]
pub(crate) use lock::Lock;
#[cfg(feature = "edit")]
pub(crate) use target::{check_replaceable, folder_of, names_a_folder, real_path};
#[cfg(feature = "edit")]
pub(crate) use temporary::{TEMPORARY_PREFIX, companion};
