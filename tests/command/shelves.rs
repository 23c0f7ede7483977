//! Commands on many documents, and what a file manager runs.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::sync::{Arc, Mutex};

use djvukit::export::{TextFormat, TextOptions};
use djvukit::shelf::Shelf;
use djvukit::{Document, Error, ErrorKind, Job, OpenOptions, Query};
use serde_json::{Value, json};

use crate::common::{Run, Scratch, djvukit, run, testdata};

/// Our command in a folder, with arguments that hold no spaces.
pub fn command_in(scratch: &Scratch, words: &str) -> Command {
    let mut command = Command::new(crate::common::program());
    command.args(words.split(' ')).current_dir(scratch.path());
    command
}

pub fn djvukit_in(scratch: &Scratch, words: &str) -> Run {
    run(command_in(scratch, words), &[])
}

pub fn copy(from: &str, scratch: &Scratch, to: &str) {
    fs::create_dir_all(scratch.join(to).parent().unwrap()).unwrap();
    fs::copy(testdata(from), scratch.join(to)).unwrap();
}

/// Three books, one of them indirect, among files that are none.
fn shelf() -> Scratch {
    let scratch = Scratch::new();
    copy("book.djvu", &scratch, "shelf/vol.1.djvu");
    copy("photo.djvu", &scratch, "shelf/art/photo.DJV");
    for file in fs::read_dir(testdata("indirect")).unwrap().map(|file| file.unwrap().file_name()) {
        copy(&format!("indirect/{}", file.display()), &scratch, &format!("shelf/site/{}", file.display()));
    }
    scratch.write("shelf/notes.txt", "no book");
    scratch.write("shelf/._vol.1.djvu", "a resource fork");
    scratch
}

fn files_under(folder: &Path) -> Vec<String> {
    let names = |entry: fs::DirEntry| match (entry.file_name().into_string().unwrap(), entry.path()) {
        (name, path) if path.is_dir() => files_under(&path).iter().map(|inner| format!("{name}/{inner}")).collect(),
        (name, _) => vec![name],
    };
    let mut all = Vec::from_iter(fs::read_dir(folder).unwrap().map(Result::unwrap).flat_map(names));
    all.sort();
    all
}

#[test]
fn a_folder_is_mirrored_and_a_bad_book_stops_nothing() {
    let scratch = shelf();
    scratch.write("shelf/bad.djvu", "AT&T");
    djvukit_in(&scratch, "pdf shelf -o out").fails(1, "bad.djvu: ").fails(1, "4 documents: 3 converted, 1 failed\n");
    assert_eq!(files_under(&scratch.join("out")), ["art/photo.pdf", "site/index.pdf", "vol.1.pdf"]);
    let alone = djvukit_in(&scratch, "pdf shelf/vol.1.djvu -o -").ok();
    assert!(fs::read(scratch.join("out/vol.1.pdf")).unwrap() == alone);
}

#[test]
fn a_second_run_skips_or_replaces_only_when_it_is_told_to() {
    let scratch = shelf();
    let old = scratch.write("shelf/vol.1.pdf", "the original");
    djvukit_in(&scratch, "pdf shelf").fails(1, "vol.1.pdf exists: add --skip-existing or --overwrite");
    assert!(!scratch.join("shelf/art/photo.pdf").exists());
    djvukit_in(&scratch, "pdf shelf --skip-existing").fails(0, "3 documents: 2 converted, 1 skipped\n");
    djvukit_in(&scratch, "pdf shelf/vol.1.djvu --skip-existing").fails(0, "skipped");
    assert_eq!(fs::read(&old).unwrap(), b"the original");
    djvukit_in(&scratch, "pdf shelf --overwrite").fails(0, "3 converted\n");
    assert!(fs::read(old).unwrap().starts_with(b"%PDF"));
}

#[test]
fn names_that_clash_are_refused_before_any_work() {
    let scratch = shelf();
    copy("bitonal.djvu", &scratch, "other/VOL.1.djv");
    djvukit_in(&scratch, "pdf shelf other -o out").fails(1, "would both become");
    djvukit_in(&scratch, "optimize shelf -o shelf --overwrite").fails(1, "will not overwrite the input");
    djvukit_in(&scratch, "pdf shelf -o all.pdf").fails(2, "need a folder");
    assert_eq!(scratch.names(), ["other", "shelf"]);
}

#[test]
fn results_within_the_shelf_are_not_taken_for_books() {
    let scratch = shelf();
    let report = djvukit_in(&scratch, "optimize shelf -o shelf/small --json").json();
    assert!(report[2]["file"].as_str().unwrap().ends_with("index.djvu") && report[2]["masks"]["after"].is_u64());
    djvukit_in(&scratch, "optimize shelf -o shelf/small --skip-existing").fails(0, "3 documents: 3 skipped");
    assert_eq!(files_under(&scratch.join("shelf/small")), ["art/photo.djvu", "site/index.djvu", "vol.1.djvu"]);
    djvukit_in(&scratch, "diff shelf/vol.1.djvu shelf/small/vol.1.djvu").ok();
}

#[test]
fn check_and_info_name_each_book() {
    let scratch = shelf();
    let listing = djvukit_in(&scratch, "info shelf/art shelf/vol.1.djvu shelf/art").text().replace('\\', "/");
    let lines = Vec::from_iter(listing.lines());
    assert_eq!((lines.len(), lines[0]), (2, "shelf/art/photo.DJV: single-page, 1 page, no text"));
    assert!(lines[1].starts_with("shelf/vol.1.djvu: bundled, 3 pages, text on pages 1-3"), "{listing}");
    assert_eq!(djvukit_in(&scratch, "check shelf").fails(0, "3 documents: 3 sound\n").stdout, b"");

    scratch.write("cut.djvu", &fs::read(testdata("bitonal.djvu")).unwrap()[..300]);
    let run = djvukit_in(&scratch, "check cut.djvu shelf").fails(1, "4 documents: 3 sound, 1 with problems\n");
    assert!(run.stdout.starts_with(b"cut.djvu: "));
    let run = djvukit_in(&scratch, "info gone.djvu shelf/art --json").fails(1, "1 read, 1 failed");
    let facts: Value = serde_json::from_slice(&run.stdout).unwrap();
    assert!(facts[0]["file"] == "gone.djvu" && facts[0]["error"].is_string());
    assert_eq!(facts[1]["pages"][0]["has_text"], json!(false));
}

#[test]
fn info_says_which_pages_have_text() {
    let scratch = shelf();
    djvukit_in(&scratch, "edit shelf/vol.1.djvu --remove text --pages 2 --in-place").ok();
    djvukit_in(&scratch, "info shelf/vol.1.djvu").fails(0, "text on pages 1,3\n");
}

#[test]
fn work_on_many_pages_is_watched_and_can_be_cancelled() {
    let (scratch, query) = (shelf(), Query::new("absent"));
    let mut shelf = Shelf::new(&OpenOptions::new());
    shelf.add(scratch.path(), &Job::new()).unwrap();
    let (book, pages) = (Document::open(testdata("book.djvu")).unwrap(), [0, 1, 2]);
    let check = |book: &_, job: &_| shelf.open(book).and_then(|it| it.check_pages(0..it.page_count(), job));
    let text = TextOptions::new(TextFormat::Alto);
    type Call<'a> = &'a dyn Fn(&Job) -> Result<(), Error>;
    let calls: [(usize, Call); 4] = [
        (7, &|job| shelf.run(job, check, |_, problems| problems.map(drop))),
        (7, &|job| shelf.search(&query, None, job, |_, _| Ok(()))),
        (3, &|job| book.search_pages(&query, pages, job, |hits| hits.map(drop))),
        (3, &|job| text.write_pages(&book, pages, job, Vec::new(), |page| page.map(drop))),
    ];
    for (total, call) in calls {
        let steps = Arc::new(Mutex::new(Vec::new()));
        let seen = Arc::clone(&steps);
        let job = Job::new().on_progress(move |progress| seen.lock().unwrap().push((progress.done, progress.total)));
        call(&job).unwrap();
        assert_eq!(*steps.lock().unwrap(), Vec::from_iter((1..=total).map(|done| (done, Some(total)))));
        job.cancel();
        assert_eq!(call(&job).unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn the_thumbnailer_entry_makes_a_png_of_the_size_asked_for() {
    let (scratch, book) = (Scratch::new(), testdata("book.djvu"));
    let entry = include_str!("../../share/djvukit.thumbnailer");
    let picture = scratch.write("made by the file manager", "");
    let words = entry.lines().find_map(|line| line.strip_prefix("Exec=djvukit ")).unwrap().split(' ');
    let words = Vec::from_iter(words.map(|word| match word {
        "%s" => Path::new("256"),
        "%i" => &book,
        "%o" => &picture,
        _ => Path::new(word),
    }));
    djvukit(&Vec::from_iter(words.iter().map(|word| word as _))).ok();
    let png = fs::read(&picture).unwrap();
    assert_eq!((&png[1..4], &png[16..24]), (&b"PNG"[..], &[0, 0, 1, 0, 0, 0, 0, 191][..]));
}

#[test]
fn volumes_keep_their_numbers_in_the_names_of_their_pdfs() {
    let scratch = Scratch::new();
    for name in ["vol.1", "vol.2"] {
        copy("bitonal.djvu", &scratch, name);
        djvukit_in(&scratch, &format!("pdf {name} --skip-existing")).ok();
    }
    assert_eq!(scratch.names(), ["vol.1", "vol.1.pdf", "vol.2", "vol.2.pdf"]);
}

#[test]
#[cfg(target_os = "linux")]
fn names_that_are_not_utf8_stay_apart() {
    use std::os::unix::ffi::OsStrExt;
    let scratch = Scratch::new();
    for name in [b"\xe0.djvu", b"\xe1.djvu"] {
        fs::copy(testdata("bitonal.djvu"), scratch.path().join(std::ffi::OsStr::from_bytes(name))).unwrap();
    }
    djvukit_in(&scratch, "pdf . -o out").ok();
    assert_eq!(fs::read_dir(scratch.join("out")).unwrap().count(), 2);
}

#[test]
fn no_input_is_overwritten_by_another_spelling_or_from_a_flag() {
    let scratch = Scratch::new();
    copy("bitonal.djvu", &scratch, "é.djvu");
    djvukit_in(&scratch, "merge é.djvu é.djvu --indirect -o book/").ok();
    fs::rename(scratch.join("book/é.djvu"), scratch.join("book/e\u{301}.djvu")).unwrap();
    djvukit_in(&scratch, "edit book/index.djvu --keep 2 -o book/e\u{301}.djvu").fails(1, "input");

    scratch.write("contents", "Start 1");
    djvukit_in(&scratch, "render é.djvu -o page.png").ok();
    djvukit_in(&scratch, "encode page.png --outline contents -o contents").fails(1, "input");
    djvukit_in(&scratch, "encode page.png --bytes 3k -o page.pdf").fails(2, "--quality");
}
