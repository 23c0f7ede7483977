//! Where links and bookmarks lead: to a page of the PDF, or to a web or mail address.

use std::collections::HashMap;

use pdf_writer::{Dict, Name, Null, Ref, Str};

use crate::document::Document;

/// One of PDF's limits.
const LONGEST_STRING: usize = 32_767;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum LinkTarget {
    Page(Ref),
    Address(String),
    /// A page that is not among those chosen.
    LeftOut,
    /// Anything else, such as a local file, a script or a page that does not exist.
    Unusable,
}

pub(super) struct Targets {
    document: Document,
    /// By the index in the document. A page that is chosen twice is reached at its first place.
    pages: HashMap<usize, Ref>,
}

impl Targets {
    pub(super) fn new(document: &Document, indices: &[usize], pages: &[Ref]) -> Self {
        let pages = indices.iter().copied().zip(pages.iter().copied()).rev().collect();
        Self { document: document.clone(), pages }
    }

    pub(super) fn find(&self, target: &str, from_page: Option<usize>) -> LinkTarget {
        match self.document.resolve_link(target, from_page) {
            Some(index) => self.pages.get(&index).map_or(LinkTarget::LeftOut, |&page| LinkTarget::Page(page)),
            None => address(target).map_or(LinkTarget::Unusable, LinkTarget::Address),
        }
    }
}

impl LinkTarget {
    pub(super) fn leads_somewhere(&self) -> bool {
        matches!(self, Self::Page(_) | Self::Address(_))
    }

    /// Adds the entry that makes a link or a bookmark lead there.
    pub(super) fn describe(&self, owner: &mut Dict<'_>) {
        match self {
            // The nulls keep the reader's zoom.
            Self::Page(page) => {
                owner.insert(Name(b"Dest")).array().item(page).item(Name(b"XYZ")).items([Null; 3]);
            }
            Self::Address(address) => {
                let mut action = owner.insert(Name(b"A")).dict();
                action.pair(Name(b"S"), Name(b"URI")).pair(Name(b"URI"), Str(address.as_bytes()));
            }
            Self::LeftOut | Self::Unusable => {}
        }
    }
}

/// A web or mail address in the ASCII that PDF requires.
fn address(target: &str) -> Option<String> {
    let target = target.trim();
    let starts_with = |start: &str| target.get(..start.len()).is_some_and(|found| found.eq_ignore_ascii_case(start));
    let mut address = match ["http://", "https://", "mailto:"].into_iter().any(starts_with) {
        true => String::new(),
        false if starts_with("www.") => "http://".into(),
        false => return None,
    };
    for byte in target.bytes() {
        if byte.is_ascii_graphic() && !br#""<>\"#.contains(&byte) {
            address.push(byte.into());
        } else {
            address += &format!("%{byte:02X}");
        }
    }
    (address.len() <= LONGEST_STRING).then_some(address)
}

#[cfg(test)]
mod tests {
    use super::address;

    #[test]
    fn only_web_and_mail_addresses_pass() {
        assert_eq!(address(" HTTPS://example.org/é b\n").unwrap(), "HTTPS://example.org/%C3%A9%20b");
        assert_eq!(address("mailto:a@example.org").unwrap(), "mailto:a@example.org");
        assert_eq!(address("www.example.org").unwrap(), "http://www.example.org");
        for other in ["", "javascript:alert(1)", "file:///etc/passwd", "other.djvu#3", "httpx://a", "ééééé", "//host/a"]
        {
            assert_eq!(address(other), None, "{other}");
        }
    }
}
