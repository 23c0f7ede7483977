//! The changes that come from files which speak of several pages.

use std::path::PathBuf;

use super::session::Session;
use crate::cli::frame::{About, Failure, Result};
use crate::import;

impl Session<'_> {
    pub fn set_text(&mut self, files: &[PathBuf]) -> Result {
        let mut texts = Vec::new();
        for file in files {
            let pages = import::text(&self.context.read(file)?).about(file)?;
            texts.extend(pages.into_iter().map(|text| (file, text)));
        }
        if matches!(&texts[..], [(_, only)] if only.page() == Some(0))
            && self.pages.is_none()
            && self.editor.page_count() > 1
        {
            self.context.warn(&files[0], "its text goes to page 1; name another with --pages");
        }
        let places = self.places(texts.iter().map(|(_, text)| (text.page(), text.page_id()))).about(&files[0])?;
        for (page, (file, text)) in places.into_iter().zip(&texts) {
            page.map(|page| self.editor.fit_text(page, text)).transpose().about(file)?;
        }
        Ok(())
    }

    pub fn set_annotations(&mut self, file: &[u8]) -> Result {
        let all = import::annotations(file)?;
        let places = self.places(all.iter().map(|it| (it.page(), it.page_id())))?;
        for (page, annotations) in places.into_iter().zip(&all) {
            page.map(|page| self.editor.fit_annotations(page, annotations)).transpose()?;
        }
        Ok(())
    }

    fn places<'a>(&self, stated: impl Iterator<Item = (Option<usize>, Option<&'a str>)>) -> Result<Vec<Option<usize>>> {
        let chosen = self.pages.map(|list| self.editor.select(list)).transpose()?;
        let places = self.editor.pages_for(stated, chosen.as_deref());
        places.map_err(|error| Failure::new(format!("{error}: say which with --pages")))
    }
}
