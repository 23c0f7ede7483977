//! The engines of Chrome and Firefox. `readers/install.sh` installs them, and each has a script there:
//!
//! - `masks PDF...` prints a line for each page, with the CRC-32 of each of its masks as in a PBM file.
//! - `picture DPI:PDF...` draws a file of one page to `PDF.ppm`.
//! - `text PDF...` writes `PDF.txt`, with a form feed after each page.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use djvukit::export::pdf::Converter;
use djvukit::{Document, Layer};

use crate::common::{Scratch, corpus, djvukit, sample_pages, testdata, testdata_documents, tool};

fn readers() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/oracle_pdf/readers")
}

/// The program as `install.sh` installed it, or else the system's.
pub fn installed(program: &str) -> String {
    let mut own = ["python", "node", "vera"].into_iter().map(|folder| readers().join(folder).join("bin").join(program));
    own.find(|path| path.exists()).map_or(program.into(), |path| path.display().to_string())
}

#[derive(Clone, Copy, Debug)]
pub enum Browser {
    Pdfium,
    PdfJs,
}

impl Browser {
    pub const BOTH: [Self; 2] = [Self::Pdfium, Self::PdfJs];

    /// What the command prints. One run takes many files, since starting is slow.
    pub fn run(self, command: &str, arguments: &[impl AsRef<OsStr>]) -> String {
        let (program, script) = match self {
            Self::Pdfium => (installed("python3"), readers().join("pdfium.py")),
            Self::PdfJs => (installed("node"), readers().join("pdfjs.mjs")),
        };
        let words = [&script as _, &command as _].into_iter().chain(arguments.iter().map(|word| word as _));
        let run = tool(&program, &words.collect::<Vec<_>>());
        assert_eq!(run.stderr, "", "{self:?}");
        run.text()
    }
}

/// Converts the masks of `pages_each` pages of each file, and has both engines decode them.
fn assert_masks_come_back(files: &[PathBuf], pages_each: usize) {
    let (scratch, mut pdfs, mut expected) = (Scratch::new(), Vec::new(), Vec::new());
    for file in files {
        let (document, mut pages) = (Document::open(file).unwrap(), Vec::new());
        for index in sample_pages(document.page_count(), pages_each) {
            let Ok(Some(mask)) = document.page(index).and_then(|page| page.mask()) else { continue };
            let bitmap = mask.to_bitmap();
            if document.page(index).unwrap().rotation().degrees() == 0 && bitmap.size().area() > 1 {
                expected.push((file, index + 1, crc32fast::hash(bitmap.as_image().as_bytes()).to_string()));
                pages.push(index);
            }
        }
        if !pages.is_empty() {
            pdfs.push(scratch.join(&format!("{}.pdf", pdfs.len())));
            Converter::new(&document).pages(pages).layer(Layer::Mask).save(pdfs.last().unwrap()).unwrap();
        }
    }
    assert!(pdfs.len() > files.len() / 2);
    for browser in Browser::BOTH {
        let found = browser.run("masks", &pdfs);
        assert_eq!(found.lines().count(), expected.len(), "{browser:?}: {found}");
        let wrong: Vec<_> = expected.iter().zip(found.lines()).filter(|(page, found)| page.2 != *found).collect();
        assert!(wrong.is_empty(), "{browser:?}: {wrong:?}");
    }
}

#[test]
#[ignore = "needs PDFium, pdf.js and DJVUKIT_CORPUS"]
fn masks_of_every_document_come_back_bit_for_bit() {
    assert_masks_come_back(
        &[testdata_documents(), vec![testdata("pdf/dashes.djvu")], corpus()].concat(),
        crate::pages_each(3),
    );
}

/// Our encoder refines shapes that others would not, such as rules one pixel high.
#[test]
#[ignore = "needs PDFium, pdf.js and DJVUKIT_CORPUS"]
fn masks_of_our_own_encoder_come_back_bit_for_bit() {
    let (scratch, mut files) = (Scratch::new(), Vec::new());
    for file in corpus().into_iter().step_by(8).chain([testdata("pdf/dashes.djvu")]) {
        let document = Document::open(&file).unwrap();
        let Ok(Some(mask)) = document.page(document.page_count() / 2).and_then(|page| page.mask()) else { continue };
        let bitmap = mask.to_bitmap();
        let header = format!("P4\n{} {}\n", bitmap.width(), bitmap.height());
        let scan = scratch.write("scan.pbm", [header.as_bytes(), bitmap.as_image().as_bytes()].concat());
        for options in [&[][..], &["--lossy"]] {
            let output = scratch.join(&format!("{}.djvu", files.len()));
            let words = [&"encode" as _, &scan as _, &"-o" as _, &output as _];
            djvukit(&words.into_iter().chain(options.iter().map(|option| option as _)).collect::<Vec<_>>()).ok();
            files.push(output);
        }
    }
    assert_masks_come_back(&files, 1);
}
