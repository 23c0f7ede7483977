//! Text, annotations, outlines and metadata against DjVuLibre's tools and Tesseract.

#![cfg(feature = "cli")]

mod common;

use std::collections::HashMap;
use std::path::Path;
use std::{env, fs};

use common::{Scratch, corpus, djvukit, sample_pages, testdata, testdata_documents, tool};
use djvukit::export::TextFormat;
use djvukit::snapshot::Snapshot;
use djvukit::{Annotations, Document, Page, PageText, Rect, import};
use twox_hash::XxHash3_128;

fn documents() -> impl Iterator<Item = (std::path::PathBuf, Document)> {
    corpus().into_iter().chain(testdata_documents()).map(|path| (path.clone(), Document::open(path).unwrap()))
}

fn sampled(document: &Document, count: usize) -> impl Iterator<Item = Page> {
    sample_pages(document.page_count(), count).into_iter().filter_map(|index| document.page(index).ok())
}

fn djvused(file: &Path, script: &str) -> Vec<u8> {
    tool("djvused", &[&file, &"-e", &script]).stdout
}

fn letters(text: &str) -> String {
    text.chars().filter(|character| character.is_alphanumeric()).collect()
}

fn words(text: &PageText) -> Vec<(String, Rect)> {
    text.words().map(|word| (letters(word.text()), word.bounds())).filter(|word| !word.0.is_empty()).collect()
}

#[test]
#[ignore = "needs DjVuLibre and DJVUKIT_CORPUS"]
fn text_and_zones_are_djvulibres() {
    let mut compared = 0;
    for (path, document) in documents() {
        for page in sampled(&document, 5) {
            let (number, ours) = (page.index() + 1, page.text().unwrap());
            let theirs = tool("djvutxt", &[&format!("-page={number}"), &path]).stdout;
            // DjVuLibre gives nothing for text with a flaw or without zones.
            if theirs.trim_ascii().is_empty() {
                continue;
            }
            assert_eq!(letters(&ours.plain()), letters(&String::from_utf8_lossy(&theirs)), "{path:?} {number}");
            let zones = |sexpr: &[u8]| import::text(sexpr).unwrap()[0].fit(page.size(), page.rotation()).unwrap();
            let theirs = zones(&djvused(&path, &format!("select {number}; print-txt")));
            assert_eq!(words(&ours), words(&theirs), "{path:?} {number}");
            assert!(zones(TextFormat::Sexpr.page(&page, &ours).as_bytes()) == theirs, "{path:?} {number}");
            compared += 1;
        }
    }
    assert!(compared > 10);
}

/// What djvused printed, read as the ANTa chunk of an empty page like `page`.
fn as_annotations(printed: &[u8], page: &Page) -> Annotations {
    let chunk = |id: &[u8], data: &[u8]| [id, &(data.len() as u32).to_be_bytes(), data].concat();
    let [width, height] = [page.size().width, page.size().height].map(|side| (side as u16).to_be_bytes());
    let form = [b"DJVU".to_vec(), chunk(b"INFO", &[width, height, [24, 0]].concat()), chunk(b"ANTa", printed)].concat();
    Document::from_bytes(chunk(b"AT&TFORM", &form)).unwrap().page(0).unwrap().annotations().unwrap()
}

#[test]
#[ignore = "needs DjVuLibre and DJVUKIT_CORPUS"]
fn annotations_outlines_and_metadata_are_djvuseds() {
    let (mut areas, mut bookmarks, mut entries) = (0, 0, 0);
    // djvused cannot open an indirect document that lacks a file.
    for (path, document) in documents().filter(|(path, _)| !djvused(path, "n").is_empty()) {
        for page in sampled(&document, 8) {
            let printed = djvused(&path, &format!("select {}; print-merged-ant", page.index() + 1));
            let (ours, theirs) = (page.annotations().unwrap(), as_annotations(&printed, &page));
            // DjVuLibre stops reading a page at an empty chunk, and so can miss what it includes.
            let dump = || djvukit(&[&"dump", &path]).text();
            assert!(ours == theirs || (theirs.is_empty() && dump().contains("ANTz [0]")), "{path:?}: {ours:?}");
            areas += ours.areas.len();
        }

        let (outline, printed) = (document.outline().unwrap(), djvused(&path, "print-outline"));
        let theirs =
            if printed.trim_ascii().is_empty() { Default::default() } else { import::outline(&printed).unwrap() };
        assert_eq!(outline, theirs, "{path:?}");
        bookmarks += outline.iter().count();

        let print_meta = |selection| tool("djvused", &[&path, &"-e", &format!("{selection}; print-meta")]);
        let shared = print_meta("select-shared-ant");
        let printed = if shared.status == 0 { shared.stdout } else { print_meta("select 1").stdout };
        let theirs = if printed.is_empty() { Default::default() } else { import::metadata(&printed).unwrap() };
        assert_eq!(document.metadata().unwrap(), theirs, "{path:?}");
        entries += theirs.len();
    }
    assert!(areas > 0 && bookmarks > 0 && entries > 0);
}

#[test]
#[ignore = "needs DjVuLibre and Tesseract"]
fn tesseracts_words_land_on_the_printed_ones() {
    let scratch = Scratch::new();
    let file = scratch.write("turned.djvu", fs::read(testdata("sample.djvu")).unwrap());
    tool("djvused", &[&file, &"-s", &"-e", &"select 3; set-rotation 1"]).ok();
    let page = Document::open(&file).unwrap().page(2).unwrap();
    let printed = words(&page.text().unwrap());

    // Tesseract sees the page at two thirds of its size: as displayed, on its side, and as stored, upright.
    for turn in ["0", "90"] {
        let (picture, base) = (scratch.join("page.png"), scratch.join("ocr"));
        djvukit(&[&"render", &file, &"--pages=3", &"--dpi=200", &"--rotate", &turn, &"-o", &picture]).ok();
        tool("env", &[&"OMP_THREAD_LIMIT=1", &"tesseract", &picture, &base, &"--psm", &"1", &"hocr", &"alto", &"tsv"])
            .ok();
        for extension in ["hocr", "xml", "tsv"] {
            let pages = import::text(&fs::read(base.with_extension(extension)).unwrap()).unwrap();
            let read = words(&pages[0].fit(page.size(), page.rotation()).unwrap());
            let is_read = |(text, bounds): &&(String, Rect)| {
                read.iter().any(|(other, found)| other == text && found.intersection(*bounds).is_some())
            };
            let count = printed.iter().filter(is_read).count();
            assert!(count * 10 > printed.len() * 9, "{turn} {extension}: {count} of {}", printed.len());
        }
    }
}

#[test]
#[ignore = "needs DjVuLibre"]
fn djvutoxml_gives_back_the_words_and_links_in_every_rotation() {
    let path = testdata("rotations.djvu");
    let xml = tool("djvutoxml", &[&path]).ok();
    let (texts, maps) = (import::text(&xml).unwrap(), import::annotations(&xml).unwrap());
    let document = Document::open(path).unwrap();
    assert_eq!([texts.len(), maps.len()], [document.page_count(); 2]);
    for (page, (text, map)) in document.pages().map(Result::unwrap).zip(texts.iter().zip(maps)) {
        assert_eq!(text.page_id(), Some(&*page.id()));
        assert_eq!(words(&text.fit(page.size(), page.rotation()).unwrap()), words(&page.text().unwrap()));
        assert_eq!(map.fit(page.size()).areas[..3], page.annotations().unwrap().areas[..3]);
    }
}

/// Each line has the hash of a file, that of the snapshot of three of its pages, and the file's name.
/// Documents that are not listed need only decode where DjVuLibre does.
/// `DJVUKIT_RECORD=1` writes the list anew.
#[test]
#[ignore = "needs DjVuLibre and DJVUKIT_CORPUS"]
fn known_documents_keep_their_snapshots() {
    let list = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/corpus_hashes.txt");
    let hash = |bytes: &[u8]| format!("{:032x}", XxHash3_128::oneshot(bytes));
    let mut lines = String::new();
    for path in corpus() {
        let document = Document::open(&path).unwrap();
        let snapshot = Snapshot::of_pages(&document, sample_pages(document.page_count(), 3)).unwrap();
        for error in snapshot.failures() {
            let page = format!("-page={}", error.page().unwrap_or_else(|| panic!("{path:?}: {error}")) + 1);
            let theirs = tool("ddjvu", &[&"-format=pbm", &"-size=9x9", &page, &path, &"-"]);
            assert!(theirs.status != 0 || theirs.stdout.is_empty(), "{path:?}: {error}");
        }
        let name = path.strip_prefix(env::var_os("DJVUKIT_CORPUS").unwrap()).unwrap().display();
        lines += &format!("{} {} {name}\n", hash(&fs::read(&path).unwrap()), hash(snapshot.to_string().as_bytes()));
    }
    if env::var_os("DJVUKIT_RECORD").is_some() {
        fs::write(&list, &lines).unwrap();
    }
    let recorded = fs::read_to_string(list).unwrap();
    let known: HashMap<_, _> = recorded.lines().map(|line| (&line[..32], &line[33..65])).collect();
    let has_changed = |line: &&str| known.get(&line[..32]).is_some_and(|&recorded| recorded != &line[33..65]);
    assert_eq!(lines.lines().filter(has_changed).collect::<Vec<_>>(), [""; 0]);
}
