//! Finds the page that a link or a bookmark leads to.

use std::collections::HashMap;

use crate::document::Document;
use crate::source::name_text;

impl Document {
    /// The index of the page that a link's or a bookmark's target leads to. `from_page` is the page
    /// that a link is on.
    ///
    /// `#X` is tried as a page's id, as an offset such as `+1`, as a label, as a number counting
    /// from 1, and as a page's file name. `?page=X` is the same. URLs, and targets that name no page
    /// of this document, give `None`.
    ///
    /// ```
    /// let document = djvukit::Document::open("testdata/sample.djvu")?;
    /// assert_eq!(document.resolve_link("#+1", Some(4)), Some(5));
    /// assert_eq!(document.resolve_link("#+1", Some(5)), None);
    /// assert_eq!(document.resolve_link("https://example.org/#2", None), None);
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    pub fn resolve_link(&self, target: &str, from_page: Option<usize>) -> Option<usize> {
        let entries = (0..self.page_count()).filter_map(|index| self.page_entry(index));
        let pages = entries.map(|entry| (&*entry.id, entry.title.as_deref(), entry.name.as_deref()));
        self.link_resolver().get_or_init(|| LinkResolver::new(pages)).resolve(target, from_page)
    }
}

/// The names of a document's pages, for looking up links.
#[derive(Debug, Default)]
pub(crate) struct LinkResolver {
    page_count: usize,
    ids: HashMap<String, usize>,
    /// Several pages may have one title; they are in order.
    titles: HashMap<String, Vec<usize>>,
    names: HashMap<String, usize>,
}

impl LinkResolver {
    /// Takes the id, the title and the name of each page, in order.
    pub(crate) fn new<'a>(pages: impl IntoIterator<Item = (&'a [u8], Option<&'a [u8]>, Option<&'a [u8]>)>) -> Self {
        let mut resolver = Self::default();
        for (index, (id, title, name)) in pages.into_iter().enumerate() {
            resolver.page_count += 1;
            resolver.ids.entry(name_text(id).into_owned()).or_insert(index);
            if let Some(title) = title {
                resolver.titles.entry(name_text(title).into_owned()).or_default().push(index);
            }
            if let Some(name) = name {
                resolver.names.entry(name_text(name).into_owned()).or_insert(index);
            }
        }
        resolver
    }

    /// See [`Document::resolve_link`](crate::Document::resolve_link).
    pub(crate) fn resolve(&self, target: &str, from_page: Option<usize>) -> Option<usize> {
        if let Some(options) = target.strip_prefix('?') {
            return options.rsplit('&').find_map(|option| match option.split_once('=')? {
                (key, value) if key.eq_ignore_ascii_case("page") => self.by_any_spelling(value, from_page),
                (key, value) if key.eq_ignore_ascii_case("pageno") => self.by_number(value),
                _ => None,
            });
        }
        self.by_any_spelling(target.strip_prefix('#')?, from_page)
    }

    fn by_any_spelling(&self, key: &str, from_page: Option<usize>) -> Option<usize> {
        self.by_key(key, from_page).or_else(|| self.by_key(&percent_decode(key)?, from_page))
    }

    fn by_key(&self, key: &str, from_page: Option<usize>) -> Option<usize> {
        if key.is_empty() {
            return None;
        }
        let by_id = self.ids.get(key).copied();
        by_id
            .or_else(|| self.by_offset(key, from_page?))
            .or_else(|| self.by_title(key, from_page.unwrap_or(0)))
            .or_else(|| self.by_number(key))
            .or_else(|| self.names.get(key).copied())
    }

    fn by_offset(&self, key: &str, from_page: usize) -> Option<usize> {
        let offset = key.parse().ok().filter(|_| key.starts_with(['+', '-']))?;
        from_page.checked_add_signed(offset).filter(|&index| index < self.page_count)
    }

    fn by_title(&self, key: &str, from_page: usize) -> Option<usize> {
        let pages = self.titles.get(key)?;
        pages.get(pages.partition_point(|&index| index < from_page)).or(pages.first()).copied()
    }

    fn by_number(&self, key: &str) -> Option<usize> {
        let number: usize = key.parse().ok().filter(|_| !key.starts_with('+'))?;
        number.checked_sub(1).filter(|&index| index < self.page_count)
    }
}

/// `None` if there is no escape, or a malformed one.
fn percent_decode(text: &str) -> Option<String> {
    let (first, rest) = text.split_once('%')?;
    let mut bytes = first.as_bytes().to_vec();
    for piece in rest.split('%') {
        let (digits, literal) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend(literal.as_bytes());
    }
    Some(name_text(&bytes).into_owned())
}

#[cfg(test)]
mod tests {
    use super::LinkResolver;

    fn resolver() -> LinkResolver {
        let pages: [(&[u8], _, _); 6] = [
            (b"003.djvu", Some("iv"), None),
            (b"a b.djvu", Some("1"), Some("old.djvu")),
            (b"6", Some("plate"), None),
            (b"\xe0.djvu", None, Some("2")),
            (b"\xe1.djvu", Some("plate"), None),
            (b"last.djvu", None, None),
        ];
        LinkResolver::new(pages.map(|(id, title, name)| (id, title.map(str::as_bytes), name.map(str::as_bytes))))
    }

    #[test]
    fn targets_are_tried_as_id_offset_title_number_and_name() {
        let resolver = resolver();
        for (target, page) in [
            ("#003.djvu", 0),
            ("#6", 2),
            ("#+1", 4),
            ("#-3", 0),
            ("#iv", 0),
            ("#1", 1),
            ("#plate", 4),
            ("#2", 1),
            ("#06", 5),
            ("#old.djvu", 1),
            ("#a%20b.djvu", 1),
            ("#%e1.djvu", 4),
            ("#%E0.djvu", 3),
            ("?zoom=100&page=iv", 0),
            ("?pageno=6", 5),
        ] {
            assert_eq!(resolver.resolve(target, Some(3)), Some(page), "{target}");
        }
        assert_eq!(resolver.resolve("#plate", Some(5)), Some(2));
    }

    #[test]
    fn other_targets_are_no_page() {
        let resolver = resolver();
        for target in ["", "#", "#0", "#7", "#+3", "#-4", "3", "#%", "?zoom=100", "https://example.org/#3"] {
            assert_eq!(resolver.resolve(target, Some(3)), None, "{target}");
        }
        assert_eq!(resolver.resolve("#+1", None), None);
    }
}
