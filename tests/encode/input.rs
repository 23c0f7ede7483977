//! Each way of storing a picture gives the document that the plain picture gives.

use djvukit::encode::{Mode, NewPage, PageReport};
use djvukit::{ErrorKind, Image, Limits, PixelFormat, Size};
use image::ImageFormat;

use crate::sheet::{SIZE, Sheet};
use crate::tiff_file::*;
use crate::{encode, fast};

const RGB: [u8; 12] = [255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255];

fn picture(width: u32, format: PixelFormat, bytes: &[u8]) -> Image {
    Image::from_bytes(Size::new(width, (bytes.len() / format.row_bytes(width)) as u32), format, bytes.into()).unwrap()
}

#[track_caller]
fn assert_reads_as(file: &[u8], pictures: &[Image], dpi: u32) -> Vec<PageReport> {
    let options = fast().mode(Mode::Photo).quality(100);
    let (found, reports) = encode(options.clone(), NewPage::all_in_bytes(file).unwrap()).unwrap();
    let plain = pictures.iter().map(|picture| NewPage::new(picture.clone()).dpi(dpi));
    assert!(found == encode(options, plain).unwrap().0, "{reports:?}");
    reports
}

fn failure(file: &[u8]) -> djvukit::Error {
    NewPage::all_in_bytes(file).and_then(|pages| encode(fast(), pages)).unwrap_err()
}

fn saved(image: impl Into<image::DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    image.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn jpeg(image: &Image, prepare: impl FnOnce(&mut jpeg_encoder::Encoder<&mut Vec<u8>>)) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = jpeg_encoder::Encoder::new(&mut file, 90);
    prepare(&mut encoder);
    encoder
        .encode(image.as_bytes(), image.width() as u16, image.height() as u16, jpeg_encoder::ColorType::Rgb)
        .unwrap();
    file
}

#[test]
fn transparency_lies_over_white_and_deep_samples_are_narrowed() {
    let rgba = vec![255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 9, 9, 9, 0];
    let deep = image::ImageBuffer::<image::Rgba<u16>, Vec<u16>>::from_raw(
        2,
        2,
        rgba.iter().map(|&value| value * 257).collect(),
    );
    let rgba = image::RgbaImage::from_raw(2, 2, rgba.iter().map(|&value| value as u8).collect()).unwrap();
    let files = [ImageFormat::Png, ImageFormat::WebP, ImageFormat::Bmp].map(|format| saved(rgba.clone(), format));
    for file in files.into_iter().chain([saved(deep.unwrap(), ImageFormat::Png)]) {
        let reports = assert_reads_as(&file, &[picture(2, PixelFormat::Rgb, &RGB)], 300);
        assert!(reports[0].warnings[0].message().contains("no resolution"));
    }
}

#[test]
fn a_png_keeps_its_palette_and_resolution() {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 2, 2);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_depth(png::BitDepth::Two);
    encoder.set_palette(&RGB[..]);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: 23_622, yppu: 23_622, unit: png::Unit::Meter }));
    encoder.write_header().unwrap().write_image_data(&[0b0001_0000, 0b1011_0000]).unwrap();
    assert_reads_as(&file, &[picture(2, PixelFormat::Rgb, &RGB)], 600);
}

#[test]
fn netpbm_pictures_may_follow_one_another() {
    let file = [b"P4\n# a comment\n3 2\n\xBF\x5F\nP6 2 2 255\n", &RGB[..], b"P2 2 1 15 0 5\n"].concat();
    let pictures = [
        picture(3, PixelFormat::Bitonal, &[0xA0, 0x40]),
        picture(2, PixelFormat::Rgb, &RGB),
        picture(2, PixelFormat::Gray, &[0, 85]),
    ];
    assert_reads_as(&file, &pictures, 300);
}

#[test]
fn tiff_colors_come_in_many_forms() {
    let reads = |tags: &[(u16, &[u16])], strips: &[&[u8]]| {
        assert_reads_as(&tiff(&[Directory { size: [2, 2], tags, strips }]), &[picture(2, PixelFormat::Rgb, &RGB)], 300);
    };
    let map = [1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1].map(|full| full * u16::MAX);
    reads(&[(PHOTOMETRIC, &[3]), (BITS, &[2]), (COLOR_MAP, &map)], &[&[0b0001_0000, 0b1011_0000]]);
    reads(&[(PHOTOMETRIC, &[2]), (BITS, &[16]), (SAMPLES, &[3])], &[RGB.map(|value| [value; 2]).as_flattened()]);
    let planes: [&[u8]; 3] = [&[255, 0, 0, 255], &[0, 255, 0, 255], &[0, 0, 255, 255]];
    reads(&[(PHOTOMETRIC, &[2]), (BITS, &[8]), (SAMPLES, &[3]), (PLANAR, &[2])], &planes);
    let inks = [0, 255, 255, 0, 255, 0, 255, 0, 255, 255, 0, 0, 0, 0, 0, 0];
    reads(&[(PHOTOMETRIC, &[5]), (BITS, &[8]), (SAMPLES, &[4])], &[&inks]);
    let premultiplied = [255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 100, 100, 100, 100];
    reads(&[(PHOTOMETRIC, &[2]), (BITS, &[8]), (SAMPLES, &[4]), (EXTRA_SAMPLES, &[1])], &[&premultiplied]);
}

#[test]
fn bitonal_tiffs_have_either_polarity_and_bit_order() {
    // One row of two white, three black and three white pixels, in each coding.
    let codings: [(u16, &[u8]); 4] = [(1, &[0x38]), (2, &[0x7A, 0x00]), (3, &[0x00, 0x17, 0xA0]), (4, &[0x2F, 0x40])];
    for (compression, strip) in codings {
        for (photometric, order) in [(0, 1), (0, 2), (1, 1), (1, 2)] {
            let strip: Vec<u8> =
                strip.iter().map(|&byte| if order == 2 { byte.reverse_bits() } else { byte }).collect();
            let tags: &[(u16, &[u16])] =
                &[(COMPRESSION, &[compression]), (PHOTOMETRIC, &[photometric]), (FILL_ORDER, &[order])];
            let expected = picture(8, PixelFormat::Bitonal, &[if photometric == 0 { 0x38 } else { !0x38 }]);
            assert_reads_as(&tiff(&[Directory { size: [8, 1], tags, strips: &[&strip] }]), &[expected], 300);
        }
    }
}

#[test]
fn tiff_pages_are_turned_upright_and_thumbnails_passed_over() {
    let upright: [(u32, [u8; 6]); 8] = [
        (3, [1, 2, 3, 4, 5, 6]),
        (3, [3, 2, 1, 6, 5, 4]),
        (3, [6, 5, 4, 3, 2, 1]),
        (3, [4, 5, 6, 1, 2, 3]),
        (2, [1, 4, 2, 5, 3, 6]),
        (2, [4, 1, 5, 2, 6, 3]),
        (2, [6, 3, 5, 2, 4, 1]),
        (2, [3, 6, 2, 5, 1, 4]),
    ];
    let extras: Vec<(u16, [u16; 1])> = (1..=8).map(|turn| (ORIENTATION, [turn])).chain([(SUBFILE_TYPE, [1])]).collect();
    let tags: Vec<[(u16, &[u16]); 3]> =
        extras.iter().map(|(tag, value)| [(PHOTOMETRIC, &[1][..]), (BITS, &[8]), (*tag, value)]).collect();
    let pages: Vec<_> =
        tags.iter().map(|tags| Directory { size: [3, 2], tags, strips: &[&[40, 80, 120, 160, 200, 240]] }).collect();
    assert_reads_as(
        &tiff(&pages),
        &upright.map(|(width, order)| picture(width, PixelFormat::Gray, &order.map(|n| n * 40))),
        300,
    );
}

#[test]
fn resolutions_are_kept_mended_or_made_square() {
    for (across, down, unit, rows, dpi, warning) in [
        (118, 118, 3, 1, 300, None),
        (72, 72, 2, 1, 72, None),
        (1, 1, 2, 1, 300, Some("absurd")),
        (204, 98, 2, 2, 204, Some("square")),
    ] {
        let tags: &[(u16, &[u16])] =
            &[(PHOTOMETRIC, &[0]), (X_RESOLUTION, &[across]), (Y_RESOLUTION, &[down]), (RESOLUTION_UNIT, &[unit])];
        let file = tiff(&[Directory { size: [8, 1], tags, strips: &[&[0x38]] }]);
        let reports = assert_reads_as(&file, &[picture(8, PixelFormat::Bitonal, &vec![0x38; rows])], dpi);
        let warnings = &reports[0].warnings;
        assert!(warning.map_or(warnings.is_empty(), |word| warnings[0].message().contains(word)), "{warnings:?}");
    }
}

#[test]
fn a_jpeg_follows_its_exif_block() {
    let tags: &[(u16, &[u16])] = &[(ORIENTATION, &[6]), (X_RESOLUTION, &[400])];
    let exif = [b"Exif\0\0", &tiff(&[Directory { size: [0, 0], tags, strips: &[&[]] }])[..]].concat();
    let file = jpeg(&Sheet::new().scan(), |encoder| encoder.add_app_segment(1, exif).unwrap());
    let (_, reports) = encode(fast(), NewPage::all_in_bytes(file).unwrap()).unwrap();
    assert_eq!((reports[0].size, reports[0].dpi), (Size::new(SIZE.height, SIZE.width), 400));
}

/// One small file of each type.
fn samples() -> Vec<Vec<u8>> {
    let pixels: Vec<u8> = (0..24 * 16 * 3).map(|index: u32| (index * index / 7) as u8).collect();
    let rgb = image::RgbImage::from_raw(24, 16, pixels.clone()).unwrap();
    let mut files = Vec::from(
        [ImageFormat::Png, ImageFormat::Bmp, ImageFormat::WebP, ImageFormat::Pnm]
            .map(|format| saved(rgb.clone(), format)),
    );
    files.push(jpeg(&picture(24, PixelFormat::Rgb, &pixels), |_| ()));
    files.push(tiff(&[Directory {
        size: [4, 4],
        tags: &[(PHOTOMETRIC, &[2]), (BITS, &[8]), (SAMPLES, &[3])],
        strips: &[&pixels[..48]],
    }]));
    files.push(tiff(&[Directory { size: [8, 1], tags: &[(COMPRESSION, &[4])], strips: &[&[0x2F, 0x40]] }]));
    files
}

#[test]
fn a_truncated_file_is_refused() {
    for file in samples() {
        let error = failure(&file[..file.len() * 7 / 8]);
        assert_eq!(error.kind(), ErrorKind::Damaged, "{error}");
    }
}

#[test]
fn damaged_files_end_in_a_page_or_an_error_that_blames_them() {
    let (mut random, limits) = (fastrand::Rng::with_seed(4), Limits::new().page_pixels(10_000));
    for sample in samples() {
        for _ in 0..200 {
            let mut file = sample.clone();
            (0..random.usize(1..4))
                .for_each(|_| file[random.usize(..sample.len().min(200))] = random.u8(..) >> random.u8(..8));
            let result = NewPage::all_in_bytes(file).and_then(|pages| encode(fast().limits(limits), pages));
            assert!(!result.as_ref().is_err_and(|error| error.kind() == ErrorKind::Io), "{result:?}");
        }
    }
}

#[test]
fn other_files_are_named_for_what_they_are() {
    for (file, words) in
        [(&b""[..], "empty"), (b"GIF89a", "GIF"), (b"%PDF-1.7", "PDF"), (b"BMW service history", "not a PNG")]
    {
        assert!(failure(file).to_string().contains(words), "{words}");
    }
}

#[test]
fn a_huge_picture_is_refused_by_its_header() {
    let file = tiff(&[Directory {
        size: [30_000, 30_000],
        tags: &[(PHOTOMETRIC, &[2]), (BITS, &[16]), (SAMPLES, &[3])],
        strips: &[&[0]],
    }]);
    assert_eq!(failure(&file).kind(), ErrorKind::LimitExceeded);
}
