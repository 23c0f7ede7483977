//! Indirect documents among other files.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use djvukit::edit::Editor;
use djvukit::{Document, DocumentKind, Job};

use crate::common::{Scratch, Words, djvukit, testdata};

pub fn indirect_book(scratch: &Scratch) -> PathBuf {
    djvukit(&[&"edit", &testdata("book.djvu"), &"--indirect", &"-o", &scratch.path()]).ok();
    scratch.join("index.djvu")
}

/// Each name in a folder, with the bytes of those that are files.
pub fn contents(folder: &Path) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| (path.clone(), fs::read(path).ok())).collect()
}

fn in_place(index: &Path, changes: Words) {
    djvukit(&[&[&"edit" as _, &index as _, &"--in-place" as _], changes].concat()).ok();
    djvukit(&[&"check", &index]).ok();
}

fn bundle(index: &Path) -> Vec<u8> {
    djvukit(&[&"edit", &index, &"--bundled", &"-o", &"-"]).ok()
}

fn files(index: &Path) -> Vec<String> {
    Document::open(index).unwrap().files()
}

#[test]
fn an_excerpt_shares_no_file_with_its_book() {
    let scratch = Scratch::new();
    let (book, excerpt) = (indirect_book(&scratch), scratch.join("excerpt.djvu"));
    let make_excerpt = || djvukit(&[&"edit", &book, &"--keep=1-2", &"--indirect", &"-o", &excerpt]).ok();
    make_excerpt();
    let (names, whole) = (scratch.names(), bundle(&book));
    assert!(files(&excerpt).iter().all(|file| !files(&book).contains(file)));

    in_place(&excerpt, &[&"--remove=text", &"--meta=Title=Excerpt"]);
    make_excerpt();
    assert!(bundle(&book) == whole && scratch.names() == names);
}

#[test]
fn files_that_two_indexes_name_are_never_changed() {
    for name in ["book.djvu", "dictionary.djvu"] {
        let scratch = Scratch::new();
        let (index, twin, expected) = (scratch.join("index.djvu"), scratch.join("index.bak"), scratch.join("bundle"));
        djvukit(&[&"edit", &testdata(name), &"--indirect", &"-o", &index]).ok();
        fs::copy(&index, &twin).unwrap();
        fs::copy(testdata(name), &expected).unwrap();
        let whole = bundle(&twin);
        let changes: [Words; 3] = [&[&"--dpi=99:2"], &[&"--meta=Title=New", &"--rotate=90"], &[&"--remove=thumbnails"]];
        for changes in changes {
            in_place(&index, changes);
            in_place(&expected, changes);
            assert!(bundle(&twin) == whole);
            let render = |file: &Path| djvukit(&[&"render", &file, &"-o", &"-"]).ok();
            assert!(render(&index) == render(&expected));
        }
    }
}

#[test]
fn files_of_no_document_block_nothing_and_stay() {
    let scratch = Scratch::new();
    let strays = ["p1.djvu", "p1-2.djvu", "p1-3.djvu", "p1-4.djvu", "p1-5.djvu", ".djvukit-abcdef"];
    let strays = strays.map(|name| scratch.write(name, name));
    fs::create_dir(scratch.join("p2.djvu")).unwrap();
    let index = indirect_book(&scratch);
    djvukit(&[&"check", &index]).ok();
    assert!(strays.iter().all(|path| path.ends_with(fs::read_to_string(path).unwrap())));
    let pages = |file: &Path| {
        let document = Document::open(file).unwrap();
        Vec::from_iter(document.outline().unwrap().iter().map(|(_, it)| document.resolve_link(&it.target, None)))
    };
    assert_eq!(pages(&index), pages(&testdata("book.djvu")));
}

#[test]
fn our_own_leftovers_block_nothing() {
    let scratch = Scratch::new();
    let index = indirect_book(&scratch);
    let (ids, names) = (files(&index), scratch.names());
    in_place(&index, &[&"--remove=thumbnails"]);
    assert!(scratch.names().iter().all(|name| !name.ends_with(".thumb")));
    in_place(&index, &[&"--thumbnails=64"]);

    // As after a kill just before the index was written.
    let (other, last_page) = (Scratch::new(), scratch.join("p3.djvu"));
    fs::remove_file(indirect_book(&other)).unwrap();
    assert_eq!((files(&indirect_book(&other)), other.names()), (ids, names));

    let deleted = fs::read(&last_page).unwrap();
    in_place(&index, &[&"--delete=3"]);
    in_place(&index, &[&"--append", &testdata("book.djvu"), &"--dpi=99"]);
    assert_eq!(fs::read(last_page).unwrap(), deleted);
}

#[test]
fn a_save_that_was_cut_off_is_finished_by_the_next() {
    let scratch = Scratch::new();
    let index = indirect_book(&scratch);
    let (ids, names, last_page) = (files(&index), scratch.names(), scratch.join("p3.djvu"));
    let mut editor = Editor::new(&Document::open(&index).unwrap()).unwrap();
    (0..3).for_each(|page| editor.set_dpi(page, 99).unwrap());
    let obstacle = last_page.clone();
    let job = Job::new().on_progress(move |_| {
        let _ = fs::remove_file(&obstacle).and_then(|()| fs::create_dir(&obstacle));
    });
    assert!(editor.job(&job).save_indirect(&index).unwrap_err().message().contains("left bundled"));
    drop(editor);
    djvukit(&[&"check", &index]).ok();
    fs::remove_dir(last_page).unwrap();

    in_place(&index, &[&"--label=1=Cover"]);
    let document = Document::open(&index).unwrap();
    assert_eq!((document.kind(), document.page(2).unwrap().dpi()), (DocumentKind::Indirect, 99));
    assert_eq!((document.files(), scratch.names()), (ids, names));
}
