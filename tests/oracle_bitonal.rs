//! DjVuLibre reads the masks that we write.
#![cfg(feature = "cli")]

mod common;

use std::fs;
use std::path::Path;

use common::{Scratch, corpus, ddjvu, djvukit, sample_pages, tool};
use djvukit::Document;

/// Larger documents take too long to recode in a test.
const MOST_BYTES: u64 = 450_000;

fn small_documents() -> impl Iterator<Item = (std::path::PathBuf, Document)> {
    let small = corpus().into_iter().filter(|path| fs::metadata(path).unwrap().len() <= MOST_BYTES);
    let documents = small.map(|path| (path.clone(), Document::open(path).unwrap()));
    documents.filter(|(_, document)| document.check().unwrap().is_empty())
}

fn reduced(file: &Path, index: usize, subsample: u32) -> Vec<u8> {
    let (page, subsample) = (format!("-page={}", index + 1), format!("-subsample={subsample}"));
    tool("ddjvu", &[&"-format=ppm", &page, &subsample, &file]).ok()
}

#[test]
#[ignore = "needs DjVuLibre and DJVUKIT_CORPUS"]
fn optimized_documents_render_and_read_the_same() {
    let scratch = Scratch::new();
    let output = scratch.join("small.djvu");
    assert!(small_documents().next().is_some(), "the corpus has no small document");
    for (path, document) in small_documents() {
        djvukit(&[&"optimize", &path, &"-o", &output]).ok();
        for index in sample_pages(document.page_count(), 2) {
            for subsample in [2, 7] {
                assert!(reduced(&output, index, subsample) == reduced(&path, index, subsample), "{path:?} {index}");
            }
        }
        assert!(tool("djvutxt", &[&output]).ok() == tool("djvutxt", &[&path]).ok(), "{path:?}");
    }
}

#[test]
#[ignore = "needs DjVuLibre and DJVUKIT_CORPUS"]
fn encoded_pages_come_back_pixel_for_pixel() {
    let scratch = Scratch::new();
    let output = scratch.join("book.djvu");
    let mut tried = 0;
    for (path, document) in small_documents().filter(|(_, document)| document.page_count() > 1).take(8) {
        let pages = [0, document.page_count() - 1].map(|index| ddjvu(&path, index, "pbm"));
        let [first, last] = [0, 1].map(|index| scratch.write(&format!("{index}.pbm"), &pages[index]));
        for effort in ["normal", "fast"] {
            djvukit(&[&"encode", &first, &last, &"--effort", &effort, &"-o", &output]).ok();
            assert!([0, 1].map(|index| ddjvu(&output, index, "pbm")) == pages, "{path:?}");
        }
        tried += 1;
    }
    assert!(tried > 0, "the corpus has no small book");
}
