use std::fs;

use super::dump::{dump, dump_file};
use super::*;
use crate::{Document, ErrorKind, Size, ZoneKind};

fn file_of(form: &Form) -> Vec<u8> {
    let mut file = Vec::new();
    form.write(&mut file).unwrap();
    file
}

#[test]
fn a_document_put_together_again_keeps_its_bytes() {
    let document = Document::open("testdata/book.djvu").unwrap();
    let mut writer = Writer::new();
    for (index, entry) in document.entries().iter().enumerate() {
        let stored = document.form(index).unwrap();
        let rebuilt = Form::new(stored.kind(), stored.chunks().to_vec());
        assert_eq!((rebuilt.size(), file_of(&rebuilt)), (entry.size, file_of(&stored)));
        assert_eq!(rebuilt.dump().unwrap(), dump(file_of(&stored)).unwrap());
        writer.add(entry, &rebuilt).unwrap();
        assert_eq!(writer.add(entry, &rebuilt).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
    document.outer_chunks().unwrap().iter().for_each(|chunk| writer.add_outer(chunk).unwrap());
    let mut file = Vec::new();
    writer.write(&mut file).unwrap();
    assert!(file == fs::read("testdata/book.djvu").unwrap());
    assert!(document.form(document.entries().len()).is_err());
}

#[test]
fn includes_come_before_their_page() {
    let document = Document::open("testdata/indirect/index.djvu").unwrap();
    let forms = document.forms_with_includes(document.page_entries()[1]).unwrap();
    assert_eq!(Vec::from_iter(forms.iter().map(Form::kind)), [b"DJVI", b"DJVU"]);
    assert!(forms[0].annotation_data().unwrap()[0].starts_with(b"(metadata"));
    assert_eq!(file_of(&document.form_named(b"shared_anno.iff").unwrap()), file_of(&forms[0]));
}

#[test]
fn stored_text_keeps_bytes_that_are_not_utf_8() {
    let word =
        |left, range| StoredZone { kind: ZoneKind::Word, edges: [left, 2, left + 9, 8], range, children: vec![] };
    let children = vec![word(1, 0..5), word(20, 5..7)];
    let root = StoredZone { kind: ZoneKind::Page, edges: [0, 0, 50, 10], range: 0..7, children };
    for root in [Some(root), None] {
        let text = StoredText { bytes: b"caf\xE9 \xFF ".into(), root };
        assert_eq!(Form::new(b"DJVU", vec![Chunk::from_text(&text).unwrap()]).text().unwrap().as_ref(), Some(&text));
        assert_eq!(text.content(&word(1, 0..5)), b"caf\xE9");
    }
    assert!(Chunk::from_text(&StoredText { bytes: b"a".into(), root: Some(word(0, 0..2)) }).is_err());
}

#[test]
fn a_dump_names_components_and_explains_chunks() {
    let text = dump_file("testdata/book.djvu").unwrap();
    for line in [
        "    DIRM [105]        Document directory (bundled, 6 files 3 pages)",
        "    NAVM [91] ",
        "    FORM:DJVU [2166] {p1.djvu} [P1] (i)",
        "      INCL [15]         Indirection chunk --> {shared_anno.iff}",
        "      BG44 [155]        IW4 data #1, 74 slices, v1.2 (color), 108x81",
        "      TH44 [424]        Thumbnail icon for page 3",
    ] {
        assert!(text.lines().any(|found| found == line), "{line} in {text}");
    }
    assert!(dump_file("testdata/indirect/index.djvu").unwrap().contains("pages)\n      p1.thumb -> p1.thumb\n"));
}

#[test]
fn a_truncated_form_is_listed_but_not_changed() {
    let info = Chunk::from_info(Info::new(Size::new(3, 4), 300)).unwrap();
    let file = file_of(&Form::new(b"DJVU", vec![info, Chunk::new(b"Sjbz", [0; 20]), Chunk::new(b"TXTa", [0; 20])]));
    let cut = file[..50].to_vec();
    assert_eq!(dump(cut.clone()).unwrap_err().kind(), ErrorKind::Damaged);
    let mut form = Form::from_source(cut).unwrap();
    assert_eq!(form.chunks().len(), 2);
    assert!(form.require().is_err() && form.chunks_mut().is_err());
}
