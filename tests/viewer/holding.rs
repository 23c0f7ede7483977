//! Decoded pages, and the display that a view is for.

use std::sync::Arc;

use djvukit::{Cache, Color, Document, ErrorKind, Job, Layer, OpenOptions, PixelFormat, View};

use crate::common::testdata_documents;
use crate::watched::Watched;
use crate::{bytes, first_page};

const MODES: [Layer; 5] = [Layer::Color, Layer::Black, Layer::Mask, Layer::Foreground, Layer::Background];

#[test]
fn a_decoded_page_draws_what_the_page_draws() {
    for file in testdata_documents() {
        let page = Document::open(&file).unwrap().page(0).unwrap();
        let decoded = page.decode(&Job::new()).unwrap();
        for view in MODES.map(|mode| View::width(150).layer(mode)) {
            assert!(decoded.render(&view).unwrap() == page.render(&view).unwrap(), "{file:?} {view:?}");
        }
        assert_eq!(decoded.report(), page.render(&View::width(1)).unwrap().report());
    }
}

#[test]
fn a_decoded_page_needs_neither_the_file_nor_the_cache() {
    let source = Watched::new(bytes("layered.djvu"));
    let document = OpenOptions::new().cache(&Cache::new(0)).from_source(Arc::clone(&source)).unwrap();
    let decoded = document.page(0).unwrap().decode(&Job::new()).unwrap();
    assert!(!source.take_reads().is_empty());
    MODES.iter().for_each(|&mode| drop(decoded.render(&View::width(99).layer(mode)).unwrap()));
    assert!(decoded.mask().unwrap().is_some());
    assert_eq!(source.take_reads(), []);
}

#[test]
fn a_decoded_page_knows_its_layers() {
    let has = |name| MODES.map(|mode| first_page(name).decode(&Job::new()).unwrap().has(mode));
    assert_eq!(has("layered.djvu"), [true; 5]);
    assert_eq!(has("bitonal.djvu"), [true, true, true, false, false]);
    assert_eq!(has("photo.djvu"), [true, true, false, false, true]);
    assert_eq!(has("slivers.djvu"), [false; 5]);
}

#[test]
fn gamma_and_white_correct_each_sample() {
    let (page, white) = (first_page("photo.djvu"), [250, 200, 100]);
    let plain = page.render(&View::native()).unwrap();
    let shown = page.render(&View::native().gamma(1.1).white(Color::new(250, 200, 100))).unwrap();
    for ((&plain, &shown), white) in plain.as_bytes().iter().zip(shown.as_bytes()).zip(white.into_iter().cycle()) {
        assert_eq!(shown, (f64::from(white) * (f64::from(plain) / 255.0).powi(2)).round() as u8);
    }
    for gamma in [0.4, 5.1, f64::NAN] {
        assert_eq!(page.render(&View::native().gamma(gamma)).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}

#[test]
fn a_mask_takes_the_white_and_no_gamma() {
    let (page, view) = (first_page("bitonal.djvu"), View::subsample(2));
    let tinted = view.clone().gamma(1.0).white(Color::new(200, 100, 0));
    let gray = page.render(&view.clone().format(PixelFormat::Gray)).unwrap();
    for (gray, pixel) in gray.as_bytes().iter().zip(page.render(&tinted).unwrap().as_bytes().chunks(3)) {
        let bare_quarters = (u32::from(*gray) + 8) / 64;
        assert_eq!(pixel, [50 * bare_quarters as u8, 25 * bare_quarters as u8, 0]);
    }
    let packed = |view: View| page.render(&view.format(PixelFormat::Bitonal)).unwrap();
    assert!(packed(tinted) == packed(view));
}
