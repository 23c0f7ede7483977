//! Which page each entry of a file is for.

use std::collections::HashSet;

use crate::error::{Error, Result};

/// The page for each entry of a file, or `None` for one that is to be left out. `stated` is the
/// [`page`](super::ImportedText::page) of each, and `chosen` are the pages that the user named, if any.
///
/// OCR programs number the pictures of one run, so numbers that merely count the entries give way to a choice. Other
/// numbers hold, and a choice picks among them. It fails if neither tells where the entries go.
pub(crate) fn assign_pages(
    stated: &[Option<usize>],
    chosen: Option<&[usize]>,
    page_count: usize,
) -> Result<Vec<Option<usize>>> {
    let mut seen = HashSet::new();
    let are_stated = stated.iter().all(|page| page.is_some_and(|page| seen.insert(page)));
    let merely_count = stated.len() == 1 || stated.iter().copied().eq((0..stated.len()).map(Some));
    let mismatch = |other: String| {
        let plural = if stated.len() == 1 { "" } else { "s" };
        Err(Error::invalid_input(format!("it has {} page{plural} and {other}", stated.len())))
    };
    match chosen {
        Some(chosen) if chosen.len() == stated.len() && (merely_count || !are_stated) => {
            Ok(chosen.iter().copied().map(Some).collect())
        }
        Some(chosen) if are_stated && chosen.iter().any(|page| seen.contains(page)) => {
            let chosen: HashSet<_> = chosen.iter().collect();
            Ok(stated.iter().map(|page| page.filter(|page| chosen.contains(page))).collect())
        }
        Some(chosen) => mismatch(format!("the list of pages names {}", chosen.len())),
        None if are_stated => Ok(stated.into()),
        None if stated.len() == page_count => Ok((0..page_count).map(Some).collect()),
        None => mismatch(format!("the document has {page_count}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Pages count from 1 here, and 0 is none.
    fn placed(stated: &[usize], chosen: &[usize]) -> Option<Vec<usize>> {
        let stated: Vec<_> = stated.iter().map(|page| page.checked_sub(1)).collect();
        let chosen: Option<Vec<_>> = (!chosen.is_empty()).then(|| chosen.iter().map(|page| page - 1).collect());
        let pages = assign_pages(&stated, chosen.as_deref(), 3).ok()?;
        Some(pages.into_iter().map(|page| page.map_or(0, |page| page + 1)).collect())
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
