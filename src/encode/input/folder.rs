//! The images of a folder, in the order that a person would put them.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::file_type::FileContent;
use crate::error::{Error, Result};
use crate::source::sort_naturally;

/// A file with such a name is meant as a page, so it must fail the book if it cannot be read.
const IMAGE_EXTENSIONS: [&str; 16] =
    ["png", "jpg", "jpeg", "jpe", "tif", "tiff", "bmp", "pbm", "pgm", "ppm", "pnm", "webp", "jp2", "jpx", "jpf", "j2k"];

/// The entries of a folder, sorted naturally (`2` before `10`) into images and the rest.
///
/// ```no_run
/// # use djvukit::encode::{ImageFolder, NewPage};
/// for path in ImageFolder::read("scans")?.images() {
///     let pages = NewPage::all_in_file(path)?;
/// }
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ImageFolder {
    images: Vec<PathBuf>,
    strays: Vec<PathBuf>,
}

impl ImageFolder {
    /// Lists `folder` and looks at the first bytes of each file. Folders within it are not entered.
    pub fn read(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let entries = folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = entries.map_err(|error| Error::from(error).about(folder.display()))?;
        sort_naturally(&mut paths);
        let mut listing = Self::default();
        for path in paths {
            let is_image = is_image(&path).map_err(|error| error.about(path.display()))?;
            if is_image { &mut listing.images } else { &mut listing.strays }.push(path);
        }
        Ok(listing)
    }

    /// The files that are images by their content or their extension, readable or not.
    pub fn images(&self) -> &[PathBuf] {
        &self.images
    }

    /// What was passed over: other files, hidden files and folders.
    pub fn strays(&self) -> &[PathBuf] {
        &self.strays
    }
}

fn is_image(path: &Path) -> Result<bool> {
    let hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    if hidden || path.is_dir() {
        return Ok(false);
    }
    let extension = path.extension().unwrap_or_default();
    if IMAGE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)) {
        return Ok(true);
    }
    Ok(path.is_file()
        && matches!(FileContent::of(&mut File::open(path)?)?, FileContent::Readable(_) | FileContent::ForeignImage(_)))
}
