//! Keeping links on their pages. A link is resolved where it comes from, and spelt again only if it would lead
//! elsewhere in the result.

use std::collections::HashMap;

use crate::document::LinkResolver;
use crate::source::name_text;

/// A page of one of the inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Origin {
    pub(super) input: usize,
    pub(super) page: usize,
}

/// Names a page of the editor, wherever it moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PageKey {
    pub(super) origin: Origin,
    /// 0, unless the page was made by repeating another.
    pub(super) copy: usize,
}

/// What a link means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Destination {
    /// Whatever it says: a URL, or a page that may yet be added.
    AsWritten,
    /// No page of the book that it comes from, and so none of the result.
    Nowhere,
    /// The page that it is on, also if that is repeated.
    Here,
    Page(PageKey),
    /// The first of several pages with the label that it names, for a link that no one page owns.
    FirstOf(PageKey),
}

impl Destination {
    pub(super) fn page(self) -> Option<PageKey> {
        if let Self::Page(key) | Self::FirstOf(key) = self { Some(key) } else { None }
    }

    pub(super) fn is_like(self, other: Self) -> bool {
        let is_no_page = |destination| matches!(destination, Self::AsWritten | Self::Nowhere);
        self == other || is_no_page(self) && is_no_page(other)
    }
}

/// How links can name a page.
#[derive(PartialEq)]
pub(super) struct PageName<'a> {
    pub(super) key: PageKey,
    pub(super) id: &'a [u8],
    pub(super) label: Option<&'a [u8]>,
    pub(super) file_name: Option<&'a [u8]>,
}

/// The pages of a document at one moment.
pub(super) struct Names {
    resolver: LinkResolver,
    keys: Vec<PageKey>,
    ids: Vec<Vec<u8>>,
    positions: HashMap<PageKey, usize>,
    first_copies: HashMap<Origin, usize>,
    /// What a link that leads to none of them means.
    unresolved: Destination,
}

/// What must become of a link.
pub(super) enum Fate {
    Stays,
    Becomes(String),
    /// It must lose its target, for this reason.
    Ends(String),
}

impl Names {
    pub(super) fn new(pages: &[PageName<'_>], unresolved: Destination) -> Self {
        let keys: Vec<PageKey> = pages.iter().map(|page| page.key).collect();
        Self {
            resolver: LinkResolver::new(pages.iter().map(|page| (page.id, page.label, page.file_name))),
            ids: pages.iter().map(|page| page.id.into()).collect(),
            positions: keys.iter().copied().zip(0..).collect(),
            first_copies: keys.iter().enumerate().rev().map(|(index, key)| (key.origin, index)).collect(),
            keys,
            unresolved,
        }
    }

    /// `from` is `None` for a link that no one page owns. An offset in such a link is left to count from
    /// whichever page shows it.
    pub(super) fn destination(&self, target: &str, from: Option<usize>) -> Destination {
        match self.resolver.resolve(target, from) {
            Some(page) if Some(page) == from => Destination::Here,
            Some(page) if self.is_ambiguous(target, page, from) => Destination::FirstOf(self.keys[page]),
            Some(page) => Destination::Page(self.keys[page]),
            None if from.is_none() && Spelling::of(target).is_offset() => Destination::AsWritten,
            None => self.unresolved,
        }
    }

    /// Viewers look for a label from the page on show, so one that several pages have may lead to any of them.
    fn is_ambiguous(&self, target: &str, reached: usize, from: Option<usize>) -> bool {
        from.is_none() && self.resolver.resolve(target, Some(reached + 1)) != Some(reached)
    }

    fn resolve_surely(&self, target: &str, from: Option<usize>) -> Option<usize> {
        self.resolver.resolve(target, from).filter(|&page| !self.is_ambiguous(target, page, from))
    }

    /// Whether a link that was taken at its word names a page of this document, and there is none. An offset does not
    /// count: the last page has its "next page" button too.
    pub(super) fn is_dead(&self, target: &str, destination: Destination) -> bool {
        let spelling = Spelling::of(target);
        let names_a_page = !spelling.key.is_empty() && !spelling.is_offset();
        destination == Destination::AsWritten && names_a_page && self.resolver.resolve(target, None).is_none()
    }

    /// Where the page is, or else a copy of it.
    pub(super) fn position(&self, key: PageKey) -> Option<usize> {
        self.positions.get(&key).or_else(|| self.first_copies.get(&key.origin)).copied()
    }

    /// The fate of a link that is to mean `destination` among these pages.
    pub(super) fn follow(&self, target: &str, destination: Destination, from: Option<usize>) -> Fate {
        let reached = match destination {
            Destination::Page(_) => self.resolve_surely(target, from),
            _ => self.resolver.resolve(target, from),
        };
        let wanted = match destination {
            Destination::Nowhere if reached.is_some() => {
                return Fate::Ends(format!("\"{target}\" led to no page, and would now lead to a wrong one"));
            }
            Destination::AsWritten | Destination::Nowhere => return Fate::Stays,
            Destination::Here => from,
            // Any copy will do for a link that knows of none.
            Destination::Page(key) if key.copy == 0 && reached.is_some_and(|at| self.keys[at].origin == key.origin) => {
                return Fate::Stays;
            }
            Destination::Page(key) | Destination::FirstOf(key) => self.position(key),
        };
        match wanted {
            None => Fate::Ends(format!("\"{target}\" led to a page that is gone")),
            Some(_) if wanted == reached => Fate::Stays,
            Some(page) => self.spell(target, page, from),
        }
    }

    /// A number stays a number and an offset an offset, unless an id or a label of the result is in the way.
    fn spell(&self, target: &str, page: usize, from: Option<usize>) -> Fate {
        let old = Spelling::of(target);
        let number = (page + 1).to_string();
        let alike = match from {
            Some(from) if old.is_offset() => Some(format!("{:+}", page as isize - from as isize)),
            _ => old.key.parse::<usize>().is_ok().then(|| number.clone()),
        };
        let id = str::from_utf8(&self.ids[page]).ok().map(String::from);
        let last_resorts = [number.clone(), name_text(&self.ids[page]).into(), format!("0{number}")];
        let mut candidates = alike.into_iter().chain(id).chain(last_resorts).map(|key| old.with(&key));
        match candidates.find(|candidate| self.resolve_surely(candidate, from) == Some(page)) {
            Some(found) => Fate::Becomes(found),
            None => Fate::Ends(format!("\"{target}\" led to a page that can no longer be named")),
        }
    }
}

/// A target, split around the part that names a page.
struct Spelling<'a> {
    before: &'a str,
    key: &'a str,
    after: &'a str,
}

impl<'a> Spelling<'a> {
    fn of(target: &'a str) -> Self {
        let span = match target.strip_prefix('?') {
            Some(options) => page_option(options).map(|(start, end)| (start + 1, end + 1)),
            None => target.starts_with('#').then_some((1, target.len())),
        };
        let (start, end) = span.unwrap_or_default();
        Self { before: &target[..start], key: &target[start..end], after: &target[end..] }
    }

    fn is_offset(&self) -> bool {
        self.key.starts_with(['+', '-']) && self.key.parse::<isize>().is_ok()
    }

    fn with(&self, key: &str) -> String {
        format!("{}{key}{}", self.before, self.after)
    }
}

/// Where the value of the last `page` or `pageno` among a viewer's options starts and ends.
fn page_option(options: &str) -> Option<(usize, usize)> {
    let (mut start, mut found) = (0, None);
    for option in options.split('&') {
        if let Some((name, _)) = option.split_once('=')
            && ["page", "pageno"].iter().any(|known| name.eq_ignore_ascii_case(known))
        {
            found = Some((start + name.len() + 1, start + option.len()));
        }
        start += option.len() + 1;
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Pages of one input, each with its index there, its id and its label.
    fn names(pages: &[(usize, &'static [u8], &'static str)]) -> Names {
        let name = |&(page, id, label): &(usize, &'static [u8], &'static str)| PageName {
            key: PageKey { origin: Origin { input: 0, page }, copy: 0 },
            id,
            label: (!label.is_empty()).then_some(label.as_bytes()),
            file_name: None,
        };
        Names::new(&pages.iter().map(name).collect::<Vec<_>>(), Destination::Nowhere)
    }

    #[test]
    fn links_keep_their_style_where_it_still_finds_the_page() {
        let before = names(&[(0, b"a", ""), (1, b"b", "ii"), (2, b"c", ""), (3, b"\xE8", "x"), (4, b"e", "")]);
        let after = names(&[(2, b"c", "3"), (0, b"a", ""), (1, b"b2", ""), (3, b"\xE8", ""), (9, b"new", "")]);
        for (target, expected) in [
            ("#c", "#c"),
            ("#b", "#b2"),
            ("#ii", "#b2"),
            ("#x", "#4"),
            ("#1", "#2"),
            ("#2", "#b2"),
            ("#+2", "#-1"),
            ("#+1", "#+1"),
            ("?zoom=50&page=1&x", "?zoom=50&page=2&x"),
            ("?pageno=2", "?pageno=3"),
            ("#5", ""),
            ("#new", ""),
            ("#99", "#99"),
            ("https://example.org/#1", "https://example.org/#1"),
        ] {
            let followed = match after.follow(target, before.destination(target, Some(0)), Some(1)) {
                Fate::Stays => target.into(),
                Fate::Becomes(new) => new,
                Fate::Ends(_) => String::new(),
            };
            assert_eq!(followed, expected, "{target}");
        }
    }

    #[test]
    fn a_bookmark_gives_up_a_label_that_another_page_has_gained() {
        let (alone, merged) = (names(&[(0, b"a", "iv")]), names(&[(0, b"a", "iv"), (1, b"b", "iv")]));
        assert!(matches!(merged.follow("#iv", alone.destination("#iv", None), None), Fate::Becomes(id) if id == "#a"));
        assert!(matches!(merged.follow("#iv", merged.destination("#iv", None), None), Fate::Stays));
    }
}
