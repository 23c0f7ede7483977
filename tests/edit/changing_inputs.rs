//! Files that change while they are read.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

use djvukit::edit::Editor;
use djvukit::{Document, ErrorKind, OpenOptions, View};

use crate::common::{Scratch, djvukit, testdata};
use crate::folders::indirect_book;

/// Makes a file older than any change that follows, however coarse the clock is.
fn age(path: &Path) {
    File::options().write(true).open(path).unwrap().set_modified(SystemTime::now() - Duration::from_secs(60)).unwrap();
}

fn assert_changed<T>(result: djvukit::Result<T>) {
    let error = result.err().unwrap();
    assert!(error.kind() == ErrorKind::Io && error.message().ends_with("changed while it was being read"), "{error}");
}

#[test]
fn two_versions_of_a_file_never_mix() {
    let (scratch, bytes) = (Scratch::new(), fs::read(testdata("book.djvu")).unwrap());
    for keep_open in [true, false] {
        for new in [vec![0; bytes.len()], bytes[..100].into(), bytes.repeat(2)] {
            let book = scratch.write("book.djvu", &bytes);
            age(&book);
            let document = OpenOptions::new().keep_open(keep_open).open(&book).unwrap();
            let editor = Editor::new(&document).unwrap();
            fs::write(&book, new).unwrap();
            assert_changed(document.page(2).and_then(|page| page.render(&View::width(50))));
            assert_changed(editor.save(scratch.join("out.djvu")));
            assert_eq!(scratch.names(), ["book.djvu"]);
        }
    }
}

#[test]
fn an_open_file_outlives_its_replacement() {
    let scratch = Scratch::new();
    let book = scratch.write("book.djvu", fs::read(testdata("book.djvu")).unwrap());
    let document = Document::open(&book).unwrap();
    djvukit(&[&"edit", &book, &"--dpi=99", &"--in-place"]).ok();
    assert_eq!(document.page(2).unwrap().dpi(), Document::open(testdata("book.djvu")).unwrap().page(2).unwrap().dpi());
}

#[test]
fn an_old_index_does_not_lead_to_new_pages() {
    let scratch = Scratch::new();
    let index = indirect_book(&scratch);
    scratch.names().iter().for_each(|name| age(&scratch.join(name)));
    age(&index);
    let document = Document::open(&index).unwrap();
    djvukit(&[&"edit", &index, &"--dpi=99:2-3", &"--in-place"]).ok();
    document.page(0).unwrap();
    assert_changed(document.page(1));
}

#[test]
fn the_command_says_so_once() {
    let scratch = Scratch::new();
    let book = scratch.write("book.djvu", fs::read(testdata("sample.djvu")).unwrap());
    let mut command = Command::new(crate::common::program());
    command.arg("render").arg(&book).args(["--threads=1", "-o", "-"]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // The first page is more than a pipe holds, so the command waits within it.
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 2]).unwrap();
    fs::write(&book, "gone").unwrap();
    let ended = child.wait_with_output().unwrap();
    let expected = format!("djvukit: {} changed while it was being read\n", book.display());
    assert_eq!((ended.status.code(), String::from_utf8(ended.stderr).unwrap()), (Some(1), expected));
}
