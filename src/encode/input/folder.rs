//! The images of a folder, in the order that a person would put them.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::file_type::FileContent;
use crate::error::{Error, Result};

/// A file with such a name is meant as a page, so it must fail the book if it cannot be read.
const IMAGE_EXTENSIONS: [&str; 12] =
    ["png", "jpg", "jpeg", "jpe", "tif", "tiff", "bmp", "pbm", "pgm", "ppm", "pnm", "webp"];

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
        paths.sort_by_cached_key(|path| (natural_key(path), path.clone()));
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

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum NameRun {
    /// Without leading zeros, so that the longer number is the greater.
    Number {
        length: usize,
        digits: String,
    },
    Text(String),
}

/// The extension is left out, so that `page.png` comes before `page-2.png`.
fn natural_key(path: &Path) -> Vec<NameRun> {
    let numbered = path.extension().is_some_and(|end| end.as_encoded_bytes().iter().all(u8::is_ascii_digit));
    let name = if numbered { path.file_name() } else { path.file_stem() };
    let characters: Vec<char> = name.unwrap_or_default().to_string_lossy().to_lowercase().chars().collect();
    let piece = |run: &[char]| {
        if run[0].is_ascii_digit() {
            let digits: String = run.iter().skip_while(|&&digit| digit == '0').collect();
            NameRun::Number { length: digits.len(), digits }
        } else {
            NameRun::Text(run.iter().collect())
        }
    };
    characters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(piece).collect()
}
