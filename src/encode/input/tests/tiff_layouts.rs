//! TIFF files in layouts and states that the plain ones do not cover.

use std::io::Write;

use super::tiff_file::*;
use super::*;
use crate::error::ErrorKind;
use crate::raster::Bitmap;

const GRAY: [(u16, &[u16]); 2] = [(PHOTOMETRIC, &[1]), (BITS, &[8])];

fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn only_an_extra_channel_that_is_alpha_shows() {
    let expected = [picture(2, PixelFormat::Rgb, &RGB)];
    let with = |extras: &[u8]| -> Vec<u8> { RGB.chunks(3).flat_map(|pixel| [pixel, extras].concat()).collect() };
    let rgb: &[(u16, &[u16])] = &[(PHOTOMETRIC, &[2]), (BITS, &[8])];
    assert_reads_as(&one_page([2, 2], &[rgb, &[(SAMPLES, &[4]), (EXTRA_SAMPLES, &[0])]], &[&with(&[9])]), &expected);
    assert_reads_as(&one_page([2, 2], &[rgb, &[(SAMPLES, &[4])]], &[&with(&[0])]), &expected);
    let mut second_is_alpha = with(&[9, 255]);
    second_is_alpha[15..].copy_from_slice(&[1, 2, 3, 255, 0]);
    let file = one_page([2, 2], &[rgb, &[(SAMPLES, &[5]), (EXTRA_SAMPLES, &[0, 2])]], &[&second_is_alpha]);
    assert_reads_as(&file, &expected);
}

#[test]
fn tiles_in_planes_overhang_the_picture() {
    let value = |x: u32, y: u32, channel: u32| (x * 7 + y * 3 + channel * 50) as u8;
    let tile = |index: u32| {
        let (channel, left, top) = (index / 4, index % 2 * 16, index / 2 % 2 * 16);
        let step = |x, y| value(x, y, channel).wrapping_sub(if x == left { 0 } else { value(x - 1, y, channel) });
        deflated(&Vec::from_iter((0..256).map(|at| step(left + at % 16, top + at / 16))))
    };
    let tiles: Vec<Vec<u8>> = (0..12).map(tile).collect();
    let colors: &[(u16, &[u16])] = &[(PHOTOMETRIC, &[2]), (BITS, &[8]), (SAMPLES, &[3]), (PLANAR, &[2])];
    let coding: &[(u16, &[u16])] = &[(COMPRESSION, &[8]), (PREDICTOR, &[2]), (TILE_WIDTH, &[16]), (TILE_LENGTH, &[16])];
    let file = one_page([21, 18], &[colors, coding], &Vec::from_iter(tiles.iter().map(Vec::as_slice)));
    let pixels = Vec::from_iter((0..21 * 18 * 3).map(|at| value(at / 3 % 21, at / 63, at % 3)));
    assert!(read(&file).0 == picture(21, PixelFormat::Rgb, &pixels));
}

#[test]
fn a_predictor_counts_only_where_the_compression_has_one() {
    for (compression, predictor, strip) in
        [(1, 2, &[10, 20][..]), (32773, 38928, &[1, 10, 20]), (8, 2, &deflated(&[10, 10]))]
    {
        let file = one_page([2, 1], &[&GRAY, &[(COMPRESSION, &[compression]), (PREDICTOR, &[predictor])]], &[strip]);
        assert_eq!(read(&file).0.as_bytes(), [10, 20]);
    }
}

#[test]
fn samples_may_have_any_depth_and_lab_colours() {
    for (bits, strip) in [(3, &[0xE2, 0x00][..]), (12, &[0xFF, 0xF0, 0x00, 0x92, 0x40])] {
        let file = one_page([3, 1], &[&[(PHOTOMETRIC, &[1]), (BITS, &[bits])]], &[strip]);
        assert_eq!(read(&file).0.as_bytes(), [255, 0, 146], "{bits} bits");
    }
    // White, and the grey of L* = 50.
    let file = one_page([2, 1], &[&[(PHOTOMETRIC, &[8]), (BITS, &[8]), (SAMPLES, &[3])]], &[&[255, 0, 0, 128, 0, 0]]);
    assert_eq!(read(&file).0.as_bytes(), [255, 255, 255, 119, 119, 119]);
}

/// The segments of a JPEG file up to its scan's header, as (marker, payload), and its coded data.
fn parts(file: &[u8]) -> (Vec<(u8, &[u8])>, &[u8]) {
    let (mut segments, mut rest) = (Vec::<(u8, &[u8])>::new(), &file[2..file.len() - 2]);
    while segments.last().is_none_or(|segment| segment.0 != 0xDA) {
        let end = 2 + usize::from(u16::from_be_bytes([rest[2], rest[3]]));
        segments.push((rest[1], &rest[4..end]));
        rest = &rest[end..];
    }
    (segments, rest)
}

#[test]
fn old_style_jpeg_is_read_wherever_its_header_lies() {
    let pixels = Vec::from_iter((0..32 * 32 * 3).map(|at: u32| (at / 96 * 5 + at % 96 * (at % 3)) as u8));
    let file = jpeg(&picture(32, PixelFormat::Rgb, &pixels), |encoder| {
        encoder.set_sampling_factor(jpeg_encoder::SamplingFactor::F_1_1);
        encoder.set_restart_interval(8);
    });
    let (expected, (segments, coded)) = (read(&file).0, parts(&file));
    let header = &file[..file.len() - coded.len() - 2];
    let restart = coded.windows(2).position(|pair| pair == [0xFF, 0xD0]).unwrap();
    let (upper, lower) = (&coded[..restart], &coded[restart + 2..]);
    let reads = |prefix: &[u8], tags: &[(u16, &[u16])], strips: &[&[u8]]| {
        let rows = [32 / strips.len() as u16];
        let common: &[(u16, &[u16])] =
            &[(COMPRESSION, &[6]), (PHOTOMETRIC, &[6]), (BITS, &[8]), (SAMPLES, &[3]), (ROWS_PER_STRIP, &rows)];
        let file = tiff_after(prefix, &[Directory { size: [32, 32], tags: &[common, tags].concat(), strips }]);
        let (found, warnings) = read(&file);
        assert!(found == expected && warnings.is_empty(), "{tags:?} {warnings:?}");
    };
    reads(&file, &[(513, &[8]), (514, &[file.len() as u16])], &[&[0], &[0]]);
    reads(header, &[(513, &[8]), (514, &[header.len() as u16])], &[upper, lower]);
    reads(header, &[(513, &[8])], &[coded]);
    reads(&[], &[], &[&file]);
    reads(&[], &[], &[&[header, upper].concat(), &coded[restart..]]);

    let mut tables = Vec::new();
    let mut place = |marker: u8, class: u8| {
        [0, 1, 1].map(|id| {
            let (_, payload) = segments.iter().find(|found| found.0 == marker && found.1[0] == class | id).unwrap();
            tables.extend(&payload[1..]);
            (8 + tables.len() + 1 - payload.len()) as u16
        })
    };
    let (quantization, dc, ac) = (place(0xDB, 0), place(0xC4, 0), place(0xC4, 0x10));
    reads(&tables, &[(519, &quantization), (520, &dc), (521, &ac), (530, &[1, 1])], &[upper, lower]);
}

#[test]
fn a_jpeg_file_in_a_strip_keeps_its_colours_at_any_width() {
    let pixels = Vec::from_iter((0..16_400 * 3).map(|at: u32| [200, 90, 30][at as usize % 3]));
    let strip = jpeg(&picture(16_400, PixelFormat::Rgb, &pixels), |_| ());
    for photometric in [2, 6] {
        let tags: &[(u16, &[u16])] =
            &[(COMPRESSION, &[7]), (PHOTOMETRIC, &[photometric]), (BITS, &[8]), (SAMPLES, &[3])];
        assert!(read(&one_page([16_400, 1], &[tags], &[&strip])).0 == read(&strip).0);
    }
}

/// Five lines of 12 rows of marks, with 20 blank rows above each.
fn typed_page() -> Bitmap {
    let (mut page, mut random) = (Bitmap::new(Size::new(200, 160)), fastrand::Rng::with_seed(1));
    for (x, y) in (0..200 * 160).map(|at| (at % 200, at / 200)).filter(|(_, y)| y % 32 >= 20) {
        page.set(x, y, random.u8(..4) == 0);
    }
    page
}

#[test]
fn group_4_data_is_picked_up_again_below_its_damage() {
    let page = typed_page();
    let mut encoder = fax::encoder::Encoder::new(fax::VecWriter::new());
    for y in 0..160 {
        let colors = (0..200).map(|x| if page.get(x, y) { fax::Color::Black } else { fax::Color::White });
        encoder.encode_line(colors, 200).unwrap();
    }
    let mut strip = encoder.finish().unwrap().finish();
    let middle = strip.len() / 2;
    strip[middle..middle + 4].copy_from_slice(&[0, 0x80, 0, 0x80]);
    let (found, warnings) = read(&one_page([200, 160], &[&[(COMPRESSION, &[4])]], &[&strip]));
    assert!(warnings[0].contains("bad lines"), "{warnings:?}");
    let rows = |image: &Image| Vec::from_iter(image.rows().map(Vec::from));
    let (found, sent) = (rows(&found), rows(page.as_image()));
    assert!(found[..84] == sent[..84] && found[116..] == sent[116..]);
}

#[test]
fn a_bad_line_of_group_3_spoils_only_itself() {
    // An end of line, and then two white, three black and three white pixels, or no code at all.
    let (good, bad) = ([0x00, 0x01, 0x7A, 0x00], [0x00, 0x01, 0x00, 0xC0]);
    let file = one_page([8, 3], &[&[(COMPRESSION, &[3])]], &[&[good, bad, good].concat()]);
    let (found, warnings) = read(&file);
    assert_eq!(found.as_bytes(), [0x38, 0, 0x38]);
    assert!(warnings[0].contains("bad lines"), "{warnings:?}");

    // Rows that never came are white in either polarity.
    let (found, warnings) =
        read(&one_page([8, 2], &[&[(COMPRESSION, &[4]), (PHOTOMETRIC, &[1])]], &[&[0x2F, 0x40, 0x04, 0x00, 0x40]]));
    assert_eq!(found.as_bytes(), [!0x38, 0]);
    assert!(warnings[0].contains("lacks 1 row"), "{warnings:?}");
    assert!(failure(&one_page([8, 2], &[&[(COMPRESSION, &[4])]], &[&[2, 2]])).message().contains("no readable line"));
}

#[test]
fn what_cannot_be_read_is_named() {
    for (tag, words) in [((COMPRESSION, &[34661][..]), "JBIG"), ((339, &[3]), "floating-point")] {
        let error = failure(&one_page([1, 1], &[&GRAY, &[tag]], &[&[0]]));
        assert!(error.kind() == ErrorKind::Unsupported && error.message().contains(words), "{error}");
    }
}

#[test]
fn memory_is_charged_for_each_form_that_a_picture_takes() {
    let (strip, map) = ([0; 125 * 200], [65535, 0, 0, 0, 0, 65535]);
    let wide_tile: &[(u16, &[u16])] = &[(TILE_WIDTH, &[65520]), (TILE_LENGTH, &[208])];
    let oblong: &[(u16, &[u16])] = &[(X_RESOLUTION, &[800]), (Y_RESOLUTION, &[50])];
    for tags in [&[(PHOTOMETRIC, &[3][..]), (COLOR_MAP, &map)][..], wide_tile, oblong] {
        let error =
            load(&one_page([1000, 200], &[tags], &[&strip]), Limits::new().decode_bytes(400_000)).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::LimitExceeded, "{tags:?}");
    }
}
