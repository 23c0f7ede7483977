//! What we encode, read by DjVuLibre.

#![cfg(feature = "cli")]

mod common;

use std::path::Path;

use common::{Scratch, corpus, ddjvu, djvukit, tool};

/// Asserts that DjVuLibre draws a page as we do.
#[track_caller]
fn assert_agreed(file: &Path, index: usize) {
    let ours =
        djvukit(&[&"render", &file, &"--pages", &(index + 1).to_string(), &"--format", &"ppm", &"-o", &"-"]).ok();
    assert!(ours == ddjvu(file, index, "ppm"), "page {index} of {}", file.display());
}

#[test]
#[ignore = "needs DjVuLibre and DJVUKIT_CORPUS"]
fn djvulibre_reads_a_book_in_every_mode() {
    let (scans, out) = (Scratch::new(), Scratch::new());
    let documents = corpus();
    for (number, document) in documents.iter().step_by(documents.len().div_ceil(10)).enumerate() {
        scans.write(
            &format!("{number}.ppm"),
            tool("ddjvu", &[&"-format=ppm", &"-page=1", &"-size=900x1200", document, &"-"]).ok(),
        );
    }
    scans.write("blank.pgm", [&b"P5 50 40 255\n"[..], &[230; 2000]].concat());
    scans.write("speck.ppm", "P3 1 1 255 10 20 30");
    let book = out.join("book.djvu");
    for flag in ["--mode=auto", "--mode=bitonal", "--mode=layered", "--mode=photo", "--lossy"] {
        djvukit(&[&"encode", &scans.path(), &"-o", &book, &flag]).ok();
        (0..scans.names().len()).for_each(|index| assert_agreed(&book, index));
    }
}

#[test]
#[ignore = "needs DjVuLibre and DJVUKIT_CORPUS"]
fn black_and_white_pages_come_back_unchanged() {
    let (scans, out) = (Scratch::new(), Scratch::new());
    let documents = corpus();
    let masks = documents.iter().step_by(documents.len().div_ceil(6)).map(|document| {
        tool("ddjvu", &[&"-format=pbm", &"-mode=mask", &"-page=1", &"-subsample=1", document, &"-"]).ok()
    });
    let masks: Vec<_> = masks.collect();
    let book = out.join("book.djvu");
    djvukit(&[&"encode", &scans.write("masks.pbm", masks.concat()), &"-o", &book]).ok();
    assert!(masks.iter().enumerate().all(|(index, mask)| ddjvu(&book, index, "pbm") == *mask));
}
