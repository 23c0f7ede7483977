//! The document builder.

use djvukit::encode::{DocumentBuilder, EncodeOptions, Mode, NewPage};
use djvukit::export::{TiffPage, TiffWriter};
use djvukit::{
    Annotations, Bitmap, Bookmark, Document, ErrorKind, Limits, Outline, Rect, Size, TextBuilder, View, ZoneKind,
};

use crate::common::{Scratch, testdata};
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
    builder.set_outline(&outline).unwrap();
    builder.set_metadata([("title", "A \"book\"")]).unwrap();
    let mut file = Vec::new();
    let reports = builder.write(&mut file).unwrap();
    assert_eq!((reports[0].warnings.len(), reports[1].warnings.len()), (1, 0));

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
fn an_ocr_file_is_fitted_to_the_picture_in_an_image_file() {
    let scratch = Scratch::new();
    let scan = scratch.write("scan.pbm", [b"P4 200 80\n", printed(0).as_image().as_bytes()].concat());
    let hocr = "<div class='ocr_page' title='bbox 0 0 100 40'><span class='ocrx_word' title='bbox 5 5 45 15'>Word</span></div>";
    let text = djvukit::import::text(hocr.as_bytes()).unwrap().remove(0);
    let page = open(encode(fast(), [NewPage::open(scan).unwrap().imported_text(text)]).unwrap().0).page(0).unwrap();
    assert_eq!(page.mask().unwrap().unwrap().to_bitmap(), printed(0));
    assert_eq!(
        Vec::from_iter(page.text().unwrap().words().map(|word| word.bounds())),
        [Rect::from_xywh(10, 10, 80, 20)]
    );
}

#[test]
fn one_page_is_not_taken_in_silence_from_a_file_of_many() {
    let (scratch, mut tiff) = (Scratch::new(), TiffWriter::new(Vec::new()));
    let page = Document::open(testdata("bitonal.djvu")).unwrap().page(0).unwrap();
    (0..2).for_each(|_| tiff.push(&TiffPage::render(&page, &View::native()).unwrap()).unwrap());
    let error = NewPage::open(scratch.write("two.tif", tiff.finish().unwrap())).unwrap_err().to_string();
    assert!(error.contains("two.tif") && error.contains("2 pictures"), "{error}");
}

#[test]
fn what_cannot_be_stored_is_refused_before_any_page_is_coded() {
    let mut builder = DocumentBuilder::new(fast());
    let outline = Outline::from(vec![Bookmark::new("One of too many", "#1"); 70_000]);
    assert_eq!(builder.set_outline(&outline).unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(builder.set_metadata([("", "no key")]).unwrap_err().kind(), ErrorKind::InvalidInput);
    let error = DocumentBuilder::new(fast().quality(101)).push(NewPage::new(printed(0))).unwrap_err();
    assert!(error.to_string().contains("101"), "{error}");
}

#[test]
fn no_book_is_written_after_a_page_has_failed() {
    let mut builder = DocumentBuilder::new(fast().limits(Limits::new().page_pixels(20_000)));
    for bitmap in [printed(0), Bitmap::new(Size::new(200, 200)), printed(1)] {
        builder.push(NewPage::new(bitmap)).ok();
    }
    let mut file = Vec::new();
    let error = builder.write(&mut file).unwrap_err();
    assert_eq!((error.kind(), error.page(), file.len()), (ErrorKind::LimitExceeded, Some(1), 0));
}

#[test]
fn empty_books_and_impossible_pages_are_refused() {
    let message = |pages: Vec<NewPage>| encode(fast(), pages).unwrap_err().to_string();
    assert!(message(Vec::new()).contains("at least one page"));
    assert!(message(vec![NewPage::new(Bitmap::new(Size::new(0, 5)))]).contains("no pixels"));
    assert!(message(vec![NewPage::new(Bitmap::new(Size::new(70_000, 5)))]).contains("too large"));
}

#[test]
fn a_job_counts_the_pages_and_a_cancelled_one_leaves_the_old_file() {
    let scratch = crate::common::Scratch::new();
    let path = scratch.write("book.djvu", "old");
    let (steps, token) = (std::sync::Arc::new(std::sync::Mutex::new(Vec::new())), djvukit::CancelToken::new());
    let (seen, stop) = (steps.clone(), token.clone());
    let job = djvukit::Job::new().cancel_with(&token).on_progress(move |progress| {
        seen.lock().unwrap().push((progress.done, progress.total));
        if progress.done == 2 {
            stop.cancel();
        }
    });
    let mut builder = DocumentBuilder::new(fast().job(&job));
    let error = builder.push_all(vec![NewPage::new(Bitmap::new(Size::new(9, 9))); 50]).unwrap_err();
    assert_eq!((error.kind(), &steps.lock().unwrap()[..]), (ErrorKind::Cancelled, &[(1, Some(50)), (2, Some(50))][..]));
    assert_eq!(builder.save(&path).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
}
