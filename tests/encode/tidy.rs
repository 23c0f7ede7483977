//! Deskewing, cutting borders, and doubts about the resolution.

use djvukit::encode::NewPage;
use djvukit::{Bitmap, Rect, Size};

use crate::sheet::{BLACK, SIZE, Sheet, letters, points};
use crate::{encode, fast, open};

const TEXT: Rect = Rect::from_xywh(40, 50, 320, 182);

#[test]
fn lines_are_levelled_on_request_only() {
    let mut sloping = Bitmap::new(SIZE);
    points(SIZE.into())
        .for_each(|(x, y)| sloping.set(x, y, letters(TEXT, x + y / 20, (y + 10).saturating_sub(x / 20))));
    let blank_rows = |deskew: bool| {
        let (file, _) = encode(fast().deskew(deskew), [NewPage::new(sloping.clone())]).unwrap();
        let mask = open(file).page(0).unwrap().mask().unwrap().unwrap().to_bitmap();
        (70..200).filter(|&y| (0..SIZE.width).all(|x| !mask.get(x, y))).count()
    };
    assert_eq!(blank_rows(false), 0);
    assert!(blank_rows(true) >= 30);
}

#[test]
fn dark_borders_are_cut_on_request_only() {
    let dark = |_, _, _| BLACK;
    let sheet = Sheet::new().print(TEXT, BLACK).paint(Rect::from_xywh(0, 0, 20, 302), dark);
    let scan = sheet.paint(Rect::from_xywh(0, 272, 401, 30), dark).scan();
    let size = |cut| encode(fast().cut_borders(cut), [NewPage::new(scan.clone())]).unwrap().1[0].size;
    assert_eq!([size(false), size(true)], [SIZE, Size::new(381, 272)]);
}

#[test]
fn a_resolution_that_the_strokes_contradict_draws_a_warning() {
    let mut type_page = Bitmap::new(Size::new(900, 300));
    points(TEXT).for_each(|(x, y)| type_page.set(x, y, letters(TEXT, x, y)));
    let warnings = |dpi| encode(fast(), [NewPage::new(type_page.clone()).dpi(dpi)]).unwrap().1.remove(0).warnings;
    assert!(warnings(30)[0].message().contains("too low"));
    assert!(warnings(1200)[0].message().contains("too high"));
    assert_eq!([warnings(150), warnings(300)], [[], []]);
}
