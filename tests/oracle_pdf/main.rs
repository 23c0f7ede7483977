//! Our PDFs in PDFium, pdf.js, Poppler, MuPDF and qpdf, against DjVuLibre's view of the same documents.

#![cfg(feature = "cli")]

mod browsers;
#[path = "../common/mod.rs"]
mod common;
mod pictures;
mod structure;
mod text;

use std::fs;
use std::path::{Path, PathBuf};

use common::{Scratch, corpus, djvukit, sample_pages, testdata, testdata_documents, tool};
use djvukit::{Bitmap, Document, Page, Size};
use serde_json::Value;

fn convert(scratch: &Scratch, file: &Path, options: &[&str]) -> PathBuf {
    let (pdf, options) = (scratch.join("out.pdf"), options.iter().map(|option| option as _));
    djvukit(&[&"pdf" as _, &file as _, &"-o" as _, &pdf as _].into_iter().chain(options).collect::<Vec<_>>()).ok();
    pdf
}

/// Every page of small documents and the middle page of the others, unless it is damaged or very large.
fn sampled(files: Vec<PathBuf>) -> Vec<(PathBuf, Page)> {
    let mut pages = Vec::new();
    for file in files {
        let document = Document::open(&file).unwrap();
        let wanted = if fs::metadata(&file).unwrap().len() < 50_000 { 12 } else { 1 };
        let opened =
            sample_pages(document.page_count(), wanted).into_iter().filter_map(|index| document.page(index).ok());
        pages.extend(opened.map(|page| (file.clone(), page)));
    }
    pages.retain(|(_, page)| page.size().area() < 40_000_000 && page.check().unwrap().is_empty());
    pages
}

/// A copy of a test document after a `djvused` script.
fn edited(scratch: &Scratch, name: &str, script: &str) -> PathBuf {
    let file = scratch.write("edited.djvu", fs::read(testdata(name)).unwrap());
    tool("djvused", &[&file, &"-s", &"-f", &scratch.write("script", script)]).ok();
    file
}

/// How many pages of each document a test takes, unless `DJVUKIT_PDF_PAGES` asks for more.
fn pages_each(usual: usize) -> usize {
    std::env::var("DJVUKIT_PDF_PAGES").map_or(usual, |count| count.parse().unwrap())
}

fn objects(pdf: &Path) -> serde_json::Map<String, Value> {
    tool("qpdf", &[&"--json=2", &"--json-key=qpdf", &pdf]).json()["qpdf"][1].as_object().unwrap().clone()
}

/// The size and the samples of a raw netpbm file.
fn netpbm(bytes: &[u8]) -> (Size, &[u8]) {
    let parts: Vec<_> = bytes.splitn(if bytes[1] == b'4' { 4 } else { 5 }, u8::is_ascii_whitespace).collect();
    let number = |index: usize| str::from_utf8(parts[index]).unwrap().parse().unwrap();
    (Size::new(number(1), number(2)), parts[parts.len() - 1])
}

/// The part of a PDF's mask that lies on a page. There, 0 is ink.
fn on_page(size: Size, bits: &[u8], page: Size) -> Bitmap {
    let rows = bits.chunks(size.width.div_ceil(8) as usize).skip((size.height - page.height) as usize);
    Bitmap::from_bytes(page, rows.flat_map(|row| &row[..page.width.div_ceil(8) as usize]).map(|byte| !byte).collect())
        .unwrap()
}

#[test]
#[ignore = "needs DjVuLibre, Poppler, MuPDF, qpdf and DJVUKIT_CORPUS"]
fn masks_come_back_bit_for_bit_from_poppler_and_mupdf() {
    let mut checked = 0;
    let pages = sampled([testdata_documents(), corpus()].concat());
    for ((file, page), codec) in pages.iter().zip(["jbig2", "jbig2", "jbig2", "jbig2", "group4"].iter().cycle()) {
        let (scratch, number) = (Scratch::new(), (page.index() + 1).to_string());
        let pdf = convert(&scratch, file, &["--pages", &number, "--mask-codec", codec]);
        let objects = objects(&pdf);
        let masks: Vec<_> =
            objects.iter().filter(|(_, object)| object["stream"]["dict"]["/ImageMask"] == true).collect();
        // Pages with a mask for each colour, and rotated ones, are compared as pictures.
        let ([(name, _)], 0) = (&masks[..], page.rotation().degrees()) else { continue };
        let reference =
            tool("ddjvu", &[&"-format=pbm", &"-mode=mask", &"-1", &format!("-page={number}"), file, &"-"]).ok();
        let expected = Bitmap::from_bytes(page.size(), netpbm(&reference).1.to_vec()).unwrap();

        tool("pdfimages", &[&pdf, &scratch.join("image")]).ok();
        let extracted = scratch.names().into_iter().find(|name| name.ends_with(".pbm")).unwrap();
        let poppler = fs::read(scratch.join(&extracted)).unwrap();
        let (size, poppler) = netpbm(&poppler);
        let mupdf = tool("mutool", &[&"show", &"-b", &pdf, &name["obj:".len()..].split(' ').next().unwrap()]).ok();
        for (reader, bits) in [("Poppler", poppler), ("MuPDF", &mupdf)] {
            assert!(on_page(size, bits, page.size()) == expected, "{file:?}, page {number}, {codec}, {reader}");
        }
        checked += 1;
    }
    assert!(checked > pages.len() / 3);
}
