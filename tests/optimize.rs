//! `optimize`, in the library and as a command.
#![cfg(feature = "cli")]

mod common;

use std::fs;
use std::sync::Mutex;

use common::{Scratch, djvukit, testdata, testdata_documents};
use djvukit::optimize::{Optimizer, Report};
use djvukit::{Document, Limits, OpenOptions, View};

fn optimized(document: &Document) -> (Vec<u8>, Report) {
    let (mut file, pages) = (Vec::new(), Mutex::new(Vec::new()));
    let report = Optimizer::new(document).on_page(|index| pages.lock().unwrap().push(index)).write(&mut file).unwrap();
    let mut pages = pages.into_inner().unwrap();
    pages.sort();
    assert_eq!(pages, Vec::from_iter(0..document.page_count()));
    (file, report)
}

#[test]
fn every_kind_of_document_looks_and_reads_the_same() {
    for path in testdata_documents() {
        let old = Document::open(&path).unwrap();
        let (file, report) = optimized(&old);
        assert!(report.components.after <= report.components.before && report.warnings.is_empty(), "{path:?}");
        let new = Document::from_bytes(file).unwrap();
        assert_eq!((new.page_count(), new.check().unwrap()), (old.page_count(), Vec::new()), "{path:?}");
        assert_eq!(new.outline().unwrap(), old.outline().unwrap());
        for (old, new) in old.pages().zip(new.pages()).map(|(old, new)| (old.unwrap(), new.unwrap())) {
            for view in [1, 3, 7].map(View::subsample) {
                assert!(*new.render(&view).unwrap() == *old.render(&view).unwrap(), "{path:?}");
            }
            assert_eq!((new.label(), new.text().unwrap()), (old.label(), old.text().unwrap()));
            assert_eq!(new.annotations().unwrap(), old.annotations().unwrap());
        }
    }
}

#[test]
fn fax_masks_and_plain_text_shrink_and_a_second_pass_adds_nothing() {
    for name in ["mmr.djvu", "uncompressed_text.djvu"] {
        let (once, report) = optimized(&Document::open(testdata(name)).unwrap());
        assert!(report.components.saved() > report.components.before / 20, "{name}: {report:?}");
        let length = once.len();
        assert!(optimized(&Document::from_bytes(once).unwrap()).0.len() <= length);
    }
}

#[test]
fn unknown_and_undecodable_chunks_are_copied() {
    let mut file = fs::read(testdata("mmr.djvu")).unwrap();
    file.resize(file.len().next_multiple_of(2), 0);
    let added = b"Mine\0\0\0\x04keepTXTz\0\0\0\x04\0\0\0\0";
    file.extend(added);
    let length = file.len() as u32 - 12;
    file[8..12].copy_from_slice(&length.to_be_bytes());
    let (smaller, report) = optimized(&Document::from_bytes(file).unwrap());
    assert!(smaller.ends_with(added) && report.masks.saved() > 0);
    assert_eq!(Vec::from_iter(report.warnings.iter().map(|it| (it.page(), it.chunk()))), [(Some(0), Some("TXTz"))]);
}

#[test]
fn a_book_may_be_saved_over_itself() {
    let scratch = Scratch::new();
    let path = scratch.write("book.djvu", fs::read(testdata("book.djvu")).unwrap());
    let document = Document::open(&path).unwrap();
    let expected = optimized(&document).0;
    Optimizer::new(&document).save(&path).unwrap();
    // Windows may keep the old file, under another name, while it is open.
    drop(document);
    assert!(fs::read(&path).unwrap() == expected && scratch.names() == ["book.djvu"]);
}

#[test]
fn the_command_reports_the_saving() {
    let scratch = Scratch::new();
    let (input, output) = (testdata("mmr.djvu"), scratch.join("small.djvu"));
    let report = djvukit(&[&"optimize", &input, &"-o", &output, &"--json"]).json();
    assert_eq!(report["components"]["after"], fs::metadata(&output).unwrap().len() - 4);
    assert_eq!(djvukit(&[&"optimize", &input, &"-o", &"-", &"--threads", &"1"]).ok(), fs::read(output).unwrap());
}

#[test]
fn a_cut_book_is_refused_and_nothing_is_written() {
    let scratch = Scratch::new();
    let book = fs::read(testdata("book.djvu")).unwrap();
    let cut = scratch.write("cut.djvu", &book[..book.len() - 40]);
    djvukit(&[&"optimize", &cut, &"-o", &scratch.join("out.djvu")]).fails(1, "truncated");
    assert_eq!(scratch.names(), ["cut.djvu"]);
}

#[test]
fn masks_that_cannot_be_coded_within_the_limit_are_copied() {
    for path in ["mmr.djvu", "dictionary.djvu"].map(testdata) {
        let (old, mut was_too_costly) = (Document::open(&path).unwrap(), false);
        for bytes in (20..44).map(|step| 2f64.powf(f64::from(step) / 2.0) as u64) {
            let strict = OpenOptions::new().limits(Limits::new().decode_bytes(bytes)).open(&path).unwrap();
            let (file, report) = optimized(&strict);
            assert!(report.warnings.iter().all(|warning| warning.message().contains("decode_bytes")));
            was_too_costly |= report.warnings.iter().any(|warning| warning.message().starts_with("the mask"));
            let draw = |document: &Document| document.page(0).unwrap().render(&View::subsample(2)).unwrap();
            assert!(*draw(&Document::from_bytes(file).unwrap()) == *draw(&old), "{path:?} within {bytes}");
        }
        assert!(was_too_costly, "{path:?}");
    }
}
