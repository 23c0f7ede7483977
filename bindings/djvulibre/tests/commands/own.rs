//! What our commands promise beyond the stock ones. These tests need no other program.

use std::fs::{self, File};
use std::io::Read;
use std::path::PathBuf;

use djvukit::{Document, Image, View};

use crate::common::{Run, Scratch, Words, tool, tool_with_input};
use crate::{PROGRAM, testdata};

fn run(words: Words) -> Run {
    tool(PROGRAM, words)
}

fn copy(folder: &Scratch, name: &str) -> PathBuf {
    folder.write(name, fs::read(testdata().join(name)).unwrap())
}

fn pictures(path: impl Into<PathBuf>) -> Vec<Image> {
    let document = Document::open(path.into()).unwrap();
    document.pages().map(|page| page.unwrap().render(&View::subsample(2)).unwrap().into()).collect()
}

#[test]
fn a_script_that_fails_names_its_line_and_saves_nothing() {
    let folder = Scratch::new();
    let (book, other) = (copy(&folder, "book.djvu"), folder.join("other.djvu"));
    let script =
        format!("set-dpi 50; save\nsave-bundled '{}'\nselect 1; set-txt\n(page 0 0 9 9\n(wort))\n.", other.display());
    run(&[&"djvused", &"-s", &book, &"-e", &script]).fails(10, "line 5: expected a zone");
    run(&[&"djvused", &"-v", &book, &"-e", &script]).fails(10, "nothing was saved");
    tool_with_input(PROGRAM, &[&"djvused", &book], script.as_bytes()).fails(10, "line 5");
    assert!(fs::read(&book).unwrap() == fs::read(testdata().join("book.djvu")).unwrap());
    assert_eq!(folder.names(), ["book.djvu"]);
}

#[test]
fn output_all_restores_what_it_printed() {
    let folder = Scratch::new();
    let book = copy(&folder, "book.djvu");
    let script = run(&[&"djvused", &book, &"-e", &"output-all"]).ok();
    assert_eq!(run(&[&"djvused", &"-s", &book, &"-e", &"remove-txt; remove-ant"]).ok(), b"");
    assert_eq!(run(&[&"djvutxt", &book]).ok(), b"");
    tool_with_input(PROGRAM, &[&"djvused", &"-s", &book], &script).ok();
    assert!(run(&[&"djvused", &book, &"-e", &"output-all"]).ok() == script);
}

#[test]
fn setting_metadata_leaves_the_other_annotations_whole() {
    let folder = Scratch::new();
    let page = copy(&folder, "layered.djvu");
    let annotations = || Document::open(&page).unwrap().page(0).unwrap().annotations().unwrap();
    let mut wanted = annotations();
    run(&[&"djvused", &"-s", &page, &"-e", &"select 1; set-meta\nk \"v\"\n."]).ok();
    wanted.metadata = [("k".into(), "v".into())].into();
    assert_eq!(annotations(), wanted);
}

#[test]
fn a_page_of_an_indirect_document_stays_one() {
    let folder = Scratch::new();
    run(&[&"djvmcvt", &"-i", &testdata().join("dictionary.djvu"), &folder.path(), &"index.djvu"]).ok();
    run(&[&"djvused", &"-s", &folder.join("p3.djvu"), &"-e", &"set-dpi 50"]).ok();
    assert_eq!(Document::open(folder.join("index.djvu")).unwrap().page(2).unwrap().dpi(), 50);
    assert!(pictures(folder.join("index.djvu")) == pictures(testdata().join("dictionary.djvu")));
}

#[test]
fn joining_keeps_namesakes_apart_and_keeps_bookmarks() {
    let folder = Scratch::new();
    let (first, second, joined) =
        (testdata().join("book.djvu"), copy(&folder, "book.djvu"), folder.join("joined.djvu"));
    run(&[&"djvused", &"-s", &second, &"-e", &"set-meta\nAuthor \"Another\""]).ok();
    run(&[&"djvm", &"-c", &joined, &first, &second]).ok();
    let document = Document::open(&joined).unwrap();
    let author = |page| document.page(page).unwrap().annotations().unwrap().metadata["Author"].clone();
    assert_eq!([author(0), author(3)], ["The djvukit contributors", "Another"]);
    let outline = document.outline().unwrap();
    let pages = Vec::from_iter(outline.iter().filter_map(|(_, it)| document.resolve_link(&it.target, None)));
    assert_eq!((pages, document.page_label(5).as_deref()), (vec![0, 1, 2, 3, 4, 5], Some("Geese")));
}

#[test]
fn xml_comes_back_without_losing_what_it_cannot_say() {
    let folder = Scratch::new();
    let (page, xml) = (copy(&folder, "layered.djvu"), folder.join("page.xml"));
    let read = || Document::open(&page).unwrap().page(0).unwrap();
    let (before, text) = (read().annotations().unwrap(), read().text().unwrap());
    let printed = run(&[&"djvutoxml", &page]).text();
    assert!(printed.contains("?a=1&amp;b=2"));
    fs::write(&xml, printed.replace(">quiet<", ">loud<")).unwrap();
    run(&[&"djvuxmlparser", &xml]).ok();
    let after = read().annotations().unwrap();
    assert_eq!(read().text().unwrap().plain(), text.plain().replace("quiet", "loud"));
    assert!(
        after.areas.iter().map(|it| (&it.shape, &it.target)).eq(before.areas.iter().map(|it| (&it.shape, &it.target)))
    );
    assert_eq!(after.metadata, before.metadata);
}

#[test]
fn an_output_that_its_caller_holds_open_is_filled() {
    let folder = Scratch::new();
    let (picture, page) = (folder.write("picture", b""), folder.write("page", b""));
    let handles = [&picture, &page].map(|path| File::open(path).unwrap());
    run(&[&"ddjvu", &"-format=pbm", &testdata().join("bitonal.djvu"), &picture]).ok();
    run(&[&"cjb2", &picture, &page]).ok();
    let starts = handles.map(|mut file| {
        let mut start = [0; 2];
        file.read_exact(&mut start).map(|()| start).unwrap()
    });
    assert_eq!(starts, [*b"P4", *b"AT"]);
    assert!(pictures(page) == pictures(testdata().join("bitonal.djvu")));
}

#[test]
fn nothing_is_overwritten_by_its_own_picture_or_ignored() {
    let folder = Scratch::new();
    let book = copy(&folder, "book.djvu");
    run(&[&"ddjvu", &book, &book]).fails(10, "would overwrite the input");
    run(&[&"djvumake", &folder.join("page.djvu"), &"INFO=9,9", &"junk"]).fails(1, "\"junk\"");
    run(&[&"djvutoxml", &"--with-pictures", &book]).fails(1, "-with-pictures");
    assert_eq!((pictures(&book).len(), folder.names().len()), (3, 1));
}

#[test]
fn a_pdf_keeps_the_layers_unless_it_is_scaled() {
    let folder = Scratch::new();
    let keeps_mask = |option: &str| {
        run(&[&"ddjvu", &"-format=pdf", &option, &testdata().join("book.djvu"), &folder.join("o.pdf")]).ok();
        fs::read(folder.join("o.pdf")).unwrap().windows(6).any(|bytes| bytes == b"/JBIG2")
    };
    assert_eq!(["-quality=85", "-subsample=2"].map(keeps_mask), [true, false]);
}

#[test]
fn no_input_is_overwritten_through_a_link_or_as_a_later_file() {
    let folder = Scratch::new();
    let (book, page, link) = (copy(&folder, "book.djvu"), copy(&folder, "layered.djvu"), folder.join("link.djvu"));
    fs::hard_link(&book, &link).unwrap();
    for refused in [run(&[&"djvutxt", &book, &link]), run(&[&"djvudump", &"-o", &book, &page, &book])] {
        assert!(refused.status != 0 && refused.stderr.contains("overwrite the input"), "{}", refused.stderr);
    }
    assert!(fs::read(&book).unwrap() == fs::read(testdata().join("book.djvu")).unwrap());
}

#[test]
fn a_page_of_an_indirect_document_never_becomes_a_bundle() {
    let folder = Scratch::new();
    let index = folder.join("index.djvu");
    run(&[&"djvmcvt", &"-i", &testdata().join("book.djvu"), &folder.path(), &"index.djvu"]).ok();
    run(&[&"djvused", &"-s", &folder.join("p2.djvu"), &"-e", &"remove-ant"]).fails(10, "edit its index");
    assert!(pictures(index) == pictures(testdata().join("book.djvu")));
}

#[test]
fn a_change_after_the_last_save_is_mentioned() {
    let folder = Scratch::new();
    let said = |script: &str| run(&[&"djvused", &copy(&folder, "book.djvu"), &"-e", &script]).stderr;
    assert_eq!(said("select 1; set-dpi 100; save"), "");
    assert!(said("select 1; set-dpi 100; save; set-dpi 200").contains("not saved"));
}
