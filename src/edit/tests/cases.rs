//! The cases in which something could be lost.

use std::fs;

use super::books::{MARK, bundle, chunk, form, page, written};
use crate::edit::{Editor, Removable, Repair};
use crate::format::directory::ComponentKind::{self, Include, Page, SharedAnnotations, Unknown};
use crate::iff::ChunkId;
use crate::write::{Form, Writer};
use crate::{Bookmark, Document, ErrorKind, Rotation, View};

const INCL: ChunkId = ChunkId::INCL;
const ANTA: ChunkId = ChunkId::ANTA;

fn book(components: impl IntoIterator<Item = (ComponentKind, &'static str, Form)>) -> Writer {
    let mut writer = Writer::new();
    for (kind, id, form) in components {
        writer.add(kind, id, form);
    }
    writer
}

fn ids(document: &Document) -> Vec<String> {
    document.directory().entries.iter().map(|entry| entry.id_text().into()).collect()
}

fn editor_of(name: &str) -> Editor {
    Editor::new(&Document::open(format!("testdata/{name}")).unwrap()).unwrap()
}

fn pixels(document: &Document, page: usize) -> Vec<u8> {
    document.page(page).unwrap().render(&View::native()).unwrap().as_bytes().into()
}

#[test]
fn what_we_do_not_understand_survives_a_change() {
    let annotations = b"(zoom default) (odd \"\\350\" 010) (maparea \"#b\" \"\\351\" (star 1 2))";
    let mut first = page(&[(MARK, b"odd")]);
    first.push_empty(ChunkId(*b"NONE"));
    first.push(ANTA, annotations);
    let mut writer = book([
        (Unknown(9), "opaque", form(ChunkId::DJVI, &[(ChunkId::DJBZ, b"?")])),
        (Include, "notes", form(ChunkId::DJVI, &[(MARK, b"notes")])),
        (Page, "a", first),
        (Page, "b", page(&[])),
    ]);
    writer.other_chunks.push(MARK, b"outer");
    let mut editor = Editor::new(&bundle(writer)).unwrap();
    editor.delete([1]).unwrap();

    let (document, warnings) = written(&editor);
    assert_eq!(warnings, ["page 1: a link has no target now: \"#b\" led to a page that is gone"]);
    assert_eq!(ids(&document), ["a", "opaque", "notes"]);
    assert_eq!(document.container().root_form().unwrap().chunks.last().unwrap().id, MARK);
    let chunks: Vec<_> = document.component(0).unwrap().form.chunks.iter().map(|chunk| chunk.id.to_string()).collect();
    assert_eq!(chunks, ["INFO", "MARK", "ANTz", "NONE"]);
    let text = crate::codec::bzz::decode(&chunk(&document, 0, ChunkId::ANTZ).unwrap(), &mut Default::default());
    assert_eq!(text.unwrap(), b"(zoom default)\n(odd \"\\350\" 010)\n(maparea \"\" \"\\351\" (star 1 2))\n");
}

#[test]
fn dictionaries_come_along_and_unused_ones_go() {
    let original = Document::open("testdata/dictionary.djvu").unwrap();
    let mut editor = Editor::new(&original).unwrap();
    editor.keep([2]).unwrap();
    let (nested, _) = written(&editor);
    assert_eq!((ids(&nested).len(), pixels(&nested, 0)), (3, pixels(&original, 2)));

    editor.append(&original).unwrap();
    editor.delete([3]).unwrap();
    let (twice, _) = written(&editor);
    assert_eq!((ids(&twice).len(), pixels(&twice, 2)), (5, pixels(&original, 1)), "one dictionary serves both");

    editor.append(&Document::open("testdata/bitonal.djvu").unwrap()).unwrap();
    editor.keep([3]).unwrap();
    assert_eq!(ids(&written(&editor).0), ["bitonal.djvu"]);
}

#[test]
fn a_page_that_stops_sharing_keeps_the_rest_of_the_include() {
    let shared = form(ChunkId::DJVI, &[(ChunkId::DJBZ, b"shapes"), (ANTA, b"(maparea \"#+1\" \"\" (rect 1 2 3 4))")]);
    let pages = ["a", "b", "c"].map(|id| (Page, id, page(&[(INCL, b"shared")])));
    let mut editor =
        Editor::new(&bundle(book([(SharedAnnotations, "shared", shared)].into_iter().chain(pages)))).unwrap();
    editor.rotate(0, Rotation::Clockwise90).unwrap();
    editor.keep([1, 0, 2]).unwrap();

    let (document, warnings) = written(&editor);
    let areas = |page| document.page(page).unwrap().annotations().unwrap().areas;
    let link = |page| Vec::from_iter(areas(page).into_iter().map(|it| (it.target, it.shape.bounds().left)));
    assert_eq!([link(0), link(1)], [[("#+1".to_owned(), 1)], [("#+1".to_owned(), 2)]]);
    assert_eq!((chunk(&document, 1, ChunkId::DJBZ).unwrap(), warnings), (b"shapes".into(), vec![]));
}

#[test]
fn links_between_lone_pages_come_alive_when_they_are_merged() {
    let folder = tempfile::tempdir().unwrap();
    let lone = |name: &'static str, target: &str| {
        let area = format!("(maparea \"{target}\" \"\" (rect 1 2 3 4))");
        let path = folder.path().join(name);
        book([(Page, name, page(&[(ANTA, area.as_bytes())]))]).write(fs::File::create(&path).unwrap()).unwrap();
        Document::open(path).unwrap()
    };
    let mut editor = Editor::new(&lone("a.djvu", "#b.djvu")).unwrap();
    editor.append(&lone("b.djvu", "#-1")).unwrap();
    let (document, _) = written(&editor);
    let lead =
        |page| document.resolve_link(&document.page(page).unwrap().annotations().unwrap().areas[0].target, Some(page));
    assert_eq!([lead(0), lead(1)], [Some(1), Some(0)]);
}

#[test]
fn metadata_on_the_first_page_stays_with_the_document() {
    let first = page(&[(ANTA, b"(metadata (Title \"\\350\") odd) (xmp \"x\")")]);
    let original = bundle(book([(Page, "a", first), (Page, "b", page(&[]))]));
    let mut editor = Editor::new(&original).unwrap();
    editor.delete([0]).unwrap();
    let (document, _) = written(&editor);
    assert_eq!(document.metadata().unwrap(), original.metadata().unwrap());
    assert_eq!(document.xmp().unwrap().unwrap(), "x");

    let mut editor = Editor::new(&original).unwrap();
    editor.set_metadata(Vec::<(String, String)>::new()).unwrap();
    let (document, _) = written(&editor);
    assert!(document.metadata().unwrap().is_empty() && document.xmp().unwrap().is_some());
}

#[test]
fn pruning_spares_the_parents_of_what_stays() {
    let parent = |title, target, child| Bookmark { children: vec![child], ..Bookmark::new(title, target) };
    let mut editor = editor_of("dictionary.djvu");
    let bookmarks = vec![
        parent("gone, with a child", "#1", Bookmark::new("stays", "#2")),
        parent("heading", "", Bookmark::new("gone", "#1")),
        Bookmark::new("web", "https://example.org"),
    ];
    editor.set_outline(&bookmarks.into()).unwrap();
    editor.delete([0]).unwrap();
    editor.prune_outline();
    let (document, warnings) = written(&editor);
    let left =
        [parent("gone, with a child", "", Bookmark::new("stays", "#1")), Bookmark::new("web", "https://example.org")];
    assert_eq!((&document.outline().unwrap().bookmarks[..], warnings.len()), (&left[..], 1));
}

#[test]
fn bare_images_become_pages_when_they_must() {
    for name in ["pm44.djvu", "bm44.djvu"] {
        let mut editor = editor_of(name);
        let (bare, _) = written(&editor);
        editor.set_dpi(0, 200).unwrap();
        let (page, _) = written(&editor);
        assert_eq!((page.page(0).unwrap().dpi(), pixels(&page, 0)), (200, pixels(&bare, 0)));
        assert_ne!(page.kind(), bare.kind());
    }
}

#[test]
fn an_obsolete_index_becomes_a_directory() {
    let folder = tempfile::tempdir().unwrap();
    let order = form(ChunkId::DJVI, &[(ChunkId::NDIR, b"b\na\n")]);
    let pages = ["a", "b"].map(|id| (id, page(&[(INCL, b"order"), (MARK, id.as_bytes())])));
    for (name, form) in pages.into_iter().chain([("order", order)]) {
        book([(Page, name, form)]).write(fs::File::create(folder.path().join(name)).unwrap()).unwrap();
    }
    let (document, warnings) = written(&Editor::new(&Document::open(folder.path().join("a")).unwrap()).unwrap());
    assert_eq!((ids(&document), warnings), (vec!["b".to_owned(), "a".to_owned()], vec![]));
    assert_eq!(chunk(&document, 0, INCL), None);
}

#[test]
fn a_book_cut_anywhere_comes_out_sound_and_says_what_it_lost() {
    let whole = fs::read("testdata/book.djvu").unwrap();
    for length in (0..whole.len() - 1).step_by(whole.len() / 40) {
        let Ok(cut) = Document::from_bytes(&whole[..length]) else { continue };
        let mut editor = Editor::new(&cut).unwrap();
        if cut.page(0).is_err() {
            assert_eq!(editor.write(Vec::new()).unwrap_err().kind(), ErrorKind::Damaged);
            continue;
        }
        let (mended, warnings) = written(&editor);
        assert!(!warnings.is_empty(), "{length}");
        assert_eq!(mended.check().unwrap(), [], "{length}");
        mended.pages().for_each(|page| assert_eq!(page.unwrap().check().unwrap(), [], "{length}"));
        editor.set_repair(Repair::Refuse);
        assert_eq!(editor.write(Vec::new()).unwrap_err().kind(), ErrorKind::Damaged);
    }
}

#[test]
fn an_indirect_document_is_replaced_without_harm_to_other_files() {
    let folder = tempfile::tempdir().unwrap();
    let index = folder.path().join("index.djvu");
    let original = Document::open("testdata/book.djvu").unwrap();
    Editor::new(&original).unwrap().save_indirect(&index).unwrap();

    let mut editor = Editor::new(&Document::open(&index).unwrap()).unwrap();
    (0..3).for_each(|page| editor.set_dpi(page, 77).unwrap());
    editor.save_indirect(folder.path().join("other.djvu")).unwrap();
    assert_ne!(Document::open(&index).unwrap().page(1).unwrap().dpi(), 77);
    editor.keep([2, 1, 0]).unwrap();
    editor.save_indirect(&index).unwrap();

    let replaced = Document::open(&index).unwrap();
    assert_eq!((replaced.kind(), replaced.page(1).unwrap().dpi()), (crate::DocumentKind::Indirect, 77));
    assert_eq!(pixels(&replaced, 0), pixels(&original, 2));
}

#[test]
fn a_shared_background_stays_with_the_pages_that_keep_it() {
    const BG44: ChunkId = ChunkId::BG44;
    let shared = form(ChunkId::DJVI, &[(ChunkId::DJBZ, b"shapes"), (BG44, b"paper"), (ChunkId::FGBZ, b"inks")]);
    let pages = ["a", "b"].map(|id| (Page, id, page(&[(INCL, b"shared"), (ChunkId::SJBZ, b"mask")])));
    let mut editor = Editor::new(&bundle(book([(Include, "shared", shared)].into_iter().chain(pages)))).unwrap();
    assert!(editor.remove(Removable::Backgrounds, [0, 2]).is_err());
    editor.remove(Removable::Backgrounds, [1]).unwrap();
    let (document, _) = written(&editor);
    assert_eq!([0, 1].map(|page| chunk(&document, page, BG44).is_some()), [true, false]);
    assert_eq!(chunk(&document, 1, ChunkId::DJBZ).unwrap(), b"shapes");
}
