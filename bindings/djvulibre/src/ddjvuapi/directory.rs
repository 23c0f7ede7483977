//! What a document says about its components and pages.

use std::ffi::{CString, c_char, c_int, c_uint};
use std::ptr;

use djvukit::chunks::{ComponentKind, Entry};
use djvukit::{DocumentKind, ErrorKind};

use super::document::Document;
use super::job::{Hitch, Status};
use super::page::quarter_turns;
use super::streams::{Until, Waiter};
use crate::boundary::{Text, c_string, int, terminated_copy, with};

/// A component's id, name and title, which last as long as their document.
pub(super) struct Names([CString; 3]);

#[repr(C)]
struct FileInfo {
    kind: u8,
    page: c_int,
    size: c_int,
    names: [*const c_char; 3],
}

#[repr(C)]
struct PageInfo {
    width: c_int,
    height: c_int,
    dpi: c_int,
    rotation: c_int,
    version: c_int,
}

/// As in DjVuLibre, a negative number means the first page.
pub(super) fn page_index(document: &djvukit::Document, number: c_int) -> Result<usize, Hitch> {
    let (index, count) = (number.max(0) as usize, document.page_count());
    if index >= count {
        return Err(format!("there is no page {}: the document has {count}", index + 1).into());
    }
    Ok(index)
}

pub(super) fn page_entry(document: &djvukit::Document, number: c_int) -> Result<usize, Hitch> {
    Ok(document.page_entries()[page_index(document, number)?])
}

fn file_entry(document: &djvukit::Document, number: c_int) -> Result<usize, Hitch> {
    let count = document.entries().len();
    let index = usize::try_from(number).ok().filter(|&index| index < count);
    Ok(index.ok_or_else(|| format!("there is no file {number}: the document has {count}, counting from 0"))?)
}

fn names_of(entry: &Entry) -> [&[u8]; 3] {
    [&entry.id, entry.name.as_ref().unwrap_or(&entry.id), entry.title.as_ref().unwrap_or(&entry.id)].map(Vec::as_slice)
}

/// The page with this id, or else name, or else title, or else number.
pub(super) fn find_page(document: &djvukit::Document, wanted: &[u8]) -> Option<usize> {
    let named = |which: usize| {
        document.page_entries().iter().position(|&entry| names_of(&document.entries()[entry])[which] == wanted)
    };
    let numbered = || str::from_utf8(wanted).ok()?.parse::<usize>().ok()?.checked_sub(1);
    (0..3).find_map(named).or_else(|| numbered().filter(|&index| index < document.page_count()))
}

fn has_directory(document: &djvukit::Document) -> bool {
    matches!(document.kind(), DocumentKind::Bundled | DocumentKind::Indirect)
}

/// A fact that needs no more data once the document is open, or `unknown` until then.
fn fact(document: Option<&Document>, unknown: c_int, get: impl FnOnce(&djvukit::Document) -> c_int) -> c_int {
    with(document, unknown, |document| document.opened().map_or(unknown, |opened| get(&opened)))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_get_type(document: Option<&Document>) -> c_int {
    fact(document, 0, |document| match document.kind() {
        DocumentKind::Bundled => 2,
        DocumentKind::Indirect => 3,
        _ => 1,
    })
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_get_pagenum(document: Option<&Document>) -> c_int {
    fact(document, 1, |document| int(document.page_count()))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_get_filenum(document: Option<&Document>) -> c_int {
    fact(document, 0, |document| int(document.entries().len()))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_search_pageno(document: Option<&Document>, name: Text) -> c_int {
    let found = |document: &djvukit::Document| find_page(document, name.bytes().filter(|_| has_directory(document))?);
    fact(document, -1, |document| found(document).map_or(-1, int))
}

/// Answers into a structure of which the program knows the first `size` bytes. Without an answer, they are zeroed.
///
/// # Safety
/// `out` is null, or has room for `size` bytes.
unsafe fn fill<T>(
    document: Option<&Document>,
    (out, size): (*mut T, c_uint),
    answer: impl FnOnce(&Document, &djvukit::Document) -> Result<T, Hitch>,
) -> Status {
    let (out, size) = (out.cast::<u8>(), size as usize);
    with(document.filter(|_| !out.is_null() && size <= size_of::<T>()), Status::Failed, |document| {
        // SAFETY: the caller's promise.
        unsafe { out.write_bytes(0, size) };
        document.ask(|opened| answer(document, opened)).map_or_else(std::convert::identity, |answer| {
            // SAFETY: the caller's promise, and the answer has at least that size.
            unsafe { out.copy_from_nonoverlapping(ptr::from_ref(&answer).cast(), size) };
            Status::Ok
        })
    })
}

fn file_info(document: &Document, opened: &djvukit::Document, number: c_int) -> Result<FileInfo, Hitch> {
    let index = file_entry(opened, number)?;
    let names = document.names.get_or_init(|| match &document.streams {
        Some(streams) if !has_directory(opened) => vec![Names([(); 3].map(|()| c_string(streams.main_name())))],
        _ => opened.entries().iter().map(|entry| Names(names_of(entry).map(c_string))).collect(),
    });
    let entry = &opened.entries()[index];
    let lone_size = || opened.form(index).map_or(-1, |form| int(entry.offset + form.size()));
    Ok(FileInfo {
        kind: match entry.kind {
            ComponentKind::Page => b'P',
            ComponentKind::Thumbnails => b'T',
            ComponentKind::SharedAnnotations => b'S',
            _ => b'I',
        },
        page: opened.page_entries().binary_search(&index).map_or(-1, int),
        size: if has_directory(opened) { int(entry.size) } else { lone_size() },
        names: names[index].0.each_ref().map(|name| name.as_ptr()),
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ddjvu_document_get_fileinfo_imp(
    document: Option<&Document>,
    number: c_int,
    info: *mut FileInfo,
    size: c_uint,
) -> Status {
    // SAFETY: the header's macro passes the size of the program's structure.
    unsafe { fill(document, (info, size), |document, opened| file_info(document, opened, number)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ddjvu_document_get_pageinfo_imp(
    document: Option<&Document>,
    number: c_int,
    info: *mut PageInfo,
    size: c_uint,
) -> Status {
    let answer = |_: &Document, opened: &djvukit::Document| {
        let page = opened.page(page_index(opened, number)?)?;
        let (width, height, dpi) = (int(page.size().width), int(page.size().height), int(page.dpi()));
        Ok(PageInfo { width, height, dpi, rotation: quarter_turns(page.rotation()), version: int(page.version()) })
    };
    // SAFETY: the header's macro passes the size of the program's structure.
    unsafe { fill(document, (info, size), answer) }
}

/// For programs from before the structure could grow.
#[unsafe(no_mangle)]
unsafe extern "C" fn ddjvu_document_get_fileinfo(
    document: Option<&Document>,
    number: c_int,
    info: *mut FileInfo,
) -> Status {
    // SAFETY: it has had this size from the start.
    unsafe { ddjvu_document_get_fileinfo_imp(document, number, info, size_of::<FileInfo>() as c_uint) }
}

/// For programs from before the structure could grow.
#[unsafe(no_mangle)]
unsafe extern "C" fn ddjvu_document_get_pageinfo(
    document: Option<&Document>,
    number: c_int,
    info: *mut PageInfo,
) -> Status {
    // SAFETY: it had the first three fields then.
    unsafe { ddjvu_document_get_pageinfo_imp(document, number, info, size_of::<[c_int; 3]>() as c_uint) }
}

/// It asks for no file, but a `DDJVU_PAGEINFO` follows once the page has come.
#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_check_pagedata(document: Option<&Document>, number: c_int) -> c_int {
    with(document, 0, |document| {
        let Ok(opened) = document.opened() else { return 0 };
        let Ok(entry) = page_entry(&opened, number) else { return 0 };
        // Data that is damaged has come all the same, and a file on disk needs no reading to be there.
        let arrival = document.streams.as_ref().map(|_| opened.form(entry).and_then(|form| form.require()));
        let lack = arrival.and_then(Result::err).filter(|error| error.kind() == ErrorKind::NeedsData);
        lack.is_none_or(|lack| document.watch(lack.missing(), Until::All, Waiter::Program).is_err()).into()
    })
}

fn dump(document: Option<&Document>, entry: impl FnOnce(&djvukit::Document) -> Result<usize, Hitch>) -> *mut c_char {
    with(document, ptr::null_mut(), |document| {
        let text = document.ask(|opened| Ok(opened.form(entry(opened)?)?.dump()?));
        text.map_or(ptr::null_mut(), |text| terminated_copy(text.as_ref() as &[u8]).cast())
    })
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_get_pagedump(document: Option<&Document>, number: c_int) -> *mut c_char {
    dump(document, |opened| page_entry(opened, number))
}

#[unsafe(no_mangle)]
extern "C" fn ddjvu_document_get_filedump(document: Option<&Document>, number: c_int) -> *mut c_char {
    dump(document, |opened| file_entry(opened, number))
}
