//! What the `edit` and `merge` commands change.

use std::fs;
use std::path::{Path, PathBuf};

use djvukit::{Document, DocumentKind, Layer, View};

use crate::common::{Scratch, Words, djvukit, testdata, testdata_documents};

/// Edits `file` into a file of the scratch folder, without a warning.
fn edit(scratch: &Scratch, file: &Path, changes: Words) -> PathBuf {
    let out = scratch.join("out.djvu");
    let run = djvukit(&[&[&"edit" as _, &file as _, &"-o" as _, &out as _], changes].concat());
    assert_eq!((run.status, &*run.stderr), (0, ""), "{}", file.display());
    out
}

/// The bytes of each component.
fn components(file: &Path) -> Vec<Vec<u8>> {
    let (document, bytes) = (Document::open(file).unwrap(), fs::read(file).unwrap());
    match document.kind() {
        DocumentKind::Bundled => {
            let forms = document.structure().unwrap().children.into_iter().filter(|it| it.id.starts_with("FORM"));
            forms.map(|form| bytes[form.offset as usize..][..form.length as usize + 8].into()).collect()
        }
        DocumentKind::Indirect => {
            document.files().iter().map(|name| fs::read(file.with_file_name(name)).unwrap()[4..].into()).collect()
        }
        _ => vec![bytes[4..].into()],
    }
}

fn labels(file: &Path) -> Vec<String> {
    Document::open(file).unwrap().pages().map(|page| page.unwrap().label().unwrap_or_default()).collect()
}

fn bookmarked_pages(file: &Path) -> Vec<Option<usize>> {
    let document = Document::open(file).unwrap();
    document.outline().unwrap().iter().map(|(_, it)| document.resolve_link(&it.target, None)).collect()
}

#[test]
fn an_edit_that_changes_nothing_keeps_every_component() {
    let scratch = Scratch::new();
    for file in testdata_documents() {
        for changes in [&[] as Words, &[&"--rotate", &"90", &"--keep", &"1-", &"--rotate", &"-90"]] {
            assert!(components(&edit(&scratch, &file, changes)) == components(&file), "{}", file.display());
        }
    }
}

#[test]
fn what_the_reading_commands_print_can_be_set_again() {
    let scratch = Scratch::new();
    for file in ["sample.djvu", "rotations.djvu"].map(testdata) {
        let print = |file: &Path, command: &str| {
            let format = if command == "text" { "--format=words" } else { "--json" };
            djvukit(&[&command, &file, &format]).ok()
        };
        let commands = ["text", "annotations", "outline", "info"];
        let [text, annotations, outline, info] = commands.map(|command| scratch.write(command, print(&file, command)));
        let set: Words = &[&"--info", &info, &"--text", &text, &"--annotations", &annotations, &"--outline", &outline];
        assert!(components(&edit(&scratch, &file, set)) == components(&file));

        let remove: Words = &[&"--remove", &"text,annotations,labels,outline,metadata", &"--dpi=99", &"--rotate=90"];
        let bare = scratch.write("bare.djvu", fs::read(edit(&scratch, &file, remove)).unwrap());
        let restored = edit(&scratch, &bare, set);
        commands.into_iter().for_each(|it| assert!(print(&restored, it) == print(&file, it), "{it}"));
    }
}

#[test]
fn changes_are_made_in_the_order_given() {
    let (scratch, book) = (Scratch::new(), testdata("dictionary.djvu"));
    let outline = scratch.write("outline", "Start 2\n");
    let out = edit(&scratch, &book, &[&"--outline", &outline, &"--labels", &"i,1-", &"--keep", &"2,3,1"]);
    assert_eq!((labels(&out), bookmarked_pages(&out)), (vec!["1".into(), "2".into(), "i".into()], vec![Some(0)]));
    let out = edit(&scratch, &book, &[&"--keep", &"2,3,1", &"--labels", &"i,1-", &"--outline", &outline]);
    assert_eq!((labels(&out), bookmarked_pages(&out)), (vec!["i".into(), "1".into(), "2".into()], vec![Some(2)]));
}

#[test]
fn merging_keeps_bookmarks_on_their_pages() {
    let (scratch, book) = (Scratch::new(), testdata("book.djvu"));
    let out = scratch.join("out.djvu");
    djvukit(&[&"merge", &book, &testdata("indirect/index.djvu"), &"-o", &out]).ok();
    let second_half = bookmarked_pages(&book).into_iter().map(|page| page.map(|page| page + 3));
    assert_eq!(bookmarked_pages(&out), bookmarked_pages(&book).into_iter().chain(second_half).collect::<Vec<_>>());
}

#[test]
fn a_link_to_a_deleted_page_is_reported() {
    let scratch = Scratch::new();
    djvukit(&[&"edit", &testdata("book.djvu"), &"--keep=2", &"-o", &scratch.join("out")])
        .fails(0, "a page that is gone");
}

#[test]
fn inputs_are_replaced_only_in_place() {
    let scratch = Scratch::new();
    let book = scratch.write("book.djvu", fs::read(testdata("book.djvu")).unwrap());
    djvukit(&[&"edit", &book, &"--dpi=99", &"-o", &book]).fails(1, "will not overwrite");
    djvukit(&[&"edit", &book, &"--indirect", &"-o", &book]).fails(1, "will not overwrite");
    djvukit(&[&"edit", &book, &"--delete=1-", &"--in-place"]).fails(1, "at least one page");
    djvukit(&[&"edit", &book, &"--pages=1", &"--in-place"]).fails(2, "--keep");
    assert_eq!(fs::read(&book).unwrap(), fs::read(testdata("book.djvu")).unwrap());

    #[cfg(unix)]
    fs::set_permissions(&book, std::os::unix::fs::PermissionsExt::from_mode(0o640)).unwrap();
    let permissions = fs::metadata(&book).unwrap().permissions();
    djvukit(&[&"edit", &book, &"--label", &"1=a, b", &"--in-place"]).ok();
    assert_eq!(scratch.names(), ["book.djvu"]);
    djvukit(&[&"edit", &book, &"--indirect", &"--in-place"]).ok();
    djvukit(&[&"edit", &book, &"--rotate=180", &"--in-place"]).ok();
    assert_eq!(Document::open(&book).unwrap().kind(), DocumentKind::Indirect);
    assert_eq!((&*labels(&book)[0], fs::metadata(&book).unwrap().permissions()), ("a, b", permissions));

    let page = scratch.join(&Document::open(&book).unwrap().page_id(0).unwrap());
    djvukit(&[&"edit", &page, &"--rotate=90", &"--in-place"]).fails(1, "edit its index");
}

#[test]
fn damage_is_left_out_in_place_only_on_request() {
    let (scratch, whole) = (Scratch::new(), fs::read(testdata("book.djvu")).unwrap());
    let book = scratch.write("book.djvu", &whole[..whole.len() * 5 / 6]);
    djvukit(&[&"edit", &book, &"--dpi=99", &"--in-place"]).fails(1, "--repair");
    djvukit(&[&"edit", &book, &"--dpi=99", &"--in-place", &"--repair"]).fails(0, "page 3: ");
    djvukit(&[&"check", &book]).ok();
}

#[test]
fn pages_are_chosen_by_the_labels_that_they_have_by_then() {
    let scratch = Scratch::new();
    let out = edit(&scratch, &testdata("dictionary.djvu"), &[&"--labels=i-iii", &"--keep=iii-ii"]);
    assert_eq!(labels(&out), ["iii", "ii"]);
}

#[test]
fn targets_that_lead_nowhere_and_crowded_bookmarks_are_reported() {
    let (scratch, book) = (Scratch::new(), testdata("dictionary.djvu"));
    let warnings = |flag: &str, file: String| {
        let run = djvukit(&[&"edit", &book, &flag, &scratch.write("in", file), &"-o", &scratch.join("out")]);
        run.fails(0, "").stderr
    };
    let outline = |target: &str, children| {
        warnings("--outline", format!(r##"(bookmarks ("A" "{target}" {}))"##, r##"("B" "#1")"##.repeat(children)))
    };
    let link = |target: &str| {
        let file = scratch.write("link", format!(r#"(maparea "{target}" "" (rect 1 2 3 4))"#));
        djvukit(&[&"edit", &book, &"-p3", &"--annotations", &file, &"-o", &scratch.join("out")]).fails(0, "").stderr
    };
    for target in ["#999", "#0", "#xiv", "?page=4"] {
        let complaint = format!("\"{target}\" names no page");
        assert!(outline(target, 0).contains(&complaint) && link(target).contains(&complaint), "{target}");
    }
    for target in ["#3", "#+1", "", "https://example.org/#999"] {
        assert_eq!([outline(target, 255), link(target)], ["", ""], "{target}");
    }
    assert!(outline("#1", 256).contains("more than 255"));
}

#[test]
fn without_backgrounds_a_page_is_its_mask_or_else_its_picture() {
    let scratch = Scratch::new();
    for file in testdata_documents() {
        let old = Document::open(&file).unwrap();
        let new = Document::open(edit(&scratch, &file, &[&"--remove=backgrounds"])).unwrap();
        for (old, new) in old.pages().zip(new.pages()).map(|(old, new)| (old.unwrap(), new.unwrap())) {
            let view = View::subsample(2);
            assert!(*new.render(&view).unwrap() == *old.render(&view.layer(Layer::Black)).unwrap(), "{file:?}");
            assert_eq!(new.text().unwrap(), old.text().unwrap());
        }
    }
    let layered = testdata("layered.djvu");
    let chunks = Document::open(edit(&scratch, &layered, &[&"--remove=background"])).unwrap().structure().unwrap();
    assert_eq!(Vec::from_iter(chunks.children.iter().map(|chunk| &*chunk.id)), ["INFO", "TXTz", "ANTz", "Sjbz"]);
}
