//! Saves that meet other saves, are cancelled or interrupted, or go to a name that asks for another format.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::{fs, thread};

use djvukit::edit::{Editor, InPlace, Repair, Thumbnails};
use djvukit::optimize::Optimizer;
use djvukit::{Document, ErrorKind, Job, OpenOptions};

use crate::common::{Scratch, djvukit, testdata};
use crate::folders::{contents, indirect_book};

fn bundled_book(scratch: &Scratch) -> PathBuf {
    scratch.write("book.djvu", fs::read(testdata("book.djvu")).unwrap())
}

#[test]
fn edits_at_once_are_all_kept() {
    for make in [bundled_book, indirect_book] {
        let scratch = Scratch::new();
        let book = &make(&scratch);
        let (before, names) = (Document::open(book).unwrap().kind(), scratch.names());
        thread::scope(|scope| {
            for number in 0..6 {
                let changes = [format!("--meta=Key{number}=1"), format!("--dpi={}", 100 + number)];
                scope.spawn(move || djvukit(&[&"edit", book, &changes[0], &changes[1], &"--in-place"]).ok());
            }
        });
        let after = Document::open(book).unwrap();
        assert_eq!(after.metadata().unwrap().keys().filter(|key| key.starts_with("Key")).count(), 6);
        assert_eq!((after.kind(), scratch.names()), (before, names));
    }
}

#[test]
fn a_held_document_can_be_read_and_not_edited() {
    let scratch = Scratch::new();
    let (book, options) = (bundled_book(&scratch), OpenOptions::new());
    let held = InPlace::open(&book, &options).unwrap();
    assert!(InPlace::try_open(scratch.join("./book.djvu"), &options).unwrap().is_none());
    djvukit(&[&"check", &book]).ok();
    drop(held);
    assert!(InPlace::try_open(&book, &options).unwrap().is_some());
}

#[test]
fn what_another_program_saved_meanwhile_stays() {
    for make in [bundled_book, indirect_book] {
        let scratch = Scratch::new();
        let book = make(&scratch);
        let held = InPlace::open(&book, &OpenOptions::new()).unwrap();
        let mut editor = held.editor().unwrap();
        editor.set_dpi(0, 99).unwrap();
        fs::rename(scratch.write("new", fs::read(testdata("photo.djvu")).unwrap()), &book).unwrap();
        let mut before = contents(scratch.path());
        // On Windows the lock is a file.
        before.retain(|path, _| path.extension().is_none_or(|extension| extension != "lock"));
        assert!(held.save(&editor).unwrap_err().message().contains("changed while"));
        assert!(contents(scratch.path()) == before);
    }
}

/// Cancels a save at each report of progress in turn, until it goes through. Gives how often it was stopped.
fn cancel_at_each_step(folder: &Path, save: impl Fn(&Job) -> djvukit::Result<()>) -> usize {
    let before = contents(folder);
    for step in 0.. {
        let (stopper, steps) = (Job::new(), Arc::new(Mutex::new(Vec::new())));
        let (token, log) = (stopper.token().clone(), Arc::clone(&steps));
        let job = stopper.on_progress(move |progress| {
            let mut steps = log.lock().unwrap();
            steps.push((progress.done, progress.total));
            if steps.len() == step {
                token.cancel();
            }
        });
        if step == 0 {
            job.cancel();
        }
        let Err(error) = save(&job) else {
            let steps = steps.lock().unwrap();
            assert!(steps.is_sorted() && steps.last() == Some(&(3, Some(3))), "{steps:?}");
            assert!(contents(folder) != before);
            return step;
        };
        assert_eq!(error.kind(), ErrorKind::Cancelled);
        assert!(contents(folder) == before, "step {step}");
    }
    unreachable!()
}

#[test]
fn a_cancelled_save_leaves_everything_as_it_was() {
    let slow_editor = |document: &Document, job: &Job| {
        let mut editor = Editor::new(document).unwrap();
        (0..3).for_each(|page| editor.set_dpi(page, 99).unwrap());
        editor.set_thumbnails(Thumbnails::Make(32)).unwrap();
        editor.job(job).set_repair(Repair::Thorough);
        editor
    };
    for make in [bundled_book, indirect_book] {
        let scratch = Scratch::new();
        let book = make(&scratch);
        let in_place = |job: &Job| {
            let held = InPlace::open(&book, &OpenOptions::new())?;
            let editor = slow_editor(held.document(), job);
            held.save(&editor).map(drop)
        };
        assert!(cancel_at_each_step(scratch.path(), in_place) >= 3);
    }

    let scratch = Scratch::new();
    let (old, document) = (scratch.write("old.djvu", "old"), Document::open(testdata("book.djvu")).unwrap());
    let export = |job: &Job| Editor::new(&document)?.job(job).save_indirect(scratch.join("new/folder/")).map(drop);
    assert!(cancel_at_each_step(scratch.path(), export) >= 3);
    assert!(cancel_at_each_step(scratch.path(), |job| Optimizer::new(&document).job(job).save(&old).map(drop)) >= 2);
}

#[test]
#[cfg(unix)]
fn a_signal_ends_the_run_and_leaves_no_file() {
    use std::io::Write;
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    for (signal, number) in [("TERM", 15), ("KILL", 9)].into_iter().take(if cfg!(target_os = "linux") { 2 } else { 1 })
    {
        let scratch = Scratch::new();
        let old = scratch.write("old", "old");
        let mut command = Command::new(crate::common::program());
        let mut child = command.args(["compress", "-", "-o"]).arg(&old).stdin(Stdio::piped()).spawn().unwrap();
        // This is more than a pipe holds, so the output is open when it has gone in.
        let mut input = child.stdin.take().unwrap();
        input.write_all(&vec![0; 2 << 20]).unwrap();
        crate::common::tool("sh", &[&"-c", &format!("kill -{signal} {}", child.id())]).ok();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!((scratch.names(), fs::read(old).unwrap()), (vec!["old".into()], b"old".into()));
    }
}

#[test]
fn an_output_is_what_its_name_says() {
    let (scratch, book) = (Scratch::new(), testdata("book.djvu"));
    let picture = scratch.write("page.pbm", djvukit(&[&"render", &testdata("bitonal.djvu"), &"-o", &"-"]).ok());
    for (command, input) in [("edit", &book), ("merge", &book), ("optimize", &book), ("encode", &picture)] {
        let write = |name: &str| djvukit(&[&command, input, &"-o", &scratch.join(name)]);
        write("out.PDF").ok();
        write("out.v2").ok();
        let converted = djvukit(&[&"pdf", &scratch.join("out.v2"), &"-o", &"-"]).ok();
        assert!(converted.starts_with(b"%PDF") && fs::read(scratch.join("out.PDF")).unwrap() == converted, "{command}");
        write("out.tif").fails(2, "djvukit render");
        write("out.txt").fails(2, "djvukit text");
    }
    djvukit(&[&"edit", &book, &"--indirect", &"-o", &scratch.join("index.pdf")]).fails(2, "--indirect");
    assert_eq!(scratch.names(), ["out.PDF", "out.v2", "page.pbm"]);

    let report = djvukit(&[&"encode", &picture, &"--json", &"-o", &scratch.join("out.PDF")]).json();
    assert_eq!(report["bytes"], fs::metadata(scratch.join("out.PDF")).unwrap().len());
}

#[test]
fn the_folders_of_a_series_are_made() {
    let scratch = Scratch::new();
    djvukit(&[&"render", &testdata("book.djvu"), &"-o", &scratch.join("new/%d/page.png")]).ok();
    assert!((1..=3).all(|page| scratch.join(&format!("new/{page}/page.png")).is_file()));
}
