//! Whole pages in all four engines, and JPEG 2000 in OpenJPEG.

use std::fs;
use std::path::{Path, PathBuf};

use djvukit::{Document, Page, Size};

use crate::browsers::Browser;
use crate::common::{Scratch, corpus, ddjvu, djvukit, testdata, testdata_documents, tool};
use crate::{convert, netpbm, sampled};

/// The signal-to-noise ratio of two PPM files, over the means of cells of `side` pixels.
fn decibels(ours: &[u8], theirs: &[u8], side: usize) -> f64 {
    let ((our_size, ours), (size, theirs)) = (netpbm(ours), netpbm(theirs));
    assert!(our_size.width.abs_diff(size.width) <= 1 && our_size.height.abs_diff(size.height) <= 1);
    let (ours, theirs) = (ours.chunks(3 * our_size.width as usize), theirs.chunks(3 * size.width as usize));
    let columns = (size.width as usize).div_ceil(side);
    let mut cells = vec![[0i32; 3]; columns * (size.height as usize).div_ceil(side)];
    for (y, (ours, theirs)) in ours.zip(theirs).enumerate() {
        for (index, (&ours, &theirs)) in ours.iter().zip(theirs).enumerate() {
            cells[y / side * columns + index / 3 / side][index % 3] += i32::from(ours) - i32::from(theirs);
        }
    }
    let noise: f64 = cells.as_flattened().iter().map(|&sum| (f64::from(sum) / (side * side) as f64).powi(2)).sum();
    10.0 * (255.0 * 255.0 * 3.0 * cells.len() as f64 / noise).log10()
}

/// Without its annotations, which readers draw and `ddjvu` does not.
fn convert_page(scratch: &Scratch, file: &Path, page: &Page) -> PathBuf {
    let (number, bare) = ((page.index() + 1).to_string(), scratch.join("bare.djvu"));
    if page.annotations().unwrap().areas.is_empty() {
        return convert(scratch, file, &["--pages", &number]);
    }
    djvukit(&[&"edit", &file, &"--keep", &number, &"--remove", &"annotations", &"-o", &bare]).ok();
    convert(scratch, &bare, &[])
}

#[test]
#[ignore = "needs DjVuLibre, Poppler, MuPDF, qpdf and DJVUKIT_CORPUS"]
fn pages_look_the_same_in_poppler_and_mupdf() {
    let mut pages = sampled(testdata_documents().into_iter().chain(corpus().into_iter().step_by(5)).collect());
    pages.retain(|(_, page)| page.size().area() > 1000);
    for (file, page) in pages {
        let (scratch, Size { width, height }) = (Scratch::new(), page.size());
        let pdf = convert_page(&scratch, &file, &page);
        tool("qpdf", &[&"--check", &pdf]).ok();
        let reference = ddjvu(&file, page.index(), "ppm");
        let (width, height) = (format!("-w{width}"), format!("-h{height}"));
        let mupdf = tool("mutool", &[&"draw", &width, &height, &"-f", &"-Fppm", &"-o-", &pdf]).ok();
        let poppler = tool("pdftoppm", &[&"-r", &page.dpi().to_string(), &pdf]);
        assert_eq!(poppler.stderr, "");
        // Poppler may stretch a picture by a pixel, so it is judged more coarsely.
        let found = [decibels(&mupdf, &reference, 4), decibels(&poppler.ok(), &reference, 16)];
        assert!(found[0] >= 32.0 && found[1] >= 28.0, "{file:?}, page {}: {found:?} dB", page.index() + 1);
    }
}

#[test]
#[ignore = "needs DjVuLibre, PDFium, pdf.js and DJVUKIT_CORPUS"]
fn pages_look_the_same_in_browsers() {
    let mut pages = sampled(testdata_documents().into_iter().chain(corpus().into_iter().skip(2).step_by(10)).collect());
    pages.retain(|(_, page)| {
        (1000..10_000_000).contains(&page.size().area()) && page.size().width.min(page.size().height) > 16
    });
    let folders: Vec<_> = pages.iter().map(|_| Scratch::new()).collect();
    let job = |((file, page), scratch): (&(PathBuf, Page), &Scratch)| {
        format!("{}:{}", page.dpi(), convert_page(scratch, file, page).display())
    };
    let jobs: Vec<_> = pages.iter().zip(&folders).map(job).collect();
    let references: Vec<_> = pages.iter().map(|(file, page)| ddjvu(file, page.index(), "ppm")).collect();
    assert!(jobs.len() > 20);
    for browser in Browser::BOTH {
        assert_eq!(browser.run("picture", &jobs), "");
        for (((file, page), scratch), reference) in pages.iter().zip(&folders).zip(&references) {
            let found = decibels(&fs::read(scratch.join("out.pdf.ppm")).unwrap(), reference, 8);
            assert!(found >= 30.0, "{file:?}, page {}, {browser:?}: {found} dB", page.index() + 1);
        }
    }
}

#[test]
#[ignore = "needs DjVuLibre, Poppler and OpenJPEG"]
fn openjpeg_finds_photos_better_with_each_quality() {
    let (scratch, file) = (Scratch::new(), testdata("photo.djvu"));
    let (reference, size) = (ddjvu(&file, 0, "ppm"), Document::open(&file).unwrap().page(0).unwrap().size());
    let found = ["1", "30", "70", "90", "100"].map(|quality| {
        tool("pdfimages", &[&"-jp2", &convert(&scratch, &file, &["--quality", quality]), &scratch.join("image")]).ok();
        let run = tool("opj_decompress", &[&"-i", &scratch.join("image-000.jp2"), &"-o", &scratch.join("image.ppm")]);
        assert!(run.stderr.trim().is_empty() && !run.text().contains("WARNING"));
        // Rows may have been added on top.
        let decoded = fs::read(scratch.join("image.ppm")).unwrap();
        let header = format!("P6\n{} {}\n255\n", size.width, size.height);
        decibels(&[header.as_bytes(), &decoded[decoded.len() - 3 * size.area() as usize..]].concat(), &reference, 1)
    });
    assert!(found.is_sorted() && found[2] > 36.0 && found[4] > 50.0, "{found:?}");
}
