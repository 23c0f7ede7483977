//! The changes that come from files which speak of several pages.

use std::collections::HashSet;
use std::path::PathBuf;

use super::session::Session;
use crate::cli::frame::{About, Failure, Result, counted};
use crate::import;

impl Session<'_> {
    pub fn set_text(&mut self, files: &[PathBuf]) -> Result {
        let mut texts = Vec::new();
        for file in files {
            let pages = import::text(&self.context.read(file)?).about(file)?;
            texts.extend(pages.into_iter().map(|text| (file, text)));
        }
        let stated: Vec<_> = texts.iter().map(|(_, text)| text.page()).collect();
        if stated == [Some(0)] && self.pages.is_none() && self.editor.page_count() > 1 {
            self.context.warn(&files[0], "its text goes to page 1; name another with --pages");
        }
        for (page, (file, text)) in self.places(&stated).about(&files[0])?.into_iter().zip(texts) {
            let Some(page) = page else { continue };
            let (size, rotation) = (self.editor.page_size(page), self.editor.page_rotation(page));
            let fitted = text.fit(size.about(&self.inputs[0])?, rotation?);
            let fitted = fitted.map_err(|error| Failure::new(format!("page {}: {error}", page + 1))).about(file)?;
            self.editor.set_text(page, &fitted).about(file)?;
        }
        Ok(())
    }

    pub fn set_annotations(&mut self, file: &[u8]) -> Result {
        let all = import::annotations(file)?;
        let stated: Vec<_> = all.iter().map(import::ImportedAnnotations::page).collect();
        for (page, annotations) in self.places(&stated)?.into_iter().zip(all) {
            let Some(page) = page else { continue };
            self.editor.set_annotations(page, &annotations.fit(self.editor.page_size(page)?))?;
        }
        Ok(())
    }

    fn places(&self, stated: &[Option<usize>]) -> Result<Vec<Option<usize>>> {
        let count = self.editor.page_count();
        places(stated, self.pages.map(|list| self.editor.select(list)).transpose()?, count)
    }
}

/// The page for each entry of a file, from the pages that the entries state and those that were chosen.
///
/// OCR programs number the pictures of one run, so numbers that merely count the entries give way to a choice.
fn places(stated: &[Option<usize>], chosen: Option<Vec<usize>>, page_count: usize) -> Result<Vec<Option<usize>>> {
    let mut seen = HashSet::new();
    let are_stated = stated.iter().all(|page| page.is_some_and(|page| seen.insert(page)));
    let merely_count = stated.len() == 1 || stated.iter().copied().eq((0..stated.len()).map(Some));
    match chosen {
        Some(chosen) if chosen.len() == stated.len() && (merely_count || !are_stated) => {
            Ok(chosen.into_iter().map(Some).collect())
        }
        Some(chosen) if are_stated && chosen.iter().any(|page| seen.contains(page)) => {
            let chosen: HashSet<usize> = chosen.into_iter().collect();
            Ok(stated.iter().map(|page| page.filter(|page| chosen.contains(page))).collect())
        }
        Some(chosen) => {
            Err(Failure::new(format!("it has {}, and --pages names {}", counted(stated.len(), "page"), chosen.len())))
        }
        None if are_stated => Ok(stated.into()),
        None if stated.len() == page_count => Ok((0..page_count).map(Some).collect()),
        None => Err(Failure::new(format!(
            "it has {} and the document has {page_count}: say which with --pages",
            counted(stated.len(), "page")
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Pages count from 1 here, and 0 is none.
    fn placed(stated: &[usize], chosen: &[usize]) -> Option<Vec<usize>> {
        let stated: Vec<_> = stated.iter().map(|page| page.checked_sub(1)).collect();
        let chosen = (!chosen.is_empty()).then(|| chosen.iter().map(|page| page - 1).collect());
        Some(places(&stated, chosen, 3).ok()?.into_iter().map(|page| page.map_or(0, |page| page + 1)).collect())
    }

    #[test]
    fn entries_find_their_pages() {
        assert_eq!(placed(&[1, 3], &[]).unwrap(), [1, 3]);
        assert_eq!(placed(&[1, 1, 1], &[]).unwrap(), [1, 2, 3]);
        assert_eq!(placed(&[1], &[3]).unwrap(), [3]);
        assert_eq!(placed(&[1, 2], &[2, 3]).unwrap(), [2, 3]);
        assert_eq!(placed(&[1, 3], &[1, 2]).unwrap(), [1, 0]);
        assert_eq!(placed(&[1, 2, 3], &[2]).unwrap(), [0, 2, 0]);
        assert_eq!([placed(&[0], &[]), placed(&[1, 1], &[]), placed(&[1], &[2, 3])], [None, None, None]);
    }
}
