//! Reads the JSON that the reading commands print.

pub(super) mod outline;
pub(super) mod words;

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde_json::{Deserializer, Map, Value};

use super::input::{Input, error_on_line};
use super::pages::{Frame, ImportedAnnotations};
use crate::error::Result;
use crate::json::annotations::PageJson;
use crate::json::annotations::read::CheckedArea;
use crate::limits::Limits;

/// The items of a list, or values that follow one another, as JSON lines do.
fn read_items<T: DeserializeOwned>(input: &Input) -> Result<Vec<T>> {
    check_depth(input)?;
    let values = || {
        let mut values = Deserializer::from_str(input.text());
        values.disable_recursion_limit();
        values
    };
    let items = if input.content().starts_with('[') {
        let lists: Result<Vec<Vec<T>>, _> = values().into_iter().collect();
        lists.map(|lists| lists.into_iter().flatten().collect())
    } else {
        values().into_iter().collect()
    };
    items.map_err(|error: serde_json::Error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        error_on_line(error.line(), format!("{}{cause}", if error.is_data() { "" } else { "this is not valid JSON: " }))
    })
}

/// Takes the place of serde_json's own limit, which is too low for the outlines that we read and print.
fn check_depth(input: &Input) -> Result<()> {
    // A bookmark is an object in a list, and the deepest has a list of children too.
    let most = 2 * Limits::new().outline_depth + 1;
    let (mut bytes, mut depth, mut in_string) = (input.text().bytes().enumerate(), 0_usize, false);
    while let Some((offset, byte)) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => _ = bytes.next(),
            _ if in_string => {}
            b'[' | b'{' if depth == most => return Err(input.error_at(offset, "the JSON nests too deep")),
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn annotations(input: &Input) -> Result<Vec<ImportedAnnotations>> {
    let pages = read_items::<PageJson<CheckedArea>>(input)?.into_iter().map(PageJson::into_parts);
    Ok(pages.map(|(page, annotations)| ImportedAnnotations::new(page, annotations, Frame::Displayed)).collect())
}

pub(super) fn metadata(input: &Input) -> Result<BTreeMap<String, String>> {
    let mut metadata = BTreeMap::new();
    for mut object in read_items::<Map<String, Value>>(input)? {
        if let Some(Value::Object(inner)) = object.get_mut("metadata") {
            object = std::mem::take(inner);
        }
        for (key, value) in object {
            let text = match value {
                Value::Null => continue,
                Value::String(text) => text,
                Value::Number(_) | Value::Bool(_) => value.to_string(),
                _ => {
                    let offset = input.text().find(&format!("\"{key}\"")).unwrap_or(0);
                    return Err(input.error_at(offset, format!("the value of {key:?} must be a string")));
                }
            };
            metadata.insert(key, text);
        }
    }
    Ok(metadata)
}
