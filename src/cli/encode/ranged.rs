//! Flags whose value may be followed by the pages that it is for, as in `photo:1,40-48`.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, Command};

use crate::PageList;

#[derive(Clone)]
pub struct Ranged<T> {
    pub value: T,
    pages: Option<PageList>,
}

/// The last value that names no pages.
pub fn for_all_pages<T: Copy>(flags: &[Ranged<T>]) -> Option<T> {
    flags.iter().rfind(|flag| flag.pages.is_none()).map(|flag| flag.value)
}

pub fn for_some_pages<T: Copy>(flags: &[Ranged<T>]) -> impl Iterator<Item = (T, &PageList)> {
    flags.iter().filter_map(|flag| Some((flag.value, flag.pages.as_ref()?)))
}

/// Wraps the parser of the value.
#[derive(Clone)]
pub struct RangedParser<P>(pub P);

impl<P: TypedValueParser> TypedValueParser for RangedParser<P> {
    type Value = Ranged<P::Value>;

    fn parse_ref(&self, command: &Command, arg: Option<&Arg>, text: &OsStr) -> Result<Self::Value, clap::Error> {
        let Some((value, pages)) = text.to_str().and_then(|text| text.split_once(':')) else {
            return Ok(Ranged { value: self.0.parse_ref(command, arg, text)?, pages: None });
        };
        let pages = (|list: &str| list.parse::<PageList>()).parse_ref(command, arg, pages.as_ref())?;
        Ok(Ranged { value: self.0.parse_ref(command, arg, value.as_ref())?, pages: Some(pages) })
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        self.0.possible_values()
    }
}
