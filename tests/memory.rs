//! Memory as the allocator counts it. The tests take turns, since they share one.

#![cfg(feature = "cli")]

mod common;

use std::io;
use std::sync::Mutex;

use common::testdata;
use djvukit::encode::{DocumentBuilder, EncodeOptions, NewPage};
use djvukit::export::{ImageFormat, ImageOptions};
use djvukit::{Bitmap, Cache, Job, Limits, OpenOptions, Size, View};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;
static TURN: Mutex<()> = Mutex::new(());

/// Every page has the same hundred blots, so that the masks are far smaller than their dictionary.
fn book_with_a_large_dictionary() -> Vec<u8> {
    let (mut rng, mut sheet) = (fastrand::Rng::with_seed(1), Bitmap::new(Size::new(700, 700)));
    for (x, y) in (0..700).flat_map(|y| (0..700).map(move |x| (x, y))).filter(|(x, y)| x % 70 < 60 && y % 70 < 60) {
        sheet.set(x, y, x % 70 == 0 || y % 2 == 0 || rng.bool());
    }
    let (mut builder, mut file) = (DocumentBuilder::new(EncodeOptions::new()), Vec::new());
    (0..12).for_each(|_| builder.push(NewPage::new(sheet.as_image().clone())).unwrap());
    builder.write(&mut file).unwrap();
    file
}

#[test]
fn the_cache_holds_no_more_than_its_budget() {
    let _turn = TURN.lock();
    let file = book_with_a_large_dictionary();
    // Its own tables are not all charged.
    let slack = 4000;
    for (budget, holds_any) in [(10_000, false), (30_000, false), (100_000, true), (1 << 20, true)] {
        let cache = Cache::new(budget);
        let document = OpenOptions::new().cache(&cache).from_bytes(file.clone()).unwrap();
        document.pages().for_each(|page| drop(page.unwrap().mask().unwrap()));
        let (counted, full) = (cache.used_bytes(), HEAP.current_usage());
        cache.clear();
        let held = full.saturating_sub(HEAP.current_usage());
        assert!(counted <= budget && held <= counted + slack, "{held} held and {counted} counted, of {budget}");
        assert!(counted < 200_000, "the dictionary counts once");
        assert_eq!(counted > 0, holds_any, "{budget}");
    }
}

#[test]
fn many_threads_draw_a_book_in_bounded_memory() {
    let _turn = TURN.lock();
    let document = OpenOptions::new().cache(&Cache::one_pass()).open(testdata("sample.djvu")).unwrap();
    let pages: Vec<usize> = (0..120).map(|page| page % 6).collect();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(64).build().unwrap();
    HEAP.reset_peak_usage();
    let options = ImageOptions::new(ImageFormat::Ppm);
    let write = || {
        options
            .write_pages(&document, pages.iter().copied(), &View::native(), &Job::new(), io::sink(), |it| it.map(drop))
    };
    assert_eq!(pool.install(write).unwrap(), pages.len());
    assert!(HEAP.peak_usage() < 200 << 20, "{} bytes", HEAP.peak_usage());
}

#[test]
fn a_page_of_countless_marks_is_encoded_within_the_limit() {
    let _turn = TURN.lock();
    let (mut rng, size) = (fastrand::Rng::with_seed(2), Size::new(1000, 1000));
    let (mut specks, mut blots) = (Bitmap::new(size), Bitmap::new(size));
    for (x, y) in (0..1000).flat_map(|y| (0..1000).map(move |x| (x, y))) {
        specks.set(x, y, x % 2 == 0 && y % 2 == 0);
        blots.set(x, y, x % 20 < 12 && y % 20 < 12 && (x % 20 == 0 || y % 2 == 0 || rng.bool()));
    }
    for (page, limit) in [(&specks, 1 << 20), (&blots, 1 << 20), (&blots, 3 << 20)] {
        let mut builder = DocumentBuilder::new(EncodeOptions::new().limits(Limits::new().decode_bytes(limit as u64)));
        let before = HEAP.current_usage();
        HEAP.reset_peak_usage();
        builder.push(NewPage::new(page.clone())).unwrap();
        builder.write(io::sink()).unwrap();
        let taken = HEAP.peak_usage().saturating_sub(before);
        assert!(taken < limit, "{taken} bytes of {limit}");
    }
}
