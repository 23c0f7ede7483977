//! The flag that chooses pages.

use std::path::Path;

use super::{About, Context, Failure, Result};
use crate::{Document, PageList};

#[derive(clap::Args)]
pub struct Pages {
    /// The pages, by number or label, as in 1,4-7,12- or iv-xii [default: all]
    #[arg(short, long, value_name = "LIST", allow_hyphen_values = true)]
    pages: Option<PageList>,
}

impl Pages {
    /// The indices of the chosen pages, in the order given. Those past the end are reported and left out.
    pub fn select(&self, file: &Path, document: &Document, context: &Context) -> Result<Vec<usize>> {
        self.select_among(file, document.page_count(), &|index| document.page_label(index), context)
    }

    /// The same for pages that are not one document's.
    pub fn select_among(
        &self,
        file: &Path,
        page_count: usize,
        label: &dyn Fn(usize) -> Option<String>,
        context: &Context,
    ) -> Result<Vec<usize>> {
        let Some(list) = &self.pages else { return Ok((0..page_count).collect()) };
        let mut selection = list.select(page_count, label).map_err(Failure::usage)?;
        if let Some(error) = selection.past_end.take_if(|_| !selection.indices.is_empty()) {
            context.carry_on::<()>(file, Err(error))?;
        }
        selection.complete().about(file)
    }
}

/// As in `pages 1-9,12` or `page 10`.
pub fn page_list(indices: &[usize]) -> String {
    let describe = |run: &[usize]| match run {
        [first, .., last] => format!("{}-{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    let runs: Vec<String> = indices.chunk_by(|a, b| a + 1 == *b).map(describe).collect();
    format!("{} {}", if indices.len() == 1 { "page" } else { "pages" }, runs.join(","))
}
