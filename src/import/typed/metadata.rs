//! Lines that each hold a key and a value.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::format::sexpr::{Dialect, Reader};
use crate::import::input::{Input, error_on_line, excerpt};

pub(in crate::import) fn metadata(input: &Input) -> Result<BTreeMap<String, String>> {
    let mut metadata = BTreeMap::new();
    for (number, line) in input.lines().filter(|(_, line)| !line.trim_start().starts_with('#')) {
        let line = line.trim_start();
        let malformed = || error_on_line(number, format!("expected a key and a value, found {}", excerpt(line)));
        // A key that a tab follows may hold a colon, as `dc:title` does.
        let before_tab =
            line.find('\t').filter(|&end| !line[..end].contains([' ', '=', '"']) && !line[..end].ends_with(':'));
        let end = before_tab.or(line.find([':', '=', '"'])).filter(|&end| end > 0).ok_or_else(malformed)?;
        let (key, rest) = (line[..end].trim_end().trim_matches('|'), line[end..].trim_start());
        let value = rest.strip_prefix([':', '=']).unwrap_or(rest).trim_start();
        let value = unquote(value).unwrap_or_else(|| value.to_owned());
        if metadata.insert(key.to_owned(), value.clone()).is_some_and(|earlier| earlier != value) {
            return Err(error_on_line(number, format!("{} has another value above; a key has one", excerpt(key))));
        }
    }
    Ok(metadata)
}

/// The string, if that is all that `value` is.
fn unquote(value: &str) -> Option<String> {
    let mut reader = Reader::new(value.as_bytes(), Dialect::New, 0);
    reader.next()?.ok()?.string().filter(|_| reader.next().is_none())
}
