//! The pages of a book that is yet to be coded, and the choices that are made for many at once.

use std::path::{Path, PathBuf};

use super::input::ImageFolder;
use super::options::Mode;
use super::page::{NewPage, Text};
use crate::document::PageList;
use crate::edit::Labels;
use crate::error::{Error, Result};
use crate::import::{ImportedText, assign_pages};

/// Pages in their order, for [`DocumentBuilder::push_all`](super::DocumentBuilder::push_all).
///
/// ```no_run
/// use djvukit::encode::{DocumentBuilder, EncodeOptions, Mode, NewPages};
///
/// let mut pages = NewPages::new();
/// pages.add_path("scans")?;
/// pages.set_mode(&"1,40-48".parse()?, Mode::Photo)?;
/// let mut builder = DocumentBuilder::new(EncodeOptions::new());
/// builder.push_all(pages)?;
/// builder.save("book.djvu")?;
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct NewPages(Vec<NewPage>);

impl NewPages {
    /// No pages yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the pages of an image file, or those of the images in a [folder](ImageFolder). Gives what it
    /// has passed over in the folder. Headers are read now, so that most bad files fail before any work.
    pub fn add_path(&mut self, path: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let path = path.as_ref();
        if !path.is_dir() {
            self.0.extend(NewPage::all_in_file(path)?);
            return Ok(Vec::new());
        }
        let folder = ImageFolder::read(path)?;
        if folder.images().is_empty() {
            return Err(Error::invalid_input("the folder holds no images").about(path.display()));
        }
        for file in folder.images() {
            self.0.extend(NewPage::all_in_file(file)?);
        }
        Ok(folder.strays().to_vec())
    }

    /// The pages so far.
    pub fn as_slice(&self) -> &[NewPage] {
        &self.0
    }

    /// Keeps only these pages, in the order of the list.
    pub fn select(&mut self, pages: &PageList) -> Result<()> {
        self.0 = self.indices(pages)?.into_iter().map(|index| self.0[index].clone()).collect();
        Ok(())
    }

    /// Sets the [mode](NewPage::mode) of some pages.
    pub fn set_mode(&mut self, pages: &PageList, mode: Mode) -> Result<()> {
        self.change(pages, |page| page.mode = Some(mode))
    }

    /// Sets the [quality](NewPage::quality) of some pages.
    pub fn set_quality(&mut self, pages: &PageList, quality: u8) -> Result<()> {
        self.change(pages, |page| page.quality = Some(quality))
    }

    /// Labels the pages that `labels` covers.
    pub fn set_labels(&mut self, labels: &Labels) -> Result<()> {
        for (index, label) in labels.assign(self.0.len())? {
            self.0[index].label = Some(label).filter(|label| !label.is_empty());
        }
        Ok(())
    }

    /// Gives the pages their [text](NewPage::imported_text): each to the page that it names, or else in order.
    pub fn set_text(&mut self, texts: Vec<ImportedText>) -> Result<()> {
        let stated: Vec<_> = texts.iter().map(ImportedText::page).collect();
        let count = self.0.len();
        for (index, text) in assign_pages(&stated, None, count)?.into_iter().flatten().zip(texts) {
            self.0.get_mut(index).ok_or_else(|| Error::past_end(index, count))?.text = Some(Text::Imported(text));
        }
        Ok(())
    }

    /// Gives each page the [mask](NewPage::masked) in the same place of the list.
    pub fn set_masks(&mut self, masks: Self) -> Result<()> {
        self.pair(masks, "mask", NewPage::masked)
    }

    /// Lays each page [over](NewPage::over) the background in the same place of the list.
    pub fn set_backgrounds(&mut self, backgrounds: Self) -> Result<()> {
        self.pair(backgrounds, "background", NewPage::over)
    }

    fn indices(&self, pages: &PageList) -> Result<Vec<usize>> {
        pages.select(self.0.len(), &|index| self.0[index].label.clone())?.complete()
    }

    fn change(&mut self, pages: &PageList, change: impl Fn(&mut NewPage)) -> Result<()> {
        self.indices(pages)?.into_iter().for_each(|index| change(&mut self.0[index]));
        Ok(())
    }

    fn pair(&mut self, others: Self, noun: &str, join: fn(NewPage, NewPage) -> NewPage) -> Result<()> {
        let (pages, found) = (self.0.len(), others.0.len());
        if pages != found {
            return Err(Error::invalid_input(format!("each page needs one {noun}, but there are {found} for {pages}")));
        }
        self.0 = std::mem::take(&mut self.0).into_iter().zip(others).map(|(page, other)| join(page, other)).collect();
        Ok(())
    }
}

impl Extend<NewPage> for NewPages {
    fn extend<I: IntoIterator<Item = NewPage>>(&mut self, pages: I) {
        self.0.extend(pages);
    }
}

impl IntoIterator for NewPages {
    type Item = NewPage;
    type IntoIter = std::vec::IntoIter<NewPage>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
