//! PDF files to DjVu at default settings against `pdf2djvu`: `cargo bench --bench encode_pdf -- PDF...`.
//!
//! Both commands run on one thread, and then on all cores.

mod common;

use std::fs;

use common::{DJVUKIT, Scratch, arguments, best_seconds, geometric_mean, print_header, print_row, run_silently, stem};

fn main() {
    let pdfs = arguments(&["pdf"]);
    assert!(!pdfs.is_empty(), "name some PDF files, or a folder of them");
    let scratch = Scratch::new();
    let (ours, theirs) = (scratch.join("ours.djvu"), scratch.join("theirs.djvu"));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    print_header(&["PDF", "Bytes", "Speed, one thread", "Speed, all cores"]);
    let mut rows = Vec::new();
    for pdf in pdfs {
        let [alone, together] = [1, cores].map(|threads| {
            let (jobs, threads) = (format!("--jobs={threads}"), format!("--threads={threads}"));
            best_seconds(|| run_silently("pdf2djvu", &[&"-q", &jobs, &"-o", &theirs, &pdf]))
                / best_seconds(|| run_silently(DJVUKIT, &[&"encode", &"-q", &threads, &pdf, &"-o", &ours]))
        });
        let [our_bytes, their_bytes] = [&ours, &theirs].map(|file| fs::metadata(file).expect("a book").len() as f64);
        rows.push([our_bytes / their_bytes, alone, together]);
        print_ratios(stem(&pdf), rows[rows.len() - 1]);
    }
    let mean = |column: usize| geometric_mean(&rows.iter().map(|row| row[column]).collect::<Vec<_>>());
    print_ratios("Geometric mean".into(), [0, 1, 2].map(mean));
}

fn print_ratios(name: String, ratios: [f64; 3]) {
    print_row(&[name].into_iter().chain(ratios.map(|ratio| format!("{ratio:.2}"))).collect::<Vec<_>>());
}
