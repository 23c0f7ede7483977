//! Where bookmarks and links lead.

use std::collections::HashMap;

use hayro_interpret::hayro_syntax::Pdf;
use hayro_interpret::hayro_syntax::object::{self, Array, Dict, MaybeRef, Name, Object, ObjectIdentifier};

use super::file::catalog;
use super::objects::{decode, text, tree};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Target {
    /// The index of a page of the same PDF.
    Page(usize),
    Url(String),
}

/// The index of each page, by its object and by the names that lead to it.
pub(super) struct Destinations {
    pages: HashMap<ObjectIdentifier, usize>,
    names: HashMap<Vec<u8>, usize>,
    page_count: usize,
}

impl Destinations {
    pub(super) fn of(pdf: &Pdf) -> Self {
        let pages = pdf.pages().iter().enumerate().filter_map(|(index, page)| Some((page.raw().obj_id()?, index)));
        let mut known = Self { pages: pages.collect(), names: HashMap::new(), page_count: pdf.pages().len() };
        let old = catalog(pdf).get::<Dict<'_>>("Dests").unwrap_or_default();
        let old = old.keys().filter_map(|name| Some((name.to_vec(), old.get::<Object<'_>>(&name)?)));
        let new = tree(catalog(pdf).get::<Dict<'_>>("Names").and_then(|names| names.get("Dests")), "Names");
        let new = new.into_iter().filter_map(|(name, place)| Some((name.into_string()?.as_bytes().to_vec(), place)));
        known.names = old.chain(new).filter_map(|(name, place)| Some((name, known.page_of(place)?))).collect();
        known
    }

    /// The target of a bookmark or a link on the page `from`, if DjVu has the like.
    pub(super) fn target(&self, item: &Dict<'_>, from: Option<usize>) -> Option<Target> {
        if let Some(place) = item.get("Dest") {
            return self.page_of(place).map(Target::Page);
        }
        let action = item.get::<Dict<'_>>("A")?;
        match &*action.get::<Name<'_>>("S")? {
            b"GoTo" => self.page_of(action.get("D")?).map(Target::Page),
            b"URI" => Some(Target::Url(decode(action.get::<object::String<'_>>("URI")?.as_bytes()))),
            b"GoToR" => text(&action, "F").or_else(|| text(&action.get("F")?, "F")).map(Target::Url),
            b"Named" => match &*action.get::<Name<'_>>("N")? {
                b"FirstPage" => Some(0),
                b"LastPage" => self.page_count.checked_sub(1),
                b"NextPage" => Some(from? + 1),
                b"PrevPage" => from?.checked_sub(1),
                _ => None,
            }
            .map(Target::Page),
            _ => None,
        }
    }

    fn page_of(&self, place: Object<'_>) -> Option<usize> {
        let view = match place {
            Object::Name(name) => return self.names.get(&*name).copied(),
            Object::String(name) => return self.names.get(name.as_bytes()).copied(),
            Object::Dict(dict) => dict.get::<Array<'_>>("D")?,
            other => other.into_array()?,
        };
        match view.raw_iter().next()? {
            MaybeRef::Ref(page) => self.pages.get(&page.into()).copied(),
            MaybeRef::NotRef(number) => number.into_i32()?.try_into().ok(),
        }
    }
}
