//! `djvukit ocr`, and OCR on the way. The ignored tests need Tesseract with English and Russian, MuPDF and DjVuLibre.

use std::fs;
use std::sync::Mutex;

use djvukit::ocr::{Engine, Reading, Recognizer};
use djvukit::{CancelToken, Document, ErrorKind, Image, Job, Rect, Size, TextBuilder, View, ZoneKind};
use serde_json::{Value, json};

use crate::common::{Scratch, run, testdata, tool};
use crate::shelves::{command_in, copy, djvukit_in};

/// Reads one word in the top left corner, with the confidence that a function gives the picture.
struct Judge<F>(F);

impl<F: Fn(&Image) -> f32 + Sync> Engine for Judge<F> {
    fn read(&self, picture: &Image, _: u32, _: &CancelToken) -> djvukit::Result<Reading> {
        let (mut text, confidence) = (TextBuilder::new(picture.size()), self.0(picture));
        text.push(ZoneKind::Word, Rect::from_xywh(0, 0, 40, 10), &format!("sure{confidence}"));
        Ok(Reading::new(text.finish(), confidence))
    }
}

fn only_word(file: &str, judge: impl Fn(&Image) -> f32 + Sync) -> (String, Rect) {
    let document = Document::open(testdata(file)).unwrap();
    let found = Recognizer::new(&Judge(judge)).pages([0]).redo(true).read(&document).unwrap();
    let word = found.texts()[&0].words().next().unwrap();
    (word.text().into(), word.bounds())
}

#[test]
fn the_picture_that_reads_better_is_taken() {
    let is_mask = |picture: &Image| picture.as_bytes().iter().all(|&shade| shade == 0 || shade == 255);
    assert_eq!(only_word("layered.djvu", |picture| if is_mask(picture) { 0.9 } else { 0.7 }).0, "sure0.9");
    assert_eq!(only_word("layered.djvu", |picture| if is_mask(picture) { 0.7 } else { 0.8 }).0, "sure0.8");
}

#[test]
fn words_that_are_read_on_a_turned_picture_are_turned_back() {
    let page = Document::open(testdata("bitonal.djvu")).unwrap().page(0).unwrap();
    for (degrees, corner) in [(90, (0, 201, 10, 40)), (180, (283, 231, 40, 10)), (270, (313, 0, 10, 40))] {
        let view = View::native().rotate(djvukit::Rotation::from_degrees(degrees).unwrap());
        let upright = page.render(&view.format(djvukit::PixelFormat::Gray)).unwrap().into_image();
        let word = only_word("bitonal.djvu", |picture| if *picture == upright { 0.9 } else { 0.2 });
        assert_eq!(word, ("sure0.9".into(), Rect::from_xywh(corner.0, corner.1, corner.2, corner.3)));
    }
}

#[test]
fn cancelling_ends_the_reading() {
    let (job, sizes) = (Job::new(), Mutex::new(Vec::new()));
    let engine = Judge(|picture: &Image| {
        sizes.lock().unwrap().push(picture.size());
        job.cancel();
        0.1
    });
    let read = Recognizer::new(&engine).redo(true).job(&job).read(&Document::open(testdata("bitonal.djvu")).unwrap());
    assert_eq!(read.unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(sizes.into_inner().unwrap(), [Size::new(323, 241)]);
}

#[test]
fn a_missing_program_is_met_before_any_work() {
    let scratch = Scratch::new();
    for words in ["ocr a.djvu -o b.djvu", "pdf a.djvu --ocr", "encode a.png -o b.djvu --ocr"] {
        let mut command = command_in(&scratch, words);
        command.env("PATH", scratch.path());
        run(command, &[]).fails(1, "apt install tesseract-ocr");
    }
    djvukit_in(&scratch, "pdf a.djvu --language rus").fails(2, "need --ocr");
}

#[cfg(unix)]
mod with_a_stand_in {
    use std::os::unix::fs::PermissionsExt;

    use super::*;
    use crate::common::Run;

    /// It reads its language on every page, and fails on those that are 241 pixels wide.
    const PROGRAM: &str = r#"#!/bin/sh
[ "$1" = --list-langs ] && exec printf 'List of available languages (3):\neng\nosd\nrus\n'
read -r magic; read -r width height
[ "$width" = 241 ] && echo 'Out of luck' >&2 && exit 3
printf 'level\tpage_num\tblock_num\tpar_num\tline_num\tword_num\tleft\ttop\twidth\theight\tconf\ttext\n'
printf '1\t1\t0\t0\t0\t0\t0\t0\t%s\t%s\t-1\t\n5\t1\t1\t1\t1\t1\t9\t9\t50\t20\t96.5\t%s\n' "$width" "$height" "$4"
"#;

    fn ocr(scratch: &Scratch, words: &str) -> Run {
        // A child of another test may still hold a file that this process wrote, and then it could not be run.
        let script = scratch.write("script", PROGRAM);
        tool("cp", &[&script, &scratch.join("tesseract")]).ok();
        fs::set_permissions(scratch.join("tesseract"), fs::Permissions::from_mode(0o755)).unwrap();
        let mut command = command_in(scratch, words);
        command.env("PATH", format!("{}:/usr/bin:/bin", scratch.path().display()));
        run(command, &[])
    }

    fn pages(scratch: &Scratch, book: &str) -> Vec<String> {
        djvukit_in(scratch, &format!("text {book}")).text().split_terminator('\x0c').map(String::from).collect()
    }

    #[test]
    fn text_is_kept_unless_it_is_to_be_redone() {
        let scratch = Scratch::new();
        copy("book.djvu", &scratch, "a.djvu");
        djvukit_in(&scratch, "edit a.djvu --keep 1,1 --remove text -p2 --in-place").ok();
        let before = pages(&scratch, "a.djvu");
        ocr(&scratch, "ocr a.djvu -o b.djvu -l rus,eng").fails(0, "read page 2; kept the text of page 1\n");
        assert_eq!(pages(&scratch, "b.djvu"), [&before[0], "rus+eng\n"]);
        ocr(&scratch, "ocr b.djvu --in-place").fails(0, "have text already");
        ocr(&scratch, "ocr b.djvu --in-place --redo --pages 1").ok();
        assert_eq!(pages(&scratch, "b.djvu"), ["eng\n", "rus+eng\n"]);
        ocr(&scratch, "ocr a.djvu -o c.djvu -l chi_sim")
            .fails(1, "(it has eng, rus)")
            .fails(1, "tesseract-ocr-chi-sim");
    }

    #[test]
    fn a_page_that_fails_is_reported_and_the_others_are_kept() {
        let scratch = Scratch::new();
        copy("rotations.djvu", &scratch, "a.djvu");
        let run = ocr(&scratch, "ocr a.djvu --redo --in-place --json").fails(1, "a.djvu: page 2: tesseract failed");
        let report: Value = serde_json::from_slice(&run.fails(1, "Out of luck").stdout).unwrap();
        assert_eq!((&report["read"], &report["failures"][1]["page"]), (&json!([1, 3]), &json!(4)));
        assert_eq!(pages(&scratch, "a.djvu")[2], "eng\n");
        ocr(&scratch, "ocr a.djvu --redo -p2 -o b.djvu").fails(1, "nothing is written");
        assert!(!scratch.join("b.djvu").exists());
    }

    #[test]
    fn a_shelf_gains_text_in_place_or_in_another_folder() {
        let scratch = Scratch::new();
        ["a", "b", "c/d"].iter().for_each(|name| copy("photo.djvu", &scratch, &format!("shelf/{name}.djvu")));
        ocr(&scratch, "ocr shelf -o out").fails(0, "3 documents: 3 done");
        ocr(&scratch, "ocr shelf --in-place --threads 3").ok();
        assert_eq!(djvukit_in(&scratch, "grep -l eng shelf out").text().lines().count(), 6);
    }
}

/// A picture of these paragraphs, as MuPDF sets them.
pub fn typeset(scratch: &Scratch, paragraphs: &str, picture: &str) {
    let source = scratch.write("page.xhtml", format!("<html><body><p>{paragraphs}</p></body></html>"));
    tool("mutool", &[&"draw", &"-W300", &"-H200", &"-r300", &"-cgray", &"-o", &scratch.join(picture), &source]).ok();
    fs::remove_file(source).unwrap();
}

pub const ENGLISH: &str = "The old harbour lay silent under the morning fog, and the boats waited for the tide.";
const RUSSIAN: &str = "Старая гавань молчала в утреннем тумане, и лодки ждали прилива у каменной стены.";

#[test]
#[ignore = "needs Tesseract, MuPDF and DjVuLibre"]
fn tesseract_reads_english_and_russian_on_the_way() {
    let scratch = Scratch::new();
    typeset(&scratch, ENGLISH, "1.png");
    typeset(&scratch, RUSSIAN, "2.png");
    djvukit_in(&scratch, "encode 1.png 2.png -o read.djvu --ocr --language rus+eng").ok();
    djvukit_in(&scratch, "encode 1.png 2.png -o bare.djvu").ok();
    djvukit_in(&scratch, "pdf bare.djvu --ocr --language rus+eng").ok();
    let by_djvulibre = tool("djvutxt", &[&scratch.join("read.djvu")]).text();
    let by_mupdf = tool("mutool", &[&"draw", &"-Ftxt", &scratch.join("bare.pdf")]).text();
    for text in [by_djvulibre, by_mupdf] {
        let words =
            text.split(|letter: char| letter.is_whitespace() || letter.is_control()).filter(|it| !it.is_empty());
        assert_eq!(Vec::from_iter(words).join(" "), format!("{ENGLISH} {RUSSIAN}"));
    }
}

#[test]
#[ignore = "needs Tesseract and MuPDF"]
fn tesseract_finds_the_same_words_in_the_same_places_whichever_way_is_up() {
    let scratch = Scratch::new();
    typeset(&scratch, ENGLISH, "page.png");
    djvukit_in(&scratch, "encode page.png -o page.djvu").ok();
    let turns = "--keep 1,1,1,1 --rotate 90:2 --rotate 180:3 --rotate 270:4";
    djvukit_in(&scratch, &format!("edit page.djvu {turns} -o turned.djvu")).ok();
    djvukit_in(&scratch, "ocr turned.djvu --in-place").ok();
    djvukit_in(&scratch, "edit turned.djvu --rotate 270:2 --rotate 180:3 --rotate 90:4 --in-place").ok();
    let hits = djvukit_in(&scratch, "search turned.djvu --json silent under the morning").json();
    let edges = |hit: &Value| Vec::from_iter(hit["boxes"][0].as_array().unwrap().iter().map(|it| it.as_i64().unwrap()));
    let boxes = Vec::from_iter(hits.as_array().unwrap().iter().map(edges));
    assert_eq!(boxes.len(), 4);
    assert!(boxes.iter().all(|found| found.iter().zip(&boxes[0]).all(|(a, b)| (a - b).abs() < 9)), "{boxes:?}");
}
