//! Text, links, search and snapshots, through the library and the commands.

#![cfg(feature = "cli")]

mod common;

use std::fs;

use common::{Scratch, djvukit, djvukit_with_input, testdata, testdata_documents};
use djvukit::export::TextFormat;
use djvukit::snapshot::Snapshot;
use djvukit::{Document, Rect, Size, TextBuilder, ZoneKind};
use serde_json::{Value, json};

/// A test document with noise in the first chunk of this id.
fn garbled(name: &str, id: &[u8; 4]) -> Vec<u8> {
    let mut bytes = fs::read(testdata(name)).unwrap();
    let at = bytes.windows(4).position(|window| window == id).unwrap();
    bytes[at + 8..at + 24].fill(0x55);
    bytes
}

#[test]
fn every_test_document_keeps_its_snapshot() {
    for path in testdata_documents() {
        let name = path.strip_prefix(testdata("")).unwrap().with_extension("");
        let snapshot = Snapshot::of(&Document::open(&path).unwrap()).unwrap();
        assert!(snapshot.failures().is_empty(), "{:?}", snapshot.failures());
        insta::assert_snapshot!(name.to_str().unwrap().replace(['/', '\\'], "_"), snapshot);
    }
}

/// The fixture is never recorded again: users have such files in their repositories.
#[test]
fn a_snapshot_of_version_1_is_still_read_and_still_matches() {
    let stored: Snapshot = include_str!("../testdata/stored/book.snapshot-1.txt").parse().unwrap();
    assert_eq!(stored.pages().count(), 3);
    assert_eq!(stored.differences(&Snapshot::of(&Document::open(testdata("book.djvu")).unwrap()).unwrap()), []);
}

#[test]
fn the_library_writes_the_text_that_the_command_prints_even_of_a_damaged_book() {
    let (scratch, mut cut) = (Scratch::new(), fs::read(testdata("book.djvu")).unwrap());
    cut.truncate(cut.len() / 2);
    for (path, is_sound) in [(testdata("book.djvu"), true), (scratch.write("cut.djvu", cut), false)] {
        for (format, name) in [(TextFormat::Plain, "plain"), (TextFormat::Hocr, "hocr"), (TextFormat::Alto, "alto")] {
            let mut written = Vec::new();
            let warnings = format.write(&Document::open(&path).unwrap(), &mut written).unwrap();
            assert_eq!(warnings.is_empty(), is_sound);
            assert!(written == djvukit(&[&"text", &path, &"--format", &name]).stdout, "{path:?} {name}");
        }
    }
}

#[test]
fn diff_takes_snapshots_however_they_were_saved() {
    let (book, scratch) = (testdata("book.djvu"), Scratch::new());
    let text = djvukit(&[&"snapshot", &book]).text();
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = scratch.write("utf16", windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(djvukit(&[&"diff", &utf16, &book]).text(), "");

    let diff = |input: &str| djvukit_with_input(&[&"diff", &"-", &book], input.as_bytes());
    let changed = diff(&text.replace("page 2 dpi", "page 2 dpi 7").replace("outline ", "old ")).fails(1, "");
    let lines = String::from_utf8(changed.stdout).unwrap();
    assert!(lines.starts_with("old removed\noutline added\npage 2: dpi changed from 7"), "{lines}");
    diff(text.trim_end().trim_end_matches("end")).fails(2, "truncated");
    diff(&text.replace("snapshot 1", "snapshot 2")).fails(2, "newer djvukit");
    diff(&djvukit(&[&"snapshot", &book, &"--pages=2"]).text()).fails(0, "comparing 1 of 3");
}

#[test]
fn diff_names_layers_and_draws_changed_pixels() {
    let scratch = Scratch::new();
    let (before, after, picture) = (testdata("layered.djvu"), testdata("jpeg.djvu"), scratch.join("page-%d.png"));
    let run = djvukit(&[&"diff", &before, &after, &"--json", &"--picture", &picture]).fails(1, "");
    let listed: Vec<Value> = serde_json::from_slice(&run.stdout).unwrap();
    let subjects: Vec<_> = listed.iter().map(|entry| entry["subject"].as_str().unwrap()).collect();
    assert!(subjects.contains(&"background") && !subjects.contains(&"mask"), "{subjects:?}");

    let picture = image::open(scratch.join("page-1.png")).unwrap().into_rgb8();
    let [before, after] = [before, after].map(|path| djvukit(&[&"render", &path, &"--format=ppm", &"-o", &"-"]).ok());
    let pairs = before.rchunks(3).zip(after.rchunks(3));
    assert!(picture.pixels().rev().zip(pairs).all(|(pixel, (old, new))| (pixel.0 == [255, 0, 0]) == (old != new)));
}

#[test]
fn text_comes_plain_and_as_words() {
    let file = testdata("rotations.djvu");
    let plain = djvukit(&[&"text", &file, &"--pages=1"]).text();
    assert!(
        plain.starts_with("Page 1 of the tests\n\nA quiet barge drifts by\nthe old") && plain.ends_with("<3\n\x0c")
    );

    let words = djvukit(&[&"text", &file, &"--format=words", &"--pages=3"]).text();
    let first = r#"{"page": 3, "paragraph": 1, "line": 1, "text": "Page", "box": [263, 203, 311, 232]}"#;
    assert_eq!(words.lines().next(), Some(first));
    djvukit(&[&"text", &testdata("photo.djvu")]).fails(0, "no text layer");
}

#[test]
fn text_stays_text_in_every_format() {
    let page = Document::open(testdata("bitonal.djvu")).unwrap().page(0).unwrap();
    let mut builder = TextBuilder::new(Size::new(323, 241));
    builder.push(ZoneKind::Word, Rect::from_xywh(1, 1, 9, 9), "</span>&amp;\"\\'\x1b\u{ffff}]]>");
    let text = builder.finish();
    for (format, expected) in [
        (TextFormat::Words, "</span>&amp;\"\\'\x1b\u{ffff}]]>"),
        (TextFormat::Sexpr, "</span>&amp;\"\\'\x1b\u{ffff}]]>"),
        (TextFormat::Hocr, "</span>&amp;\"\\' \u{fffd}]]>"),
        (TextFormat::Alto, "</span>&amp;\"\\' \u{fffd}]]>"),
    ] {
        let file = [format.header(), &format.page(&page, &text), format.footer()].concat();
        assert!(!file.contains('\x1b'));
        let read = djvukit::import::text(file.as_bytes()).unwrap()[0].fit(page.size(), page.rotation()).unwrap();
        assert_eq!(read.root().text(), expected, "{format:?}");
    }
}

#[test]
fn search_lists_hits_with_their_boxes() {
    let book = testdata("book.djvu");
    let hits = djvukit(&[&"search", &book, &"BY THE", &"--pages=2", &"--json"]).json();
    assert_eq!((&hits[0]["page"], &hits[0]["boxes"]), (&json!(2), &json!([[193, 46, 215, 70], [12, 72, 41, 96]])));
    assert_eq!(djvukit(&[&"search", &book, &"naive", &"--json"]).json(), json!([]));
    assert_eq!(djvukit(&[&"search", &book, &"naive", &"--ignore-accents"]).text().lines().count(), 3);
    djvukit(&[&"search", &book, &" "]).fails(2, "empty");
    djvukit(&[&"search", &book, &book, &"naive"]).fails(0, "one document at a time");
}

#[test]
fn outline_and_annotations_resolve_their_targets() {
    let book = testdata("book.djvu");
    let outline = djvukit(&[&"outline", &book, &"--json"]).json();
    assert_eq!(outline[0]["children"][1], json!({"title": "Гуси", "target": "#Geese", "page": 3, "children": []}));
    assert_eq!(outline[1]["page"], Value::Null);
    let typed = djvukit::import::outline(&djvukit(&[&"outline", &book]).ok()).unwrap();
    assert_eq!(typed, Document::open(&book).unwrap().outline().unwrap());

    let pages = djvukit(&[&"annotations", &book, &"--json"]).json();
    assert_eq!([1, 2].map(|index| pages[index]["areas"][2]["page"].clone()), [json!(3), Value::Null]);
    assert!(
        djvukit(&[&"annotations", &book]).text().contains("  rect [12, 8, 132, 36] -> #1 (page 1) \"First page\"\n")
    );
}

#[test]
fn a_damaged_chunk_costs_only_itself_and_check_finds_it() {
    let run = djvukit_with_input(&[&"text", &"-"], &garbled("book.djvu", b"TXTz")).fails(1, "page 1: TXTz");
    assert!(run.stdout.starts_with(b"\x0cPage 2"));

    for id in [b"TXTz", b"ANTz", b"NAVM"] {
        let bytes = garbled("book.djvu", id);
        let report = djvukit_with_input(&[&"check", &"-"], &bytes);
        let said = String::from_utf8(report.stdout).unwrap() + &report.stderr;
        assert!(said.contains(str::from_utf8(id).unwrap()), "{said}");
        let last = Document::from_bytes(bytes).unwrap().page(2).unwrap();
        assert!(!last.text().unwrap().is_empty() && !last.annotations().unwrap().areas.is_empty());
    }
}

fn chunk(id: &[u8], data: &[u8]) -> Vec<u8> {
    [id, &(data.len() as u32).to_be_bytes(), data, &[0][..data.len() % 2]].concat()
}

/// A blank page with these chunks.
fn page_with(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"AT&TFORM", &[b"DJVU".to_vec(), chunk(b"INFO", &[0, 99, 0, 99, 24, 0]), chunks.concat()].concat())
}

fn text_chunk(text: &[u8]) -> Vec<u8> {
    chunk(b"TXTa", &[&(text.len() as u32).to_be_bytes()[1..], text].concat())
}

#[test]
fn a_short_text_has_the_code_page_of_its_book_unless_a_flag_says_otherwise() {
    let (scratch, encoded) = (Scratch::new(), |text: &str| encoding_rs::WINDOWS_1251.encode(text).0.into_owned());
    let metadata = chunk(b"ANTa", &encoded("(metadata (Title \"Я\"))"));
    let short = scratch.write("1.djvu", page_with(&[text_chunk(&encoded("Я")), metadata]));
    let long = scratch.write("2.djvu", page_with(&[text_chunk(&encoded("Глава первая. Начало долгого пути"))]));
    let (book, edited) = (scratch.join("book.djvu"), scratch.join("edited.djvu"));
    djvukit(&[&"merge", &short, &long, &"-o", &book]).ok();
    djvukit(&[&"edit", &book, &"--meta=Year=1900", &"--rotate=90", &"-o", &edited]).ok();
    for (flag, letter) in [("--quiet", "Я"), ("--code-page=1252", "ß")] {
        assert_eq!(djvukit(&[&"text", &edited, &"--pages=1", &flag]).text(), format!("{letter}\n\x0c"));
        assert_eq!(djvukit(&[&"info", &edited, &"--json", &flag]).json()["metadata"]["Title"], letter);
    }
    djvukit(&[&"text", &book, &"--code-page=klingon"]).fails(2, "unknown code page");
}

#[test]
fn editing_keeps_the_bytes_of_bookmarks() {
    let (scratch, title) = (Scratch::new(), "Глава первая. Начало пути");
    let stored = encoding_rs::KOI8_R.encode(title).0;
    let outline = [&[0, 1, 0, 0, 0, stored.len() as u8][..], &stored, b"\0\0\x02#3"].concat();
    let source = Document::open(testdata("book.djvu")).unwrap();
    let mut writer = djvukit::chunks::Writer::new();
    for (index, entry) in source.entries().iter().enumerate() {
        writer.add(entry, &source.form(index).unwrap()).unwrap();
    }
    writer.add_outer(&djvukit::chunks::Chunk::from_data(b"NAVM", &outline)).unwrap();
    let (book, edited) = (scratch.join("book.djvu"), scratch.join("edited.djvu"));
    writer.save(&book).unwrap();

    let typed = scratch.write("toc", format!("New\t1\n{title}\t2"));
    for change in ["--delete=1".to_owned(), format!("--outline={}", typed.display())] {
        djvukit(&[&"edit", &book, &change, &"-o", &edited]).ok();
        let edited = Document::open(&edited).unwrap();
        assert_eq!(edited.outline().unwrap().bookmarks.last(), Some(&djvukit::Bookmark::new(title, "#2")));
        assert!(edited.outline_data().unwrap().unwrap().windows(stored.len()).any(|bytes| *bytes == *stored));
    }
}

#[test]
fn the_annotation_chunks_of_a_page_are_charged_together() {
    let links = chunk(b"ANTa", "(maparea \"#1\" \"\" (rect 1 1 9 9))".repeat(200).as_bytes());
    let list = |count| {
        let page = page_with(&vec![links.clone(); count]);
        djvukit_with_input(&[&"annotations", &"-", &"--json", &"--limit=content_bytes=1MiB"], &page)
    };
    assert_eq!(list(2).json()[0]["areas"].as_array().unwrap().len(), 400);
    assert_eq!(list(9).fails(1, "content_bytes").stdout, b"[]\n");
}
