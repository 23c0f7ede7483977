//! What must be the same on every platform. `.ci/run` runs these tests for Arm and for Windows too.

#![cfg(feature = "cli")]

mod common;

use std::fs;
use std::process::Command;

use common::{Run, Scratch, program, run, testdata};
use djvukit::Document;
use twox_hash::XxHash3_128;

/// Our command in a folder, with arguments that hold no spaces.
fn djvukit(folder: &Scratch, words: &str) -> Run {
    let mut command = Command::new(program());
    command.args(words.split(' ')).current_dir(folder.path());
    run(command, &[])
}

fn folder_with(documents: &[&str]) -> Scratch {
    let folder = Scratch::new();
    for name in documents.iter().map(|name| format!("{name}.djvu")) {
        fs::copy(testdata(&name), folder.join(&name)).unwrap();
    }
    folder
}

/// A line for each command, with a hash of the file that its last word names.
fn hashes(folder: &Scratch, commands: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let line = |words: &str| {
        djvukit(folder, words).ok();
        let file = fs::read(folder.join(words.rsplit(' ').next().unwrap())).unwrap();
        format!("{:016x} {:7} {words}\n", XxHash3_128::oneshot(&file) as u64, file.len())
    };
    commands.into_iter().map(|words| line(words.as_ref())).collect()
}

#[test]
fn pixels_are_the_same() {
    let documents =
        ["bitonal", "dictionary", "gamma", "jpeg", "mmr", "palette", "photo_half_chroma", "ratios", "rotations"];
    let views = ["--subsample 1", "--subsample 3", "--width 500", "--width 77 --rotate 90"];
    let renders = documents.iter().flat_map(|name| views.map(|view| format!("render {name}.djvu {view} -o out.pnm")));
    insta::assert_snapshot!(hashes(&folder_with(&documents), renders));
}

/// A change to an encoder changes these hashes. Record them on one platform, and the others must agree.
#[test]
fn encoded_bytes_are_the_same() {
    let commands = [
        "render sample.djvu -p 1 --dpi 150 -o scan.png",
        "render sample.djvu -p 3 --layer mask -o type.tiff",
        "render photo.djvu -o photo.jpg",
        "render layered.djvu -o layered.tiff",
        "encode scan.png -o out.djvu",
        "encode type.tiff -o out.djvu",
        "encode type.tiff --lossy -o out.djvu",
        "encode photo.jpg --mode photo -o out.djvu",
        "encode photo.jpg --bytes 3k -o out.djvu",
        "encode layered.tiff --mode layered --deskew -o out.djvu",
        "optimize dictionary.djvu -o out.djvu",
        "edit book.djvu --rotate 90 --thumbnails 64 --meta Title=Книга -o out.djvu",
        "pdf book.djvu -o book.pdf",
        "pdf dictionary.djvu --pdfa -o out.pdf",
        "pdf photo.djvu --image-codec jpeg -o out.pdf",
        "text book.djvu --format hocr -o text.hocr",
        "compress text.hocr --codec bzz -o out.bzz",
        "compress text.hocr --codec lz -o out.lz",
    ];
    let folder = folder_with(&["book", "dictionary", "layered", "photo", "sample"]);
    insta::assert_snapshot!(hashes(&folder, commands));
}

#[test]
fn a_book_is_edited_in_place_while_it_is_being_read() {
    let folder = folder_with(&["book"]);
    let reader = Document::open(folder.join("book.djvu")).unwrap();
    djvukit(&folder, "edit book.djvu --delete 2 --in-place").ok();
    djvukit(&folder, "edit book.djvu --meta Title=Again --in-place").ok();
    let edited = Document::open(folder.join("book.djvu")).unwrap();
    assert_eq!((reader.page_count(), edited.page_count()), (3, 2));
    assert_eq!(edited.page(1).unwrap().check().unwrap(), []);
    drop((reader, edited));
    assert_eq!(folder.names(), ["book.djvu"]);
}

#[test]
fn an_index_with_the_name_of_its_folder_is_edited_in_place() {
    let folder = folder_with(&["book"]);
    fs::create_dir(folder.join("parts.djvu")).unwrap();
    djvukit(&folder, "edit book.djvu --indirect -o parts.djvu/parts.djvu").ok();
    djvukit(&folder, "edit parts.djvu/parts.djvu --rotate 90:2 --delete 1 --in-place").ok();
    djvukit(&folder, "edit book.djvu --rotate 90:2 --delete 1 -o expected.djvu").ok();
    let pixels = |name: &str| djvukit(&folder, &format!("render {name} --format ppm -o -")).ok();
    assert!(pixels("parts.djvu/parts.djvu") == pixels("expected.djvu"));
}

#[test]
fn names_may_be_in_any_script() {
    let folder = folder_with(&["layered"]);
    fs::rename(folder.join("layered.djvu"), folder.join("страница_𝔸.djvu")).unwrap();
    djvukit(&folder, "render страница_𝔸.djvu -o 頁.png").ok();
    djvukit(&folder, "encode 頁.png -o 頁.djvu").ok();
    djvukit(&folder, "merge страница_𝔸.djvu 頁.djvu --indirect -o βιβλίο/").ok();
    djvukit(&folder, "edit βιβλίο/index.djvu --label 1=Préface --in-place").ok();
    let book = Document::open(folder.join("βιβλίο/index.djvu")).unwrap();
    assert_eq!(book.files(), ["страница_𝔸.djvu", "頁.djvu"]);
    assert_eq!(book.page_label(0).as_deref(), Some("Préface"));
    let counts = djvukit(&folder, "grep -c . βιβλίο").text();
    assert!(counts.starts_with(&format!("βιβλίο{}index.djvu:", std::path::MAIN_SEPARATOR)), "{counts}");
}
