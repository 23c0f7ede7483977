//! Black-and-white pages against `cjb2`: bytes, and the time of the whole command on one thread.
//!
//!     cargo bench --bench encode_bitonal -- IMAGES_OR_FOLDERS

mod common;

use std::fs;
use std::path::Path;

use common::{
    DJVUKIT, Scratch, Words, arguments, best_seconds, ddjvu, geometric_mean, print_header, print_row, run_silently,
    stem,
};

const SETTINGS: [&[&str]; 3] = [&[], &["--effort", "fast"], &["--lossy"]];

/// The bytes of `output`, and the seconds that it takes to make.
fn measure(program: &str, words: Words, output: &Path) -> [f64; 2] {
    let seconds = best_seconds(|| run_silently(program, words));
    [fs::metadata(output).unwrap().len() as f64, seconds]
}

fn main() {
    let images = arguments(&["png", "tif", "tiff", "pbm"]);
    assert!(!images.is_empty(), "name some black-and-white images, or folders of them");
    let scratch = Scratch::new();
    let output = scratch.join("page.djvu");
    print_header(&[
        "Page",
        "cjb2 bytes",
        "cjb2 ms",
        "Bytes",
        "Time",
        "Fast bytes",
        "Fast time",
        "Lossy bytes",
        "Lossy time",
    ]);
    let mut columns = vec![Vec::new(); 2 * SETTINGS.len()];
    for image in &images {
        // Both read the same PBM file, so that neither pays for a decompressor.
        run_silently(DJVUKIT, &[&"encode", image, &"--mode", &"bitonal", &"-q", &"-o", &output]);
        let page = scratch.write("page.pbm", ddjvu(&output, 0, "pbm"));
        let [bytes, seconds] = measure("cjb2", &[&page, &output], &output);
        let mut row = vec![stem(image), format!("{bytes}"), format!("{:.0}", 1e3 * seconds)];
        let ratios = SETTINGS.iter().flat_map(|flags| {
            let common: Words = &[&"encode", &page, &"--threads", &"1", &"-q", &"-o", &output];
            let words: Vec<_> = common.iter().copied().chain(flags.iter().map(|flag| flag as _)).collect();
            let ours = measure(DJVUKIT, &words, &output);
            [ours[0] / bytes, ours[1] / seconds]
        });
        for (column, ratio) in columns.iter_mut().zip(ratios) {
            column.push(ratio);
            row.push(format!("{ratio:.3}"));
        }
        print_row(&row);
    }
    let means = columns.iter().map(|column| format!("{:.3}", geometric_mean(column)));
    print_row(&["Geometric mean", "", ""].map(String::from).into_iter().chain(means).collect::<Vec<_>>());
}
