//! Tiles, canvases and coordinates.

use djvukit::{Canvas, Document, ErrorKind, Image, Layer, PixelFormat, Point, Rect, Rotation, Size, View};
use fastrand::Rng;

use crate::common::{testdata, testdata_documents};
use crate::first_page;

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
fn tiles_drawn_into_regions_of_one_canvas_make_the_picture() {
    let page = first_page("layered.djvu");
    for format in [PixelFormat::Bitonal, PixelFormat::Gray, PixelFormat::Bgra] {
        let (view, window) = (View::width(2000).format(format), Rect::from_xywh(101, 50, 1301, 1203));
        let mut frame = Image::new(window.size(), format);
        assert!(frame.to_format(PixelFormat::Rgb).as_bytes().iter().all(|&level| level == 255));
        // Backwards, so that a tile that drew past its end would spoil the next.
        for (x, y) in [(800, 900), (0, 900), (800, 0), (0, 0)] {
            let place = Rect::from_xywh(x, y, 800, 900).intersection(window.size().into()).unwrap();
            let tile = view.clone().region(place.translated(window.left, window.top));
            page.render_into(&tile, &mut frame.as_canvas().region(place).unwrap()).unwrap();
        }
        assert!(frame == *page.render(&view.region(window)).unwrap(), "{format:?}");
    }
}

#[test]
fn a_bottom_up_canvas_holds_the_rows_in_reverse() {
    let (page, view) = (first_page("layered.djvu"), View::width(1500).format(PixelFormat::Gray));
    let whole = page.render(&view).unwrap();
    let (size, stride) = (whole.size(), 1504);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for cut in [1, 700] {
        let mut buffer = vec![0; stride * size.height as usize - 4];
        let mut canvas = Canvas::with_stride(&mut buffer, size, PixelFormat::Gray, stride).unwrap().bottom_up();
        for part in [Rect::from_edges(0, 0, 1500, cut), Rect::from_edges(0, cut, 1500, size.height as i32)] {
            pool.install(|| page.render_into(&view.clone().region(part), &mut canvas.region(part).unwrap())).unwrap();
        }
        assert!(buffer.chunks(stride).rev().map(|row| &row[..1500]).eq(whole.rows()));
    }
}

#[test]
fn a_region_must_lie_within_its_canvas_and_share_no_byte() {
    let mut frame = Image::new(Size::new(20, 10), PixelFormat::Bitonal);
    let mut fault = |x, y, width| frame.as_canvas().region(Rect::from_xywh(x, y, width, 5)).unwrap_err().to_string();
    for (x, y, width) in [(-8, 0, 16), (16, 0, 8), (0, 6, 8), (0, 0, 0)] {
        assert!(fault(x, y, width).contains("does not lie within"));
    }
    assert!(fault(4, 0, 4).contains("whole bytes") && fault(8, 0, 4).contains("whole bytes"));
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
