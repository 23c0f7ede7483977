//! DjVuLibre reads edited documents, and finds the pixels, text and bookmarks that it finds in the originals.

#![cfg(feature = "cli")]

mod common;

use std::fs;
use std::path::{Path, PathBuf};

use common::{Scratch, Words, corpus, ddjvu, djvukit, sample_pages, testdata, testdata_documents, tool};
use djvukit::edit::{Editor, Thumbnails};
use djvukit::{Document, Rotation, View, import};

fn documents() -> impl Iterator<Item = (PathBuf, Document)> {
    corpus().into_iter().chain(testdata_documents()).map(|file| (file.clone(), Document::open(file).unwrap()))
}

fn djvused(file: &Path, script: &str) -> String {
    String::from_utf8_lossy(&tool("djvused", &[&file, &"-u", &"-e", &script]).ok()).into()
}

/// A small picture, since a wrong dictionary or layer shows at any size.
fn picture(file: &Path, page: usize) -> Vec<u8> {
    tool("ddjvu", &[&"-format=ppm", &"-subsample=6", &format!("-page={}", page + 1), &file, &"-"]).ok()
}

fn text(file: &Path, page: usize) -> Vec<u8> {
    tool("djvutxt", &[&"--detail=word", &format!("--page={}", page + 1), &file]).ok()
}

/// The bookmarks as DjVuLibre reads them, each with its page.
fn bookmarks(file: &Path) -> Vec<(String, Option<usize>)> {
    let printed = tool("djvused", &[&file, &"-e", &"print-outline"]).ok();
    if printed.is_empty() {
        return Vec::new();
    }
    let (document, outline) = (Document::open(file).unwrap(), import::outline(&printed).unwrap());
    outline.iter().map(|(_, it)| (it.title.clone(), document.resolve_link(&it.target, None))).collect()
}

fn edit(file: &Path, changes: Words, out: &Path) {
    djvukit(&[&[&"edit" as _, &file as _, &"-o" as _, &out as _], changes].concat()).ok();
}

#[test]
#[ignore = "needs DjVuLibre and DJVUKIT_CORPUS"]
fn pages_that_are_picked_and_merged_stay_the_same() {
    let cover = testdata("sample.djvu");
    for (number, (file, document)) in documents().enumerate() {
        let scratch = Scratch::new();
        // An indirect document may lack some of its files.
        let has_includes = |page: &djvukit::Page| page.annotations().unwrap().warnings().is_empty();
        let present: Vec<usize> = document.pages().flatten().filter(has_includes).map(|page| page.index()).collect();
        let picked: Vec<usize> = sample_pages(present.len(), 2).into_iter().rev().map(|nth| present[nth]).collect();
        let mut editor = Editor::new(&Document::open(&cover).unwrap()).unwrap();
        editor.set_outline(&Default::default()).unwrap();
        editor.keep([0]).unwrap();
        editor.append(&document).unwrap();
        editor.keep(picked.iter().map(|page| page + 1).chain([0])).unwrap();
        let out = scratch.join("out.djvu");
        if number % 2 == 0 { editor.save(&out) } else { editor.save_indirect(&out) }.unwrap();

        let name = file.display();
        for (now, &before) in picked.iter().enumerate() {
            assert!(picture(&out, now) == picture(&file, before), "{name}: page {before}");
            assert!(text(&out, now) == text(&file, before), "{name}: page {before}");
        }
        if !document.outline().unwrap().is_empty() {
            let moved = |(title, page)| (title, picked.iter().position(|&it| Some(it) == page));
            assert_eq!(bookmarks(&out), bookmarks(&file).into_iter().map(moved).collect::<Vec<_>>(), "{name}");
        }
        assert_eq!(djvused(&out, "print-meta"), djvused(&cover, "print-meta"), "{name}");
    }
}

#[test]
#[ignore = "needs DjVuLibre"]
fn turned_pages_show_what_turned_views_do() {
    let scratch = Scratch::new();
    for file in ["book.djvu", "rotations.djvu", "pm44.djvu", "bm44.djvu", "indirect/index.djvu"].map(testdata) {
        let (out, document) = (scratch.join("out.djvu"), Document::open(&file).unwrap());
        edit(&file, &[&"--rotate=90"], &out);
        for page in document.pages().map(Result::unwrap) {
            let view = View::native().rotate(Rotation::Clockwise90).format(djvukit::PixelFormat::Rgb);
            assert!(ddjvu(&out, page.index(), "ppm").ends_with(page.render(&view).unwrap().as_bytes()));
            assert_eq!(text(&out, page.index()), text(&file, page.index()), "text is stored unturned");
        }
    }
}

#[test]
#[ignore = "needs DjVuLibre"]
fn link_areas_turn_as_djvulibre_displays_them() {
    let scratch = Scratch::new();
    let (area, out) = (scratch.write("area", r##"(maparea "#1" "" (rect 10 20 30 40))"##), scratch.join("out.djvu"));
    edit(&testdata("bitonal.djvu"), &[&"--annotations", &area, &"--rotate=90"], &out);
    // The page is 323 wide, and its bottom left corner turns to the top left.
    assert_eq!(djvused(&out, "select 1; print-ant").trim(), r##"(maparea "#1" "" (rect 20 283 40 30))"##);
}

#[test]
#[ignore = "needs DjVuLibre"]
fn labels_metadata_resolution_and_thumbnails_are_read() {
    let scratch = Scratch::new();
    let out = scratch.join("out.djvu");
    let mut editor = Editor::new(&Document::open(testdata("dictionary.djvu")).unwrap()).unwrap();
    editor.set_labels(&"iv,1-".parse().unwrap()).unwrap();
    editor.set_metadata([("Title", "\"Žena\" \\ 1")]).unwrap();
    editor.set_dpi(1, 1200).unwrap();
    editor.set_thumbnails(Thumbnails::Make(64)).unwrap();
    editor.save(&out).unwrap();

    assert!(djvused(&out, "ls").contains("T=iv"));
    assert_eq!(djvused(&out, "print-meta"), "Title\t\"\\\"Žena\\\" \\\\ 1\"\n");
    let dump = tool("djvudump", &[&out]).text();
    assert_eq!((dump.matches("1200 dpi").count(), dump.matches("Thumbnail icon for page").count()), (1, 3));
    // It reads and regroups the thumbnails when it saves.
    djvused(&out, "select 2; set-dpi 300; save");
    assert_eq!(tool("djvudump", &[&out]).text().matches("TH44").count(), 3);
    assert_eq!(picture(&out, 2), picture(&testdata("dictionary.djvu"), 2));
}

#[test]
#[ignore = "needs DjVuLibre and Tesseract"]
fn ocr_text_lands_on_the_words_of_a_turned_page() {
    let (scratch, book) = (Scratch::new(), testdata("sample.djvu"));
    // The page is stored on its side, and displayed upright.
    let (side, stored, bare) = (scratch.join("side.pbm"), scratch.join("side.djvu"), scratch.join("bare.djvu"));
    djvukit(&[&"render", &book, &"--pages=3", &"--rotate=270", &"-o", &side]).ok();
    tool("cjb2", &[&side, &stored]).ok();
    edit(&stored, &[&"--rotate=90"], &bare);
    let seen = scratch.join("seen.png");
    djvukit(&[&"render", &bare, &"--dpi=200", &"-o", &seen]).ok();

    let truth = Document::open(&book).unwrap().page(2).unwrap().text().unwrap();
    for format in ["hocr", "alto"] {
        let ocr = scratch.write(format, tool("tesseract", &[&seen, &"-", &format]).ok());
        let out = scratch.join("out.djvu");
        edit(&bare, &[&"--text", &ocr], &out);
        let page = Document::open(&out).unwrap().page(0).unwrap();
        let read = import::text(&text(&out, 0)).unwrap()[0].fit(page.size(), page.rotation()).unwrap();
        let is_found = |word: &djvukit::Zone<'_>| {
            read.words().any(|it| it.text() == word.text() && it.bounds().intersection(word.bounds()).is_some())
        };
        assert!(truth.words().filter(is_found).count() * 10 >= truth.words().count() * 9, "{format}");
    }
}

#[test]
#[ignore = "needs DjVuLibre"]
fn mended_books_are_drawn_as_we_draw_them() {
    let (scratch, whole) = (Scratch::new(), fs::read(testdata("book.djvu")).unwrap());
    let out = scratch.join("out.djvu");
    for at in (whole.len() / 4..whole.len() - 300).step_by(whole.len() / 24) {
        let mut zeroed = whole.clone();
        zeroed[at..at + 300].fill(0);
        for damaged in [&whole[..at], &zeroed] {
            edit(&scratch.write("damaged.djvu", damaged), &[], &out);
            for page in Document::open(&out).unwrap().pages().map(Result::unwrap) {
                let ours = page.render(&View::native().format(djvukit::PixelFormat::Rgb)).unwrap();
                assert!(ddjvu(&out, page.index(), "ppm").ends_with(ours.as_bytes()), "{at}: page {}", page.index());
            }
        }
    }
}
