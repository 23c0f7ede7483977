//! A whole book's text, and a search through all books, beside DjVuLibre's `djvutxt`. Both run as commands, so start-up counts.
//!
//! `cargo bench --bench text [-- FILE_OR_FOLDER...]`

mod common;

use std::path::{Path, PathBuf};

use common::{
    DJVUKIT, Words, best_seconds, documents, geometric_mean, print_header, print_row, run_silently, stem, tool,
};
use djvukit::Document;

/// With less text than this, start-up is all that would be measured.
const FEWEST_WORDS: usize = 10_000;

/// The exit status of `grep` must be 0, so each has a hit in any shelf with some English.
const PATTERNS: [&str; 2] = ["the same", "[a-z]+tions? of"];
const LOOP: &str =
    r#"pattern=$1; shift; for book; do djvutxt "$book" | grep -iE --label="$book" -H "$pattern"; done; true"#;

fn main() {
    time_text();
    time_grep();
}

fn time_grep() {
    print_header(&["Pattern", "Books", "The loop, ms", "1 thread, ms", "Speed-up", "All threads, ms", "Speed-up"]);
    // A page that is missing would fail the command.
    let is_whole = |path: &PathBuf| Document::open(path).expect("a document").pages().all(|page| page.is_ok());
    let books = Vec::from_iter(documents().into_iter().filter(is_whole));
    let run = |program, words: Words| {
        let words = Vec::from_iter(words.iter().copied().chain(books.iter().map(|book| book as _)));
        best_seconds(|| tool(program, &words).ok())
    };
    for pattern in PATTERNS {
        let theirs = run("sh", &[&"-c", &LOOP, &"sh", &pattern]);
        let one = run(DJVUKIT, &[&"grep", &"-i", &"--threads=1", &pattern]);
        let all = run(DJVUKIT, &[&"grep", &"-i", &pattern]);
        let figures = [theirs * 1e3, one * 1e3, theirs / one, all * 1e3, theirs / all].map(|it| format!("{it:.1}"));
        print_row(&[&[format!("`{pattern}`"), books.len().to_string()], &figures[..]].concat());
    }
}

fn time_text() {
    print_header(&["Book", "Words", "djvutxt, ms", "1 thread, ms", "Speed-up", "All threads, ms", "Speed-up"]);
    let (mut serial, mut parallel) = (Vec::new(), Vec::new());
    for path in documents() {
        let words = word_count(&path);
        if words < FEWEST_WORDS {
            continue;
        }
        let theirs = best_seconds(|| run_silently("djvutxt", &[&path]));
        let one = best_seconds(|| run_silently(DJVUKIT, &[&"text", &path, &"--quiet", &"--threads=1"]));
        let all = best_seconds(|| run_silently(DJVUKIT, &[&"text", &path, &"--quiet"]));
        serial.push(theirs / one);
        parallel.push(theirs / all);
        let figures = [theirs * 1e3, one * 1e3, theirs / one, all * 1e3, theirs / all].map(|it| format!("{it:.1}"));
        print_row(&[&[stem(&path), words.to_string()], &figures[..]].concat());
    }
    assert!(!serial.is_empty(), "no document has {FEWEST_WORDS} words");
    let [serial, parallel] = [serial, parallel].map(|ratios| format!("{:.1}", geometric_mean(&ratios)));
    print_row(&["Geometric mean", "", "", "", &serial, "", &parallel].map(String::from));
}

fn word_count(path: &Path) -> usize {
    let pages = Document::open(path).expect("a document").pages();
    pages.filter_map(|page| page.and_then(|page| page.text()).ok()).map(|text| text.words().count()).sum()
}
