//! Looking things up in a list of annotations. Nothing here can panic.

use std::collections::HashSet;
use std::ffi::{CStr, c_char};
use std::ptr;

use crate::boundary::terminated_copy;
use crate::miniexp::Value;

/// The items that are `(name ...)`.
fn forms(annotations: Value, name: &str) -> impl Iterator<Item = Value> {
    let name = Value::symbol(name);
    annotations.items().filter(move |item| item.car() == name)
}

/// The symbol at this place in the last form of this name that has one there.
fn setting(annotations: Value, name: &str, place: usize) -> *const c_char {
    let values = forms(annotations, name).filter_map(|form| form.items().nth(place)?.name());
    values.last().map_or(ptr::null(), CStr::as_ptr)
}

/// Each `(key "value")` of all metadata.
fn metadata(annotations: Value) -> impl Iterator<Item = (Value, *const c_char)> {
    let entries = forms(annotations, "metadata").flat_map(|form| form.cdr().items());
    entries
        .map(|entry| (entry.car(), entry.cdr().car().c_string()))
        .filter(|(key, text)| key.name().is_some() && !text.is_null())
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_anno_get_bgcolor(annotations: Value) -> *const c_char {
    setting(annotations, "background", 1)
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_anno_get_zoom(annotations: Value) -> *const c_char {
    setting(annotations, "zoom", 1)
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_anno_get_mode(annotations: Value) -> *const c_char {
    setting(annotations, "mode", 1)
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_anno_get_horizalign(annotations: Value) -> *const c_char {
    setting(annotations, "align", 1)
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_anno_get_vertalign(annotations: Value) -> *const c_char {
    setting(annotations, "align", 2)
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_anno_get_hyperlinks(annotations: Value) -> *mut Value {
    terminated_copy(&forms(annotations, "maparea").collect::<Vec<_>>())
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_anno_get_metadata_keys(annotations: Value) -> *mut Value {
    let mut seen = HashSet::new();
    terminated_copy(&metadata(annotations).map(|(key, _)| key).filter(|&key| seen.insert(key)).collect::<Vec<_>>())
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_anno_get_metadata(annotations: Value, wanted: Value) -> *const c_char {
    metadata(annotations).filter(|&(key, _)| key == wanted).last().map_or(ptr::null(), |(_, text)| text)
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_anno_get_xmp(annotations: Value) -> *const c_char {
    forms(annotations, "xmp")
        .map(|form| form.cdr().car().c_string())
        .find(|text| !text.is_null())
        .unwrap_or(ptr::null())
}
