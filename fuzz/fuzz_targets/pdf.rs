//! A PDF as input to the encoder. What is made of it must be a sound document.
//!
//! The input has parts between form feeds: entries of the catalog, of the resources and of the page, the page's
//! contents, and then the objects from number 20 on. In a stream, a line feed ends the dictionary's entries.

#![no_main]

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/encode/pdf_file.rs"]
mod pdf_file;

use std::panic;

use djvukit::encode::{DocumentBuilder, Effort, EncodeOptions, NewPage};
use djvukit::{Document, Limits};
use pdf_file::{PdfFile, stream};

const LIMITS: Limits = Limits::new().page_pixels(1 << 16).decode_bytes(32 << 20).decode_work(1 << 21);

/// The interpreter's panics become errors by design, and would hide ours.
fn stop_only_at_our_panics() {
    let stop = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("/registry/src/")) {
            stop(panic);
        }
    }));
}

fn spell_out(data: &[u8]) -> Vec<u8> {
    let mut parts = data.split(|&byte| byte == b'\x0c');
    let [catalog, resources, page, contents] =
        [(); 4].map(|()| String::from_utf8_lossy(parts.next().unwrap_or_default()).into_owned());
    let object = |part: &[u8]| match part.iter().position(|&byte| byte == b'\n') {
        Some(end) => stream(&String::from_utf8_lossy(&part[..end]), &part[end + 1..]),
        None => part.to_vec(),
    };
    let pages = vec![(format!("/MediaBox [0 0 24 16] {page}"), contents)];
    PdfFile { catalog, resources, pages, objects: parts.map(object).collect(), ..PdfFile::default() }.bytes()
}

libfuzzer_sys::fuzz_target!(init: stop_only_at_our_panics(), |data: &[u8]| {
    let Some(page) = NewPage::all_in_bytes(spell_out(data)).unwrap_or_default().pop() else { return };
    let mut builder = DocumentBuilder::new(EncodeOptions::new().effort(Effort::Fast).limits(LIMITS));
    let mut file = Vec::new();
    if builder.push(page).is_ok() && builder.write(&mut file).is_ok() {
        let document = Document::from_bytes(file).unwrap();
        assert_eq!(document.page(0).unwrap().check().unwrap(), []);
        document.outline().unwrap();
    }
});
