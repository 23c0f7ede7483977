//! Reading no more than is needed, and showing what has arrived.

use std::io;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use djvukit::{Detail, Document, Download, Layer, MissingRange, OpenOptions, PixelFormat, Size, Source, View};

use crate::common::testdata;
use crate::watched::Watched;
use crate::{bytes, first_page, payloads};

fn supply(download: &Download, file: &[u8], range: Range<u64>) {
    download.insert(range.start, &file[range.start as usize..file.len().min(range.end as usize)]);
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
fn a_stored_thumbnail_is_never_enlarged() {
    let page = first_page("book.djvu");
    let width = 2 * page.stored_thumbnail().unwrap().unwrap().width();
    let afresh = page.render(&View::width(width).detail(Detail::Draft)).unwrap();
    assert!(page.thumbnail(Size::new(width, 1000)).unwrap() == *afresh);
}

#[test]
fn an_error_from_opening_names_the_file() {
    for (name, cause) in [("absent.djvu", None), ("README.md", Some("this is not a DjVu file"))] {
        let path = testdata(name);
        let error = Document::open(&path).unwrap_err();
        assert_eq!(error.path(), Some(&*path));
        assert_eq!(error.to_string(), format!("{}: {}", path.display(), cause.map_or(error.message(), String::from)));
        assert_eq!(error.io_error().is_some_and(|error| error.raw_os_error().is_some()), cause.is_none());
    }
}
