//! The pages of a file, whichever kind it is.

use std::path::Path;

use super::frame::Frame;
use super::storage::Storage;
use crate::encode::page::{Content, NewPage};
use crate::error::Result;

pub(in crate::encode) fn pages_in_file(path: &Path) -> Result<Vec<NewPage>> {
    Storage::of_path(path).and_then(pages_in).map_err(|error| error.about(path.display()))
}

pub(in crate::encode) fn pages_in_bytes(bytes: Vec<u8>) -> Result<Vec<NewPage>> {
    pages_in(Storage::of_bytes(bytes))
}

fn pages_in(storage: Storage) -> Result<Vec<NewPage>> {
    #[cfg(feature = "pdf-input")]
    if storage.read(super::file_type::is_pdf)? {
        return storage
            .read(|file| crate::encode::pdf::pages(super::reading::read_up_to(file, 0, u64::MAX)?, storage.path()));
    }
    Ok(Frame::all_in(storage)?.into_iter().map(Content::InFile).map(NewPage::of).collect())
}
