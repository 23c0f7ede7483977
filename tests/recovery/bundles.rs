//! Damage to a bundle costs only the pages that it hits.

use djvukit::{Document, ErrorKind};

use crate::build::*;
use crate::common::testdata_documents;

/// Asserts that exactly the `lost` pages fail, that the others are as in `clean`, and that
/// checking mentions `problem`.
#[track_caller]
fn assert_recovers(damaged: Vec<u8>, clean: &[u8], lost: &[usize], problem: &str) {
    let document = open(damaged);
    let mut expected = pictures(&open(clean.into()));
    lost.iter().for_each(|&index| expected[index] = None);
    assert!(pictures(&document) == expected);
    assert!(problems(&document).contains(problem), "{}", problems(&document));
}

fn changed(file: &[u8], at: usize, bytes: &[u8]) -> Vec<u8> {
    [&file[..at], bytes, &file[at + bytes.len()..]].concat()
}

#[test]
fn sound_documents_have_no_problems() {
    for file in testdata_documents() {
        assert_eq!(problems(&Document::open(&file).unwrap()), "", "{file:?}");
    }
}

#[test]
fn a_cut_or_holed_book_keeps_its_intact_pages_and_their_numbers() {
    let (pages, book) = (three_pages(), bundle(&three_pages()));
    let second = position(&book, &pages[1].2);
    assert_recovers(book[..second].into(), &book, &[1, 2], "page 2: the file is truncated");
    assert_recovers(book[..second + 100].into(), &book, &[1, 2], "page 2: Sjbz: the chunk is truncated");
    assert_recovers(changed(&book, second, &[0; 64]), &book, &[1], "page 2: \"bitonal.djvu\" is lost");
    let error = Document::from_bytes(&book[..30]).unwrap_err();
    assert!(error.kind() == ErrorKind::Damaged && error.to_string().contains("truncated"));
}

#[test]
fn wrong_lengths_and_junk_do_no_harm() {
    let (pages, book) = (three_pages(), bundle(&three_pages()));
    assert_recovers(changed(&book, 8, &[0x7F, 0, 0, 0]), &book, &[], "length is wrong");
    assert_recovers(changed(&book, 8, &[0, 0, 0, 4]), &book, &[], "more than its header says");
    assert_recovers([&book[..], b"junk and more"].concat(), &book, &[], "13 bytes more");
    let length_at = position(&book, &pages[0].2) + 4;
    for length in [100, pages[0].2.len() as u32 + 3000] {
        assert_recovers(changed(&book, length_at, &length.to_be_bytes()), &book, &[], "FORM:DJVU is wrong");
    }
    let page = read("layered.djvu");
    assert_recovers(changed(&page, 8, &[0, 0, 0, 100]), &page, &[], "FORM:DJVU is wrong");
}

#[cfg(feature = "encode")]
#[test]
fn wrong_lengths_are_not_copied_into_an_edited_or_optimised_book() {
    let (pages, book) = (three_pages(), bundle(&three_pages()));
    let (length_at, expected) = (position(&book, &pages[0].2) + 4, pictures(&open(book.clone())));
    for (at, length) in [(8, 4), (length_at, 100), (length_at, pages[0].2.len() as u32 + 3000)] {
        let (damaged, mut edited, mut optimized) = (open(changed(&book, at, &length.to_be_bytes())), vec![], vec![]);
        djvukit::edit::Editor::new(&damaged).unwrap().write(&mut edited).unwrap();
        djvukit::optimize::Optimizer::new(&damaged).write(&mut optimized).unwrap();
        for document in [edited, optimized].map(open) {
            assert_eq!(problems(&document), "");
            assert!(pictures(&document) == expected);
        }
    }
}

#[test]
fn components_are_found_after_bytes_were_put_in_or_taken_out() {
    let (pages, book) = (three_pages(), bundle(&three_pages()));
    let second = position(&book, &pages[1].2);
    assert_recovers(
        [&book[..second], b"odd", &book[second..]].concat(),
        &book,
        &[],
        "offset of \"photo.djvu\" is wrong",
    );
    assert_recovers([&book[..second], &book[second + 40..]].concat(), &book, &[1], "offset of \"photo.djvu\" is wrong");
}

#[test]
fn a_garbled_directory_is_rebuilt_with_its_includes() {
    for name in ["book.djvu", "dictionary.djvu", "sample.djvu"] {
        let book = read(name);
        let directory_end = 24 + u32::from_be_bytes(book[20..24].try_into().unwrap()) as usize;
        for at in [16, 24, directory_end - 20] {
            let damaged = changed(&book, at, &[0xA5; 8]);
            assert_eq!(open(damaged.clone()).metadata().unwrap(), open(book.clone()).metadata().unwrap());
            assert_recovers(damaged, &book, &[], "rebuilt");
        }
    }
}

#[test]
fn a_lost_page_keeps_its_number_in_a_rebuilt_directory() {
    let (pages, book) = (three_pages(), bundle(&three_pages()));
    let damaged = changed(&changed(&book, position(&book, &pages[1].2), &[0; 64]), 44, &[0xA5; 8]);
    assert_recovers(damaged, &book, &[1], "rebuilt");
}

#[test]
fn repeated_ids_cycles_and_dangling_includes_cost_nothing() {
    let book = bundle(&three_pages());
    let same_ids: Vec<_> = three_pages().into_iter().map(|(_, kind, form)| (b"page".to_vec(), kind, form)).collect();
    assert_recovers(bundle(&same_ids), &book, &[], "several components have the id");

    let including = |id: &str| component("page", PAGE, &[chunks_of("bitonal.djvu"), vec![chunk("INCL", id)]].concat());
    let cycle = [
        component("a", INCLUDE, &[chunk("INCL", "b")]),
        component("b", INCLUDE, &[chunk("INCL", "a\n")]),
        including("a"),
    ];
    assert_recovers(bundle(&cycle), &read("bitonal.djvu"), &[], "\"a\" includes itself");
    assert_recovers(bundle(&[including("gone")]), &read("bitonal.djvu"), &[], "\"gone\" is missing");
}
