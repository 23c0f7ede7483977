//! Command lines as DjVuLibre's programs have them: long options with one dash, anywhere among the files.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::failure::{Failure, Result, misuse};

pub struct Arguments {
    words: VecDeque<OsString>,
    files: Vec<PathBuf>,
}

/// `-name`, `--name`, or either with `=value`.
pub struct Flag {
    pub name: String,
    pub value: Option<String>,
}

impl Arguments {
    pub fn new(words: impl Iterator<Item = OsString>) -> Self {
        Self { words: words.collect(), files: Vec::new() }
    }

    /// The next option. The files before it are put by; a lone dash is a file.
    pub fn next_flag(&mut self) -> Option<Flag> {
        loop {
            let word = self.words.pop_front()?;
            let [b'-', _, ..] = word.as_encoded_bytes() else {
                self.files.push(word.into());
                continue;
            };
            let word = word.to_string_lossy();
            let word = word.strip_prefix("--").unwrap_or(&word[1..]);
            let (name, value) = word.split_once('=').map_or((word, None), |(name, value)| (name, Some(value.into())));
            return Some(Flag { name: name.into(), value });
        }
    }

    /// What follows the option's `=`, or else the next word.
    pub fn value(&mut self, flag: &Flag) -> Result<OsString> {
        flag.value.clone().map(Into::into).or_else(|| self.words.pop_front()).ok_or_else(|| flag.lacks_value())
    }

    pub fn text(&mut self, flag: &Flag) -> Result<String> {
        Ok(self.value(flag)?.to_string_lossy().into_owned())
    }

    pub fn number<T: FromStr + PartialOrd + Display>(&mut self, flag: &Flag, range: RangeInclusive<T>) -> Result<T> {
        number(&self.text(flag)?, format_args!("-{}", flag.name), range)
    }

    /// The words that are no options, once all options have been taken.
    pub fn files(mut self, count: RangeInclusive<usize>) -> Result<Vec<PathBuf>> {
        if let Some(flag) = self.next_flag() {
            return flag.unknown();
        }
        match self.files.get(*count.end()) {
            Some(extra) => misuse(format!("\"{}\" is an argument too many", extra.display())),
            None if self.files.len() < *count.start() => misuse("an argument is missing"),
            None => Ok(self.files),
        }
    }

    /// `N` files, of which the first `required` must be given. The others default to a dash.
    pub fn files_or_dashes<const N: usize>(self, required: usize) -> Result<[PathBuf; N]> {
        let mut files = self.files(required..=N)?.into_iter();
        Ok(std::array::from_fn(|_| files.next().unwrap_or_else(|| "-".into())))
    }
}

impl Flag {
    /// Its name, and its value if it has one, to be matched.
    pub fn parts(&self) -> (&str, Option<&str>) {
        (&self.name, self.value.as_deref())
    }

    pub fn unknown<T>(&self) -> Result<T> {
        let value = self.value.as_ref().map_or(String::new(), |value| format!("={value}"));
        misuse(format!("the option -{}{value} is not known in this form", self.name))
    }

    fn lacks_value(&self) -> Failure {
        Failure::Usage(format!("-{} needs a value", self.name))
    }
}

pub fn number<T: FromStr + PartialOrd + Display>(text: &str, of: impl Display, range: RangeInclusive<T>) -> Result<T> {
    match text.parse() {
        Ok(number) if range.contains(&number) => Ok(number),
        _ => misuse(format!("{of} takes a number from {} to {}, not \"{text}\"", range.start(), range.end())),
    }
}

/// Totals, of a list in which a number after `,` is the new total and one after `+` is added to it.
pub fn running_totals(list: &str, flag: &Flag) -> Result<Vec<f64>> {
    let mut totals: Vec<f64> = Vec::new();
    for group in list.split(',') {
        for (place, term) in group.split('+').enumerate() {
            let last = totals.last().copied().unwrap_or(0.0);
            match term.parse::<f64>().map(|number| if place == 0 { number } else { last + number }) {
                Ok(total) if total.is_finite() && total > 0.0 && total >= last => totals.push(total),
                _ => return misuse(format!("-{} takes rising numbers such as 7,9 or 7+2, not \"{list}\"", flag.name)),
            }
        }
    }
    Ok(totals)
}

/// The two halves of `CHNK=file`.
pub fn chunk_argument(word: &Path) -> Result<(&[u8; 4], &[u8])> {
    match word.as_os_str().as_encoded_bytes().split_first_chunk() {
        Some((id, [b'=', rest @ ..])) => Ok((id, rest)),
        _ => misuse(format!("expected a chunk's four letters and =, found \"{}\"", word.display())),
    }
}
