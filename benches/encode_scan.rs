//! Colour scans at default settings against `c44`, on one thread: `cargo bench --bench encode_scan -- IMAGE...`.
//!
//! Both commands read the same PPM file, which ImageMagick's `convert` makes.

mod common;

use std::fs;
use std::path::Path;

use common::{DJVUKIT, Scratch, arguments, best_seconds, geometric_mean, print_header, print_row, run_silently, stem};

fn main() {
    let images = arguments(&["jpg", "jpeg", "png", "tif", "tiff", "ppm"]);
    assert!(!images.is_empty(), "name some scans, or a folder of them");
    let scratch = Scratch::new();
    let (source, output) = (scratch.join("scan.ppm"), scratch.join("scan.djvu"));
    let bytes = |file: &Path| fs::metadata(file).expect("an encoded file").len() as f64;
    print_header(&["Scan", "Bytes", "Time", "Bytes, fast", "Time, fast"]);
    let mut rows = Vec::new();
    for image in images {
        run_silently("convert", &[&image, &"-type", &"TrueColor", &"-depth", &"8", &source]);
        let (their_seconds, their_bytes) = (best_seconds(|| run_silently("c44", &[&source, &output])), bytes(&output));
        let ratios = ["--effort=normal", "--effort=fast"].map(|effort| {
            let seconds = best_seconds(|| {
                run_silently(DJVUKIT, &[&"encode", &"-q", &"--threads=1", &effort, &source, &"-o", &output])
            });
            [bytes(&output) / their_bytes, seconds / their_seconds]
        });
        print_ratios(stem(&image), ratios.as_flattened().iter().copied());
        rows.push(ratios.concat());
    }
    let mean = |column: usize| geometric_mean(&rows.iter().map(|row| row[column]).collect::<Vec<_>>());
    print_ratios("Geometric mean".into(), (0..4).map(mean));
}

fn print_ratios(name: String, ratios: impl Iterator<Item = f64>) {
    print_row(&[name].into_iter().chain(ratios.map(|ratio| format!("{ratio:.2}"))).collect::<Vec<_>>());
}
