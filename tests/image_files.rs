//! Image files of pictures that are in memory. Those of pages are tested through the command.

#![cfg(feature = "image-files")]

mod common;

use common::testdata;
use djvukit::export::{ImageFormat, ImageOptions};
use djvukit::{Document, ErrorKind, Image, PixelFormat, Size, View};

#[test]
fn a_picture_in_memory_gives_the_file_that_its_page_gives() {
    let page = Document::open(testdata("layered.djvu")).unwrap().page(0).unwrap();
    for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Tiff, ImageFormat::Pnm] {
        for pixels in [PixelFormat::Gray, PixelFormat::Rgb, PixelFormat::Bgra] {
            let (options, view) = (ImageOptions::new(format), View::native().format(pixels));
            let (mut of_page, mut of_image) = (Vec::new(), Vec::new());
            options.write(&page, &view, &mut of_page).unwrap();
            options.write_image(&page.render(&view).unwrap(), page.dpi(), &mut of_image).unwrap();
            assert!(of_page == of_image, "{format:?} {pixels:?}");
        }
    }
}

#[test]
fn impossible_files_are_refused_before_a_byte_is_written() {
    for (width, dpi, quality) in [(0, 300, 90), (1, 0, 90), (1, 300, 0), (1, 300, 101)] {
        let (image, mut file) = (Image::new(Size::new(width, 1), PixelFormat::Gray), Vec::new());
        let error = ImageOptions::new(ImageFormat::Jpeg).quality(quality).write_image(&image, dpi, &mut file);
        assert_eq!((error.unwrap_err().kind(), file.len()), (ErrorKind::InvalidInput, 0));
    }
}

/// Flat paper, smooth slopes, noise and extremes, in sizes that end inside a block and span several bands.
#[cfg(feature = "scans")]
fn pictures() -> impl Iterator<Item = Image> {
    let sizes = [(1, 1), (1, 5000), (7, 9), (17, 33), (2100, 150), (301, 1000)];
    let formats = [PixelFormat::Bitonal, PixelFormat::Gray, PixelFormat::Rgb];
    sizes.into_iter().flat_map(move |size| formats.map(|format| (size, format))).map(|((width, height), format)| {
        let mut rng = fastrand::Rng::with_seed(width.into());
        let mut sample = |x: u32, y: u32, channel: u32| match (x / 40 + y / 24) % 4 {
            0 => 250 - 60 * channel as u8,
            1 => (x % 40 * 3 + y % 24 * 2 + 30 * channel) as u8,
            2 => rng.u8(100..140),
            _ => 255 * ((x / 3 + y / 2) % 2) as u8,
        };
        let samples = (0..height).flat_map(|y| (0..3 * width).map(move |at| (at / 3, y, at % 3)));
        let bytes = samples.map(|(x, y, channel)| sample(x, y, channel)).collect();
        Image::from_bytes(Size::new(width, height), PixelFormat::Rgb, bytes).unwrap().to_format(format)
    })
}

#[cfg(feature = "scans")]
fn file_of(image: &Image, options: &ImageOptions) -> Vec<u8> {
    let mut file = Vec::new();
    options.write_image(image, 300, &mut file).unwrap();
    file
}

#[test]
#[cfg(feature = "scans")]
fn other_decoders_read_the_pixels_that_were_written() {
    for picture in pictures() {
        let png = image::load_from_memory(&file_of(&picture, &ImageOptions::new(ImageFormat::Png))).unwrap();
        assert!(png.to_rgb8().as_raw() == picture.to_format(PixelFormat::Rgb).as_bytes(), "{picture:?}");
        if picture.format() != PixelFormat::Bitonal {
            let file = std::io::Cursor::new(file_of(&picture, &ImageOptions::new(ImageFormat::Tiff)));
            let decoded = tiff::decoder::Decoder::new(file).unwrap().read_image().unwrap();
            assert!(matches!(decoded, tiff::decoder::DecodingResult::U8(bytes) if bytes == picture.as_bytes()));
        }
    }
}

#[test]
#[cfg(feature = "scans")]
fn a_jpeg_is_as_close_to_its_picture_as_that_of_another_encoder() {
    for picture in pictures().filter(|picture| picture.format() != PixelFormat::Bitonal) {
        let rgb = picture.to_format(PixelFormat::Rgb);
        let error = |file: &[u8]| {
            let decoded = image::load_from_memory(file).unwrap().to_rgb8().into_raw();
            let squares = decoded.iter().zip(rgb.as_bytes()).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2));
            squares.sum::<f64>() / decoded.len() as f64
        };
        for quality in [1, 50, 90, 100] {
            let mut theirs = Vec::new();
            let (width, height) = (picture.width() as u16, picture.height() as u16);
            let encoder = jpeg_encoder::Encoder::new(&mut theirs, quality);
            encoder.encode(rgb.as_bytes(), width, height, jpeg_encoder::ColorType::Rgb).unwrap();
            let ours = error(&file_of(&picture, &ImageOptions::new(ImageFormat::Jpeg).quality(quality)));
            assert!(ours <= 1.1 * error(&theirs) + 2.0, "{picture:?} at {quality}: {ours}, {}", error(&theirs));
        }
    }
}

#[test]
#[cfg(feature = "threads")]
fn a_file_has_the_same_bytes_on_any_number_of_threads() {
    let page = Document::open(testdata("layered.djvu")).unwrap().page(0).unwrap();
    for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Tiff] {
        let [one, five] = [1, 5].map(|threads| {
            let (pool, mut file) = (rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap(), Vec::new());
            pool.install(|| ImageOptions::new(format).write(&page, &View::width(1500), &mut file)).unwrap();
            file
        });
        assert!(one == five, "{format:?}");
    }
}

#[test]
fn tinted_paper_keeps_its_colour() {
    let page = Document::open(common::testdata("bitonal.djvu")).unwrap().page(0).unwrap();
    let format = |red, green, blue| page.leanest_format(&View::native().white(djvukit::Color { red, green, blue }));
    let formats = [format(255, 255, 255), format(200, 200, 200), format(250, 240, 200)].map(Result::unwrap);
    assert_eq!(formats, [PixelFormat::Bitonal, PixelFormat::Gray, PixelFormat::Rgb]);
}
