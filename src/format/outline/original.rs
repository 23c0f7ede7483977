//! The bytes of a bookmark that was not UTF-8, so that writing it again changes nothing.

use crate::format::code_page::{CodePage, Sample};
use crate::source::name_text;

use super::{Bookmark, Outline};

/// They tell where a bookmark came from and not what it is, so all such values are equal.
#[derive(Clone, Debug, Default, Eq)]
pub(crate) struct Original(Option<Box<Stored>>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Stored {
    title: Vec<u8>,
    title_as_read: String,
    target: Vec<u8>,
}

impl PartialEq for Original {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Bookmark {
    pub(super) fn from_bytes(title: &[u8], target: &[u8]) -> Self {
        let mut bookmark = Self::new(CodePage::default().decode(title), name_text(target));
        if bookmark.title.as_bytes() != title || bookmark.target.as_bytes() != target {
            let stored = Stored { title: title.into(), title_as_read: bookmark.title.clone(), target: target.into() };
            bookmark.original = Original(Some(stored.into()));
        }
        bookmark
    }

    /// The title and the target: each as it was stored, unless it has been changed.
    #[cfg(feature = "edit")]
    pub(super) fn to_bytes(&self) -> (&[u8], &[u8]) {
        let stored = self.original.0.as_deref();
        let title = stored.filter(|it| it.title_as_read == self.title).map_or(self.title.as_bytes(), |it| &it.title);
        let target = stored.filter(|it| name_text(&it.target) == self.target);
        (title, target.map_or(self.target.as_bytes(), |it| &it.target))
    }
}

impl Outline {
    /// Of the stored titles.
    pub(crate) fn sample(&self) -> Sample {
        let mut sample = Sample::default();
        self.iter().filter_map(|(_, bookmark)| bookmark.original.0.as_ref()).for_each(|it| sample.add(&it.title));
        sample
    }

    /// Reads the stored titles again.
    pub(crate) fn read_titles_in(&mut self, code_page: CodePage) {
        let mut pending: Vec<_> = self.bookmarks.iter_mut().collect();
        while let Some(Bookmark { title, children, original, .. }) = pending.pop() {
            if let Some(stored) = &mut original.0 {
                stored.title_as_read = code_page.decode(&stored.title).into_owned();
                title.clone_from(&stored.title_as_read);
            }
            pending.extend(children);
        }
    }
}
