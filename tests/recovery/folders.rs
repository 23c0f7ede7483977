//! Indirect documents on disk.

use djvukit::{Document, OpenOptions};

use crate::build::*;
use crate::common::Scratch;

/// Writes an index with these ids for the three pages, and the pages under these names.
fn write(folder: &Scratch, ids: [&[u8]; 3], names: [&str; 3]) -> Document {
    let pages: Vec<_> =
        three_pages().into_iter().zip(ids).map(|((_, kind, form), id)| (id.into(), kind, form)).collect();
    for ((_, _, form), name) in pages.iter().zip(names) {
        folder.write(name, [b"AT&T", &form[..]].concat());
    }
    Document::open(folder.write("index.djvu", index(&pages))).unwrap()
}

#[test]
fn names_match_in_any_letter_case_script_and_normal_form() {
    let folder = Scratch::new();
    let ids = ["Страница 1.djvu", "pr\u{E9}face.djvu", "第3頁.djvu"].map(str::as_bytes);
    let document = write(&folder, ids, ["СТРАНИЦА 1.DJVU", "Pre\u{301}face.djvu", "第3頁.djvu"]);
    assert!(pictures(&document) == pictures(&open(bundle(&three_pages()))));
}

#[test]
fn a_missing_file_costs_its_page() {
    let folder = Scratch::new();
    let document = write(&folder, [b"a", b"b", b"c"], ["a", "other", "c"]);
    assert_eq!(pictures(&document).iter().map(Option::is_some).collect::<Vec<_>>(), [true, false, true]);
    assert!(problems(&document).starts_with("page 2: the file \"b\" is missing"));
    let alone = OpenOptions::new().no_other_files().open(folder.join("index.djvu")).unwrap();
    assert!(pictures(&alone).iter().all(Option::is_none));
}

#[test]
fn nothing_is_read_outside_the_folder() {
    let (folder, elsewhere) = (Scratch::new(), Scratch::new());
    let outside = elsewhere.write("page.djvu", read("bitonal.djvu"));
    let relative = format!("../{}/page.djvu", elsewhere.path().file_name().unwrap().display());
    #[cfg(unix)]
    std::os::unix::fs::symlink(&outside, folder.join("link")).unwrap();
    let third: &[u8] = if cfg!(unix) { b"link" } else { b"..\\page.djvu" };
    let document =
        write(&folder, [relative.as_bytes(), outside.as_os_str().as_encoded_bytes(), third], ["a", "b", "c"]);
    for page in document.pages() {
        assert!(page.unwrap_err().to_string().contains("outside the document's folder"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn names_need_not_be_utf8() {
    use std::os::unix::ffi::OsStrExt;
    let folder = Scratch::new();
    let document = write(&folder, [b"\xF1\xF2.djvu", b"\xF1\xF3.djvu", b"c"], ["a", "b", "c"]);
    for (old, new) in [("a", b"\xF1\xF2.djvu"), ("b", b"\xF1\xF3.DJVU")] {
        std::fs::rename(folder.join(old), folder.path().join(std::ffi::OsStr::from_bytes(new))).unwrap();
    }
    assert_eq!(document.page_id(0).unwrap(), "%F1%F2.djvu");
    assert!(pictures(&document) == pictures(&open(bundle(&three_pages()))));
}
