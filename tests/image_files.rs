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
