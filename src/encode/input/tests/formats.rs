//! The plain forms of each file type, and files that cannot be read.

use super::tiff_file::*;
use super::*;
use crate::error::ErrorKind;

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
        assert_eq!(assert_reads_as(&file, &[picture(2, PixelFormat::Rgb, &RGB)])[0].dpi, None);
    }
}

#[test]
fn a_png_keeps_its_palette_and_resolution() {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 2, 2);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_depth(png::BitDepth::Two);
    encoder.set_palette([&RGB[..9], &[9, 9, 9]].concat());
    encoder.set_trns(&[255, 255, 255, 0][..]);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: 23_622, yppu: 23_622, unit: png::Unit::Meter }));
    encoder.write_header().unwrap().write_image_data(&[0b0001_0000, 0b1011_0000]).unwrap();
    assert_eq!(assert_reads_as(&file, &[picture(2, PixelFormat::Rgb, &RGB)])[0].dpi, Some(600));
}

#[test]
fn netpbm_pictures_may_follow_one_another() {
    let file = [b"P4\n# a comment\n3 2\n\xBF\x5F\nP6 2 2 255\n", &RGB[..], b"P2 2 1 15 0 5\n"].concat();
    let pictures = [
        picture(3, PixelFormat::Bitonal, &[0xA0, 0x40]),
        picture(2, PixelFormat::Rgb, &RGB),
        picture(2, PixelFormat::Gray, &[0, 85]),
    ];
    assert_reads_as(&file, &pictures);
}

#[test]
fn tiff_colors_come_in_many_forms() {
    let reads = |tags: &[(u16, &[u16])], strips: &[&[u8]]| {
        assert_reads_as(&tiff(&[Directory { size: [2, 2], tags, strips }]), &[picture(2, PixelFormat::Rgb, &RGB)]);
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
            assert_reads_as(&tiff(&[Directory { size: [8, 1], tags, strips: &[&strip] }]), &[expected]);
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
    );
}

#[test]
fn unequal_resolutions_keep_the_shape_of_the_page() {
    for (across, down, unit, size, dpi) in [
        (118, 118, 3, [200, 100], Some(300)),
        (1, 1, 2, [200, 100], Some(1)),
        (300, 1, 2, [200, 100], Some(300)),
        (600, 599, 2, [200, 100], Some(600)),
        (204, 98, 2, [200, 208], Some(204)),
        (204, 196, 2, [200, 104], Some(204)),
        (300, 400, 2, [267, 100], Some(400)),
        (3, 2, 1, [200, 150], None),
    ] {
        let tags: &[(u16, &[u16])] = &[(X_RESOLUTION, &[across]), (Y_RESOLUTION, &[down]), (RESOLUTION_UNIT, &[unit])];
        let scan = load(&one_page([200, 100], &[tags], &[&[0x38; 2500]]), Limits::new()).unwrap().remove(0);
        assert_eq!(([scan.image.width(), scan.image.height()], scan.dpi), (size, dpi));
        assert_eq!(scan.warnings.iter().any(|warning| warning.message().contains("square")), size != [200, 100]);
    }
}

#[test]
fn stretching_blends_tones_but_not_black_and_white() {
    let tags: &[(u16, &[u16])] = &[(BITS, &[8]), (X_RESOLUTION, &[100]), (Y_RESOLUTION, &[200])];
    for (stored, shown) in [([40, 200], [40, 80, 160, 200]), ([0, 255], [0, 0, 255, 255])] {
        assert_reads_as(&one_page([2, 1], &[tags], &[&stored]), &[picture(4, PixelFormat::Gray, &shown)]);
    }
}

#[test]
fn a_jpeg_follows_its_exif_block() {
    let tags: &[(u16, &[u16])] = &[(ORIENTATION, &[6]), (X_RESOLUTION, &[400])];
    let exif = [b"Exif\0\0", &one_page([0, 0], &[tags], &[&[]])[..]].concat();
    let file = jpeg(&picture(4, PixelFormat::Rgb, &RGB), |encoder| encoder.add_app_segment(1, exif).unwrap());
    let scan = load(&file, Limits::new()).unwrap().remove(0);
    assert_eq!((scan.image.size(), scan.dpi), (Size::new(1, 4), Some(400)));
}

#[test]
fn a_jpeg_of_inks_shows_their_colours() {
    for color in [jpeg_encoder::ColorType::Cmyk, jpeg_encoder::ColorType::CmykAsYcck] {
        let mut file = Vec::new();
        jpeg_encoder::Encoder::new(&mut file, 100).encode(&[255, 0, 105, 51], 1, 1, color).unwrap();
        assert!(difference(&read(&file).0, &picture(1, PixelFormat::Rgb, &[0, 204, 120])).1 <= 2, "{color:?}");
    }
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
            if let Err(error) = load(&file, limits) {
                assert!(error.kind() != ErrorKind::Io && !error.message().contains("a decoder failed"), "{error}");
            }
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
