//! IW44 against DjVuLibre, in both directions, at the sizes where the transform has special rules.

#![cfg(feature = "cli")]

mod common;

use std::path::{Path, PathBuf};

use common::{Scratch, ddjvu, djvukit, tool};
use djvukit::{Document, View};
use fastrand::Rng;

/// Widths of 4 to 112 meet the rule for short rows at some scale. `c44` cannot read a file of one pixel.
fn sizes() -> impl Iterator<Item = (u32, u32)> {
    [1, 2, 3, 4, 5, 6, 7, 9, 13, 27, 33, 55, 97, 112, 113, 200]
        .into_iter()
        .zip([2, 40, 5, 64, 67, 1, 131].into_iter().cycle())
}

/// Blocks of strong colour, with grain.
fn picture(folder: &Scratch, (width, height): (u32, u32)) -> PathBuf {
    let (mut rng, mut file) = (Rng::with_seed(width.into()), format!("P6\n{width} {height}\n255\n").into_bytes());
    for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
        file.extend([3, 7, 12].map(|side| ((x / side + y / side) % 2 * 215) as u8 + rng.u8(..=40)));
    }
    folder.write("picture.ppm", file)
}

fn assert_same_pixels(file: &Path, case: &str) {
    let ours = Document::open(file).unwrap().page(0).unwrap().render(&View::native()).unwrap();
    assert!(ours.report().is_complete() && ddjvu(file, 0, "ppm").ends_with(ours.as_bytes()), "{case}");
}

#[test]
#[ignore = "needs DjVuLibre"]
fn we_decode_what_c44_writes_as_ddjvu_does() {
    let folder = Scratch::new();
    let file = folder.join("c44.djvu");
    for size in sizes() {
        for (chroma, slices) in
            [("-crcbnormal", "74+15+10"), ("-crcbhalf", "120"), ("-crcbnone", "90"), ("-crcbfull", "200")]
        {
            tool("c44", &[&chroma, &"-slice", &slices, &picture(&folder, size), &file]).ok();
            assert_same_pixels(&file, &format!("{size:?} {chroma}"));
        }
    }
}

#[test]
#[ignore = "needs DjVuLibre"]
fn ddjvu_decodes_what_we_write_as_we_do() {
    let folder = Scratch::new();
    let file = folder.join("ours.djvu");
    for size in sizes() {
        for goal in ["--quality=0", "--quality=75", "--quality=100", "--bytes=300"] {
            djvukit(&[&"encode", &picture(&folder, size), &"--mode=photo", &goal, &"-o", &file]).ok();
            assert_same_pixels(&file, &format!("{size:?} {goal}"));
        }
    }
}
