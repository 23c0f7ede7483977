//! `djvukit grep`, and the options of `text` that serve searching elsewhere.

use std::fs;

use serde_json::json;

use crate::common::{Run, Scratch, djvukit, djvukit_with_input, testdata};
use crate::shelves::djvukit_in;

/// A page that has these lines as its text.
pub fn write_page(scratch: &Scratch, name: &str, lines: &[&str]) {
    let word = |(line, text): (usize, &&str)| {
        let place = move |(at, word)| json!({"line": line + 1, "text": word, "box": [at * 30, line * 20, at * 30 + 25, line * 20 + 15]});
        Vec::from_iter(text.split(' ').enumerate().map(place).map(|word| format!("{word}\n")))
    };
    let words = String::from_iter(lines.iter().enumerate().flat_map(word));
    fs::create_dir_all(scratch.join(name).parent().unwrap()).unwrap();
    let edit: [&dyn AsRef<_>; 6] = [&"edit", &testdata("bitonal.djvu"), &"--text", &"-", &"-o", &scratch.join(name)];
    djvukit_with_input(&edit, words.as_bytes()).ok();
}

fn shelf() -> Scratch {
    let scratch = Scratch::new();
    write_page(&scratch, "10.djvu", &["The har-", "bour cats"]);
    write_page(&scratch, "9.djvu", &["a Harbour (cat)"]);
    write_page(&scratch, "ru/книга.DJV", &["Старая га-", "вань"]);
    fs::copy(testdata("photo.djvu"), scratch.join("photo.djvu")).unwrap();
    scratch
}

fn grep(scratch: &Scratch, words: &str) -> Run {
    djvukit_in(scratch, &format!("grep {words}"))
}

fn lines(run: Run) -> Vec<String> {
    run.text().lines().map(|line| line.replace('\\', "/").replace("./", "")).collect()
}

#[test]
fn hits_come_in_the_order_of_the_shelf_and_books_without_text_are_counted() {
    let scratch = shelf();
    for threads in [1, 3] {
        let run = grep(&scratch, &format!("-i harbour|ГАВАНЬ . --threads {threads}"));
        assert_eq!(run.stderr, "djvukit: 1 of 4 documents has no text to search; `djvukit ocr` can add it\n");
        let expected =
            ["9.djvu:1: a Harbour (cat)", "10.djvu:1: The har- bour cats", "ru/книга.DJV:1: Старая га- вань"];
        assert_eq!(lines(run), expected);
    }
}

#[test]
fn the_flags_are_those_of_grep() {
    let scratch = shelf();
    for (words, expected) in [
        ("-l harbour .", &["10.djvu"][..]),
        ("-rniE -l harbour .", &["9.djvu", "10.djvu"]),
        ("-L cat .", &["photo.djvu", "ru/книга.DJV"]),
        ("-wo cat .", &["9.djvu:1: cat"]),
        ("-oF (cat) .", &["9.djvu:1: (cat)"]),
        ("-oF -e (cat) -e The 10.djvu 9.djvu", &["10.djvu:1: The", "9.djvu:1: (cat)"]),
        ("-c a 9.djvu photo.djvu", &["9.djvu:3", "photo.djvu:0"]),
        ("-c a 9.djvu", &["3"]),
        ("-cH -m2 a 9.djvu", &["9.djvu:2"]),
        ("-q cat .", &[]),
        ("--color=always cats 10.djvu", &["\x1b[35m10.djvu\x1b[m:\x1b[32m1\x1b[m: The har- bour \x1b[1;31mcats\x1b[m"]),
    ] {
        assert_eq!(lines(grep(&scratch, words)), expected, "{words}");
    }
    let hit = json!({"file": "10.djvu", "page": 1, "context": "The har- bour cats", "boxes": [[30, 20, 55, 35]], "match": "cats"});
    assert_eq!(grep(&scratch, "--json ca.s 10.djvu").json(), json!([hit]));
}

#[test]
fn the_exit_status_is_that_of_grep_and_a_bad_file_stops_nothing() {
    let scratch = shelf();
    assert_eq!(grep(&scratch, "--json dog .").fails(1, "").stdout, b"[]\n");
    grep(&scratch, "cat( .").fails(2, "unclosed group");
    grep(&scratch, "cat").fails(2, "name a document or a folder");
    scratch.write("1.djvu", "%PDF-1.4\n");
    let run = grep(&scratch, "-l cat gone.djvu .").fails(2, "gone.djvu: ").fails(2, "1.djvu: ");
    assert_eq!(String::from_utf8(run.stdout).unwrap().lines().count(), 2);
    grep(&scratch, "-q cat .").ok();
}

#[test]
fn grep_finds_what_search_finds() {
    let book = testdata("sample.djvu");
    let searched = djvukit(&[&"search", &book, &"the page"]).text();
    let expected = String::from_iter(searched.lines().map(|line| format!("(standard input):{line}\n")));
    assert!(expected.lines().count() > 3);
    for pattern in ["the page", "(the) pag[e]"] {
        assert_eq!(djvukit_with_input(&[&"grep", &"-i", &pattern, &"-"], &fs::read(&book).unwrap()).text(), expected);
    }
}

#[test]
fn text_joins_hyphenated_words() {
    let scratch = shelf();
    assert_eq!(djvukit_in(&scratch, "text 10.djvu --join-hyphens").text(), "The harbour\ncats\n\x0c");
    djvukit_in(&scratch, "text 10.djvu --join-hyphens -f hocr").fails(2, "plain text");
}

#[test]
fn djvu_xml_brings_back_the_same_words() {
    let scratch = Scratch::new();
    write_page(&scratch, "marks.djvu", &["<b> &amp; \"я\""]);
    for book in [testdata("book.djvu"), testdata("rotations.djvu"), scratch.join("marks.djvu")] {
        let (xml, bare, again) = (scratch.join("text.xml"), scratch.join("bare.djvu"), scratch.join("again.djvu"));
        djvukit(&[&"text", &book, &"--format=djvuxml", &"-o", &xml]).ok();
        djvukit(&[&"edit", &book, &"--remove=text", &"-o", &bare]).ok();
        djvukit(&[&"edit", &bare, &"--text", &xml, &"-o", &again]).ok();
        let [before, after] = [book, again].map(|book| djvukit(&[&"text", &book, &"--json"]).text());
        assert!(!before.is_empty());
        assert_eq!(before, after);
    }
}

#[test]
fn a_class_is_folded_beside_a_dash_and_names_can_be_left_off() {
    let scratch = Scratch::new();
    write_page(&scratch, "a.djvu", &["don’t"]);
    for class in ["[’]", "[’-]", "[-’]", "[–’]"] {
        assert_eq!(djvukit_in(&scratch, &format!("grep -h don{class}t a.djvu")).text(), "1: don’t\n", "{class}");
    }
    djvukit_in(&scratch, "grep -h absent a.djvu").fails(1, "");
}
