//! Our PDFs in PDFium, pdf.js, Poppler, MuPDF and qpdf, against DjVuLibre's view of the same documents.

#![cfg(feature = "cli")]

mod browsers;
#[path = "../common/mod.rs"]
mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::{Scratch, corpus, ddjvu, djvukit, sample_pages, testdata, testdata_documents, tool};
use djvukit::{Bitmap, Document, Page, Rect, Size};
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

#[test]
#[ignore = "needs DjVuLibre, Poppler, MuPDF, qpdf and DJVUKIT_CORPUS"]
fn pages_look_the_same_in_poppler_and_mupdf() {
    let mut pages = sampled(testdata_documents().into_iter().chain(corpus().into_iter().step_by(5)).collect());
    pages.retain(|(_, page)| page.size().area() > 1000);
    for (file, page) in pages {
        let (scratch, Size { width, height }) = (Scratch::new(), page.size());
        let pdf = convert(&scratch, &file, &["--pages", &(page.index() + 1).to_string()]);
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

/// A copy of a test document after a `djvused` script.
fn edited(scratch: &Scratch, name: &str, script: &str) -> PathBuf {
    let file = scratch.write("edited.djvu", fs::read(testdata(name)).unwrap());
    tool("djvused", &[&file, &"-s", &"-f", &scratch.write("script", script)]).ok();
    file
}

#[test]
#[ignore = "needs DjVuLibre and Poppler"]
fn text_of_every_script_comes_back_from_pdftotext() {
    let cases = [
        (r#"(word 10 90 90 110 "Привет,") (word 90 90 160 110 "мир")"#, "Привет, мир"),
        (r#"(word 10 90 46 110 "中文") (word 50 90 110 110 "字符𠀀")"#, "中文字符𠀀"),
        (r#"(word 220 90 300 110 "שלום") (word 140 90 210 110 "עולם") (word 80 90 130 110 "טוב")"#, "שלום עולם טוב"),
        (r#"(word 220 90 300 110 "مرحبا") (word 120 90 210 110 "بالعالم")"#, "مرحبا بالعالم"),
        (r#""אחת שתיים שלוש""#, "אחת שתיים שלוש"),
        (r#"(word 10 90 90 110 "a)Tj(\\") (word 99 90 160 110 "čĊĨĩŜ")"#, r"a)Tj(\ čĊĨĩŜ"),
        (r#"(word 10 150 30 230 "down") (word 10 20 30 140 "wards")"#, "down wards"),
    ];
    for (words, expected) in cases {
        let scratch = Scratch::new();
        let script = format!("select 1; set-txt\n(page 0 0 323 241 (line 10 90 300 110 {words}))\n.\n");
        let pdf = convert(&scratch, &edited(&scratch, "bitonal.djvu", &script), &[]);
        let text = tool("pdftotext", &[&pdf, &"-"]).text().replace(['\u{202A}', '\u{202B}', '\u{202C}'], "");
        assert_eq!(text.trim(), expected);
    }
}

/// The words of `pdftotext -bbox` at 300 dpi.
fn poppler_words(pdf: &Path) -> Vec<(String, Rect)> {
    let html = tool("pdftotext", &[&"-bbox", &"-r", &"300", &pdf, &"-"]).text();
    let word = |line: &str| {
        let edges: Vec<_> =
            line.split('"').skip(1).step_by(2).map(|edge| edge.parse::<f64>().unwrap().round() as i32).collect();
        let text = line.split(['<', '>']).nth(2).unwrap().replace("&lt;", "<").replace("&amp;", "&");
        (text, Rect::from_edges(edges[0], edges[1], edges[2], edges[3]))
    };
    html.lines().filter(|line| line.contains("<word")).map(word).collect()
}

#[test]
#[ignore = "needs Poppler"]
fn words_lie_over_their_pictures_at_every_rotation() {
    let (scratch, file) = (Scratch::new(), testdata("rotations.djvu"));
    for page in Document::open(&file).unwrap().pages().map(Result::unwrap) {
        let found = poppler_words(&convert(&scratch, &file, &["--pages", &(page.index() + 1).to_string()]));
        let text = page.text().unwrap();
        assert_eq!(found.len(), text.words().count());
        for word in text.words() {
            let edges = |rect: Rect| [rect.left, rect.top, rect.right, rect.bottom];
            let is_near = |rect| edges(rect).iter().zip(edges(word.bounds())).all(|(a, b)| a.abs_diff(b) <= 3);
            assert!(found.iter().any(|(text, rect)| text == word.text() && is_near(*rect)), "{word:?} in {found:?}");
        }
    }
}

#[test]
#[ignore = "needs DjVuLibre and qpdf"]
fn navigation_survives_and_strings_stay_strings() {
    let script = r##"set-outline
        (bookmarks ("One)/A<</S/JavaScript" "#1" ("Два" "#2")) ("Gone" "#1") ("Run" "javascript:alert(1)"))
.
        select 2; set-ant
        (maparea "#+1" "" (rect 10 20 100 50)) (maparea "#1" "" (rect 0 0 9 9))
        (maparea "file:///etc/passwd" "" (rect 0 0 9 9)) (maparea "mailto:a)b@example.org" "" (oval 0 0 9 9))
.
        create-shared-ant; set-meta
        title "Ω)>>"
.
"##;
    let scratch = Scratch::new();
    let pdf = convert(&scratch, &edited(&scratch, "dictionary.djvu", script), &["--pages", "2-3"]);
    tool("qpdf", &[&"--check", &pdf]).ok();
    let structure = tool("qpdf", &[&"--json=2", &pdf]).json();
    let outline = structure["outlines"].as_array().unwrap();
    assert_eq!(outline.iter().map(|entry| &entry["title"]).collect::<Vec<_>>(), ["One)/A<</S/JavaScript", "Run"]);
    let child = &outline[0]["kids"][0];
    assert_eq!((&child["title"], &child["destpageposfrom1"]), (&"Два".into(), &1.into()));

    let objects = objects(&pdf);
    let values = |key: &'static str| objects.values().filter_map(move |object| object["value"].get(key));
    assert_eq!(values("/A").map(|action| &action["/URI"]).collect::<Vec<_>>(), ["u:mailto:a)b@example.org"]);
    assert!(values("/Title").any(|title| title == "u:Ω)>>"));
    let links: Vec<_> =
        objects.values().map(|object| &object["value"]).filter(|value| value["/Subtype"] == "/Link").collect();
    assert_eq!((links.len(), &links[0]["/Dest"][0]), (2, &structure["pages"][1]["object"]));
    let edges = links[0]["/Rect"].as_array().unwrap().iter().map(|edge| (edge.as_f64().unwrap() / 0.24).round());
    assert_eq!(edges.collect::<Vec<_>>(), [10.0, 20.0, 110.0, 70.0]);
}
