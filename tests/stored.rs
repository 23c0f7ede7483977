//! What released versions wrote still opens whole. The LZ container and the snapshot have their tests beside their kin.

mod common;

use djvukit::Document;
use djvukit::snapshot::Snapshot;

#[test]
fn a_book_of_the_first_release_has_the_pixels_and_the_text_that_it_had() {
    let book = Document::open(common::testdata("stored/release-1.djvu")).unwrap();
    let then: Snapshot = include_str!("../testdata/stored/release-1.snapshot-1.txt").parse().unwrap();
    let now = Snapshot::of(&book).unwrap();
    assert_eq!((book.page_count(), now.differences(&then)), (7, Vec::new()));
    assert_eq!(book.check().unwrap(), []);
    assert_eq!(book.check_pages(0..7, &djvukit::Job::new()).unwrap(), []);
}
