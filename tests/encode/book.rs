//! The document builder.

use djvukit::encode::{DocumentBuilder, EncodeOptions, Mode, NewPage};
use djvukit::{Annotations, Bitmap, Bookmark, ErrorKind, Limits, Outline, Rect, Size, TextBuilder, ZoneKind};

use crate::sheet::{BLACK, SIZE, Sheet, letters, points};
use crate::{encode, fast, open};

fn printed(shift: i32) -> Bitmap {
    let (area, mut bitmap) = (Rect::from_xywh(shift, 10, 160, 52), Bitmap::new(Size::new(200, 80)));
    points(area).for_each(|(x, y)| bitmap.set(x, y, letters(area, x, y)));
    bitmap
}

#[test]
fn a_book_of_several_batches_is_the_same_on_any_number_of_threads() {
    let scan = Sheet::new().print(Rect::from_xywh(20, 20, 320, 104), BLACK).scan();
    let photo = Sheet::new().picture(SIZE.into()).scan();
    let page = |index| match index {
        3 => NewPage::new(scan.clone()),
        19 => NewPage::new(photo.clone()),
        _ => NewPage::new(printed(index)),
    };
    let [one, many] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| encode(fast(), (0..25).map(page)).unwrap())
    });
    assert!(one == many);
    assert_eq!([3, 19, 20].map(|index| one.1[index].mode), [Mode::Layered, Mode::Photo, Mode::Bitonal]);
    let document = open(one.0);
    for index in (0..25).filter(|index| ![3, 19].contains(index)) {
        assert_eq!(document.page(index).unwrap().mask().unwrap().unwrap().to_bitmap(), printed(index as i32));
    }
}

#[test]
fn pages_share_their_shapes() {
    let mask_bytes = |count| {
        encode(EncodeOptions::new(), (0..count).map(|shift| NewPage::new(printed(shift)))).unwrap().1[0].bytes.mask
    };
    assert!(mask_bytes(8) < mask_bytes(1));
}

#[test]
fn text_labels_annotations_outline_and_metadata_come_back() {
    let mut text = TextBuilder::new(Size::new(100, 40));
    text.push(ZoneKind::Word, Rect::from_xywh(5, 5, 40, 10), "Grüße");
    let (mut outline, mut annotations) = (Outline::default(), Annotations::default());
    outline.bookmarks.push(Bookmark::new("Preface", "#iv"));
    annotations.metadata.insert("note".into(), "torn".into());

    let mut builder = DocumentBuilder::new(fast());
    builder.push(NewPage::new(printed(0))).unwrap();
    builder.push(NewPage::new(printed(1)).dpi(600).label("iv").text(text.finish()).annotations(annotations)).unwrap();
    builder.set_outline(outline.clone());
    builder.set_metadata("title", "A \"book\"");
    let mut file = Vec::new();
    let reports = builder.finish(&mut file).unwrap();
    assert_eq!((reports[0].notices.len(), reports[1].notices.len()), (1, 0));

    let document = open(file);
    let page = document.page(1).unwrap();
    assert_eq!((page.dpi(), page.label().as_deref()), (600, Some("iv")));
    let words: Vec<_> = page.text().unwrap().words().map(|word| (word.text().to_owned(), word.bounds())).collect();
    assert_eq!(words, [("Grüße".into(), Rect::from_xywh(10, 10, 80, 20))]);
    assert_eq!(page.annotations().unwrap().metadata["note"], "torn");
    assert_eq!(document.outline().unwrap().bookmarks, outline.bookmarks);
    assert_eq!(document.metadata().unwrap()["title"], "A \"book\"");
}

#[test]
fn no_book_is_written_after_a_page_has_failed() {
    let mut builder = DocumentBuilder::new(fast().limits(Limits::new().page_pixels(20_000)));
    for bitmap in [printed(0), Bitmap::new(Size::new(200, 200)), printed(1)] {
        builder.push(NewPage::new(bitmap)).ok();
    }
    let mut file = Vec::new();
    let error = builder.finish(&mut file).unwrap_err();
    assert_eq!((error.kind(), error.page(), file.len()), (ErrorKind::LimitExceeded, Some(1), 0));
}

#[test]
fn empty_books_and_impossible_pages_are_refused() {
    let message = |pages: Vec<NewPage>| encode(fast(), pages).unwrap_err().to_string();
    assert!(message(Vec::new()).contains("at least one page"));
    assert!(message(vec![NewPage::new(Bitmap::new(Size::new(0, 5)))]).contains("no pixels"));
    assert!(message(vec![NewPage::new(Bitmap::new(Size::new(70_000, 5)))]).contains("too large"));
}
