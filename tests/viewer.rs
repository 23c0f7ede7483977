//! What viewers rely on: tiles, lazy opening, partial data, the cache, cancelling and coordinates.

mod common;

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Barrier, Mutex};
use std::{fs, thread};

use common::{testdata, testdata_documents};
use djvukit::{
    Cache, CancelToken, Canvas, Detail, Document, Download, ErrorKind, Image, Layer, MissingRange, OpenOptions, Page,
    PixelFormat, Point, Rect, Rotation, Size, Source, View,
};
use fastrand::Rng;

/// Notes every read, after telling `on_read` of it.
struct Watched<S> {
    source: S,
    reads: Mutex<Vec<Range<u64>>>,
    on_read: Box<dyn Fn() + Send + Sync>,
}

impl<S> Watched<S> {
    fn new(source: S) -> Arc<Self> {
        Self::calling(source, || ())
    }

    fn calling(source: S, on_read: impl Fn() + Send + Sync + 'static) -> Arc<Self> {
        Arc::new(Self { source, reads: Mutex::default(), on_read: Box::new(on_read) })
    }

    fn take_reads(&self) -> Vec<Range<u64>> {
        std::mem::take(&mut self.reads.lock().unwrap())
    }
}

impl<S: Source> Source for Watched<S> {
    fn size(&self) -> u64 {
        self.source.size()
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        (self.on_read)();
        self.reads.lock().unwrap().push(offset..offset + buffer.len() as u64);
        self.source.read_exact_at(offset, buffer)
    }

    fn missing(&self, range: Range<u64>) -> Vec<Range<u64>> {
        self.source.missing(range)
    }
}

fn bytes(name: &str) -> Vec<u8> {
    fs::read(testdata(name)).unwrap()
}

fn first_page(name: &str) -> Page {
    Document::open(testdata(name)).unwrap().page(0).unwrap()
}

/// The payloads of a single page's chunks with this id.
fn payloads(name: &str, id: &str) -> Vec<Range<u64>> {
    let chunks = Document::open(testdata(name)).unwrap().structure().unwrap().children;
    chunks
        .iter()
        .filter(|chunk| chunk.id == id)
        .map(|chunk| chunk.offset + 8..chunk.offset + 8 + chunk.length)
        .collect()
}

fn supply(download: &Download, file: &[u8], range: Range<u64>) {
    download.insert(range.start, &file[range.start as usize..file.len().min(range.end as usize)]);
}

fn random_view(rng: &mut Rng) -> View {
    let layers = [Layer::Color, Layer::Color, Layer::Black, Layer::Mask, Layer::Foreground, Layer::Background];
    let view = match rng.u8(..3) {
        0 => View::subsample(rng.u32(3..17)),
        1 => View::fit(Size::new(rng.u32(1..700), rng.u32(1..700))),
        _ => View::stretch(Size::new(rng.u32(1..400), rng.u32(1..400))),
    };
    view.layer(layers[rng.usize(..6)]).rotate(Rotation::from_degrees(90 * rng.i32(0..4)).unwrap())
}

#[test]
fn a_tile_in_a_strided_canvas_equals_the_crop() {
    let mut rng = Rng::with_seed(1);
    for file in testdata_documents() {
        for page in Document::open(&file).unwrap().pages().map(Result::unwrap) {
            let view = random_view(&mut rng);
            let whole = page.render(&view.clone().format(PixelFormat::Bgra)).unwrap();
            let (x, y) = (rng.u32(..whole.width()), rng.u32(..whole.height()));
            let size = Size::new(rng.u32(1..=whole.width() - x), rng.u32(1..=whole.height() - y));
            let (row_bytes, stride) = (4 * size.width as usize, 4 * size.width as usize + 5);
            let mut buffer = vec![7; stride * size.height as usize];
            let mut canvas = Canvas::with_stride(&mut buffer, size, PixelFormat::Bgra, stride).unwrap();
            let region = Rect::from_xywh(x as i32, y as i32, size.width, size.height);
            assert_eq!(&page.render_into(&view.region(region), &mut canvas).unwrap(), whole.report());
            for (row, expected) in buffer.chunks(stride).zip(whole.rows().skip(y as usize)) {
                assert!(row[..row_bytes] == expected[4 * x as usize..][..row_bytes], "{file:?} {page:?} {region:?}");
                assert_eq!(row[row_bytes..], [7; 5]);
            }
        }
    }
}

#[test]
fn threads_and_bands_change_no_pixel() {
    let document = Document::open(testdata("sample.djvu")).unwrap();
    let views = [View::subsample(2), View::width(1000), View::height(900).rotate(Rotation::Clockwise90)];
    for (page, view) in document.pages().map(Result::unwrap).zip(views.iter().cycle()) {
        let expected = page.render(view).unwrap();
        for threads in [1, 2, 5] {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                assert!(page.render(view).unwrap() == expected);
                let mut rows = Vec::new();
                let sink = |band: &Image| {
                    rows.extend_from_slice(band.as_bytes());
                    Ok(())
                };
                page.render_bands(view, sink).unwrap();
                assert!(rows == expected.as_bytes());
            });
        }
    }
}

#[test]
fn wrong_views_are_refused_with_their_cause() {
    let page = first_page("layered.djvu");
    let region = |rect| View::native().region(rect);
    for (view, cause) in [
        (View::width(0), "cannot be 0"),
        (View::subsample(0), "cannot be 0"),
        (View::fit(Size::new(5, 0)), "cannot be 0"),
        (View::dpi(u32::MAX), "too large"),
        (region(Rect::from_xywh(300, 0, 24, 1)), "does not lie within"),
        (region(Rect::from_xywh(3, 3, 0, 1)), "is empty"),
    ] {
        let error = page.render(&view).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidInput && error.to_string().contains(cause), "{error:?}");
    }
    assert_eq!(page.render(&View::width(100_000)).unwrap_err().kind(), ErrorKind::LimitExceeded);
    let far_tile = View::width(10_000_000).region(Rect::from_xywh(9_000_000, 5_000_000, 8, 8));
    assert_eq!(page.render(&far_tile).unwrap().size(), Size::new(8, 8));
    let error =
        page.render_into(&View::native(), &mut Canvas::new(&mut [0; 3], Size::new(1, 1), PixelFormat::Rgb).unwrap());
    assert_eq!(error.unwrap_err().to_string(), "page 1: the view is 323x241, and the canvas is 1x1");
}

/// A bundle of 10,000 copies of one page, 100 kB apart, that is never in memory.
struct HugeBook {
    head: Vec<u8>,
    page: Vec<u8>,
}

impl HugeBook {
    const PAGES: u32 = 10_000;
    const SPACING: u32 = 108_000;

    fn new(page: Vec<u8>) -> Self {
        let mut listing = (page.len() as u32).to_be_bytes()[1..].repeat(Self::PAGES as usize);
        listing.extend([1].repeat(Self::PAGES as usize));
        listing.extend((0..Self::PAGES).flat_map(|index| format!("p{index}.djvu\0").into_bytes()));
        let mut directory = [&[0x81][..], &(Self::PAGES as u16).to_be_bytes()].concat();
        directory.extend((1..=Self::PAGES).flat_map(|number| (number * Self::SPACING).to_be_bytes()));
        let mut encoder = djvukit::codec::bzz::Encoder::new(directory);
        io::Write::write_all(&mut encoder, &listing).unwrap();
        let directory = encoder.finish().unwrap();
        let lengths = [(Self::PAGES + 1) * Self::SPACING - 12, directory.len() as u32].map(u32::to_be_bytes);
        Self { head: [b"AT&TFORM", &lengths[0][..], b"DJVMDIRM", &lengths[1], &directory].concat(), page }
    }
}

impl Source for HugeBook {
    fn size(&self) -> u64 {
        ((Self::PAGES + 1) * Self::SPACING).into()
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let part = if offset < Self::SPACING.into() { &self.head } else { &self.page };
        part.read_exact_at(offset % u64::from(Self::SPACING), buffer)
    }
}

#[test]
fn one_page_of_a_huge_book_reads_only_the_directory_and_that_page() {
    let book = HugeBook::new(bytes("layered.djvu")[4..].to_vec());
    let (head, start) = (book.head.len() as u64, u64::from(7001 * HugeBook::SPACING));
    let own = start..start + book.page.len() as u64;
    let source = Watched::new(book);
    assert!(source.size() > 1 << 30);

    let page = Document::from_source(Arc::clone(&source)).unwrap().page(7000).unwrap();
    assert!(*page.render(&View::native()).unwrap() == *first_page("layered.djvu").render(&View::native()).unwrap());
    let reads = source.take_reads();
    assert!(reads.iter().all(|read| read.end <= head || (own.start <= read.start && read.end <= own.end)));
    assert!(reads.iter().map(|read| read.end - read.start).sum::<u64>() < head + own.end - own.start + 500);
}

#[test]
fn the_mask_reads_no_colour_layer_and_the_background_no_mask() {
    let source = Watched::new(bytes("layered.djvu"));
    let page = Document::from_source(Arc::clone(&source)).unwrap().page(0).unwrap();
    let layers_read = || {
        let reads = source.take_reads();
        ["Sjbz", "FG44", "BG44"].map(|id| payloads("layered.djvu", id).iter().any(|payload| reads.contains(payload)))
    };
    assert!(page.mask().unwrap().is_some());
    assert_eq!(layers_read(), [true, false, false]);
    let page = Document::from_source(Arc::clone(&source)).unwrap().page(0).unwrap();
    page.render(&View::native().layer(Layer::Background)).unwrap();
    assert_eq!(layers_read(), [false, false, true]);
}

#[test]
fn fetching_what_is_asked_for_gives_the_whole_file_s_picture() {
    for name in ["sample.djvu", "dictionary.djvu", "palette.djvu", "pm44.djvu", "jpeg.djvu", "indirect/index.djvu"] {
        let (file, whole) = (bytes(name), Document::open(testdata(name)).unwrap());
        let (download, arrived) = (Download::new(file.len() as u64), Arc::new(Mutex::new(Vec::<String>::new())));
        let files = Arc::clone(&arrived);
        let resolver = move |name: &str| match files.lock().unwrap().iter().any(|file| file == name) {
            true => Ok(Arc::new(bytes(&format!("indirect/{name}"))) as Arc<dyn Source>),
            false => Err(io::ErrorKind::WouldBlock.into()),
        };
        let options = OpenOptions::new().resolver(resolver);
        let (index, view) = (whole.page_count() - 1, View::width(300));
        let mut rounds = 0..10;
        let rendered = loop {
            let attempt =
                options.from_source(download.clone()).and_then(|document| document.page(index)?.render(&view));
            let missing: Vec<MissingRange> = match attempt {
                Ok(rendered) if rendered.report().is_complete() => break rendered,
                Ok(rendered) => rendered.report().missing().into(),
                Err(error) => error.missing().into(),
            };
            assert!(!missing.is_empty() && rounds.next().is_some(), "{name}");
            for MissingRange { file: other, bytes, .. } in missing {
                other.map_or_else(|| supply(&download, &file, bytes), |other| arrived.lock().unwrap().push(other));
            }
        };
        assert!(rendered == whole.page(index).unwrap().render(&view).unwrap(), "{name}");
        if name == "sample.djvu" {
            assert!(!download.missing(0..u64::MAX).is_empty());
        }
    }
}

#[test]
fn a_page_is_refined_as_chunks_arrive_and_none_is_decoded_twice() {
    let (file, chunks) = (bytes("photo.djvu"), payloads("photo.djvu", "BG44"));
    assert!(chunks.len() >= 3);
    let download = Download::new(file.len() as u64);
    let source = Watched::new(download.clone());
    supply(&download, &file, 0..chunks[0].end - 1);
    let page = Document::from_source(Arc::clone(&source)).unwrap().page(0).unwrap();
    assert_eq!(page.render(&View::native()).unwrap_err().missing()[0].bytes, chunks[0].end - 1..file.len() as u64);

    let exact = first_page("photo.djvu").render(&View::native()).unwrap();
    let mut last_error = u64::MAX;
    for chunk in &chunks {
        supply(&download, &file, 0..chunk.end);
        let rendered = page.render(&View::native()).unwrap();
        let error = rendered.as_bytes().iter().zip(exact.as_bytes()).map(|(a, b)| u64::from(a.abs_diff(*b))).sum();
        assert!(error < last_error);
        assert_eq!(rendered.report().is_complete(), error == 0);
        assert_eq!(
            source.take_reads().into_iter().filter(|read| chunks.contains(read)).collect::<Vec<_>>(),
            std::slice::from_ref(chunk)
        );
        last_error = error;
    }
    assert_eq!(last_error, 0);
}

#[test]
fn a_draft_reads_less_and_leaves_the_exact_picture_as_it_is() {
    let (source, chunks) = (Watched::new(bytes("photo.djvu")), payloads("photo.djvu", "BG44"));
    let page = Document::from_source(Arc::clone(&source)).unwrap().page(0).unwrap();
    let (exact, draft) = (View::subsample(8), View::subsample(8).detail(Detail::Draft));
    let drafted = page.render(&draft).unwrap();
    assert!(drafted.report().is_complete() && !source.take_reads().contains(chunks.last().unwrap()));
    assert!(page.render(&exact).unwrap() == first_page("photo.djvu").render(&exact).unwrap());
    assert!(page.render(&draft).unwrap() == drafted);
}

#[test]
fn thumbnails_are_the_stored_ones_where_there_are_any() {
    let (stored, plain) = (first_page("book.djvu"), first_page("layered.djvu"));
    let own = stored.stored_thumbnail().unwrap().unwrap();
    let fitted = stored.thumbnail(Size::new(own.width(), 1000)).unwrap();
    assert!(fitted.size() != own.size() || fitted == own.to_format(PixelFormat::Rgb));
    assert!(fitted != *stored.render(&View::width(own.width()).detail(Detail::Draft)).unwrap());
    assert!(plain.stored_thumbnail().unwrap().is_none());
    assert!(
        plain.thumbnail(Size::new(64, 64)).unwrap() == *plain.render(&View::width(64).detail(Detail::Draft)).unwrap()
    );
}

#[test]
fn cancelling_during_a_decode_leaves_the_cache_sound() {
    let (token, is_armed) = (CancelToken::new(), Arc::new(AtomicBool::new(false)));
    let (trigger, armed) = (token.clone(), Arc::clone(&is_armed));
    let source = Watched::calling(bytes("layered.djvu"), move || {
        if armed.load(Ordering::Relaxed) {
            trigger.cancel();
        }
    });
    let page = Document::from_source(source).unwrap().page(0).unwrap();
    is_armed.store(true, Ordering::Relaxed);
    assert_eq!(page.render(&View::native().cancel_with(&token)).unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(page.render(&View::native()).unwrap() == first_page("layered.djvu").render(&View::native()).unwrap());
}

#[test]
fn cancelling_ends_a_render_between_bands() {
    let (token, mut rows) = (CancelToken::new(), 0);
    let result = first_page("layered.djvu").render_bands(&View::width(20_000).cancel_with(&token), |band| {
        rows += band.height();
        token.cancel();
        Ok(())
    });
    assert!(result.unwrap_err().kind() == ErrorKind::Cancelled && rows < 14_000);
}

#[test]
fn many_threads_decode_each_layer_once() {
    let source = Watched::calling(bytes("layered.djvu"), thread::yield_now);
    let page = Document::from_source(Arc::clone(&source)).unwrap().page(0).unwrap();
    let start = Barrier::new(12);
    let draw = || {
        start.wait();
        page.render(&View::native()).unwrap()
    };
    let pictures: Vec<_> =
        thread::scope(|scope| [(); 12].map(|()| scope.spawn(draw)).map(|thread| thread.join().unwrap()).into());
    assert!(pictures.iter().all(|picture| *picture == pictures[0]));
    let reads = source.take_reads();
    for payload in ["Sjbz", "FG44", "BG44"].into_iter().flat_map(|id| payloads("layered.djvu", id)) {
        assert_eq!(reads.iter().filter(|read| **read == payload).count(), 1);
    }
}

#[test]
fn a_shared_cache_keeps_its_budget_under_a_busy_pool() {
    use rayon::prelude::*;
    let roomy = Cache::default();
    let open = |cache: &Cache| {
        ["book.djvu", "dictionary.djvu"].map(|name| OpenOptions::new().cache(cache).open(testdata(name)).unwrap())
    };
    let draw = |documents: &[Document; 2], job: usize| {
        documents[job % 2].page(job % 3).unwrap().render(&View::width(90)).unwrap()
    };
    let kept = open(&roomy);
    let expected: Vec<_> = (0..6).map(|job| draw(&kept, job)).collect();
    for budget in [0, roomy.used_bytes() / 8, roomy.used_bytes() / 2] {
        let cache = Cache::new(budget);
        let documents = open(&cache);
        rayon::ThreadPoolBuilder::new().num_threads(6).build().unwrap().install(|| {
            (0..120).into_par_iter().for_each(|job| {
                assert!(draw(&documents, job) == expected[job % 6] && cache.used_bytes() <= budget);
            });
        });
        assert_eq!(cache.used_bytes() > 0, budget > 0);
        drop(documents);
        assert_eq!(cache.used_bytes(), 0);
    }
}

#[test]
fn points_and_rectangles_map_both_ways() {
    let page = first_page("layered.djvu");
    let view = View::stretch(Size::new(482, 969)).rotate(Rotation::Clockwise90).region(Rect::from_xywh(10, 20, 50, 50));
    let mapping = page.mapping(&view).unwrap();
    let (on_page, in_view) = (Rect::from_edges(1, 2, 5, 9), Rect::from_edges(454, -17, 468, -5));
    assert_eq!((mapping.rect_to_view(on_page), mapping.rect_to_page(in_view)), (in_view, on_page));

    let mut rng = Rng::with_seed(2);
    for _ in 0..200 {
        let rotation = Rotation::from_degrees(90 * rng.i32(0..4)).unwrap();
        let view = View::width(rng.u32(330..2000)).rotate(rotation).region(Rect::from_xywh(rng.i32(0..99), 7, 9, 9));
        let (mapping, point) = (page.mapping(&view).unwrap(), Point::new(rng.i32(0..323), rng.i32(0..241)));
        assert_eq!(mapping.point_to_page(mapping.point_to_view(point)), point);
        assert!(mapping.rect_to_view(Rect::from_xywh(point.x, point.y, 1, 1)).contains(mapping.point_to_view(point)));
    }
}

#[test]
fn a_mask_s_shapes_add_up_to_its_bitmap_in_every_rotation() {
    for page in Document::open(testdata("rotations.djvu")).unwrap().pages().map(Result::unwrap) {
        let mask = page.mask().unwrap().unwrap();
        let mut drawn = djvukit::Bitmap::new(page.size());
        for placement in mask.placements() {
            let (shape, at) = (mask.shape(placement.shape).unwrap(), placement.bounds);
            for (x, y) in
                (0..at.height()).flat_map(|y| (0..at.width()).map(move |x| (x, y))).filter(|&(x, y)| shape.get(x, y))
            {
                drawn.set(at.left as u32 + x, at.top as u32 + y, true);
            }
        }
        assert!(drawn == mask.to_bitmap());
        assert!(
            *drawn.as_image() == *page.render(&View::native().layer(Layer::Mask).format(PixelFormat::Bitonal)).unwrap()
        );
    }
    assert!(first_page("photo.djvu").mask().unwrap().is_none());
}
