//! `djvukit pdf` against `ddjvu -format=pdf`: whole processes, on one thread each.
//!
//!     cargo bench --bench pdf -- documents
//!
//! Without documents it takes those of `DJVUKIT_CORPUS`, for which `ddjvu` may need a long time.

mod common;

use std::fs;
use std::path::Path;

use common::{DJVUKIT, Scratch, best_seconds, documents, geometric_mean, print_header, print_row, run_silently, stem};

fn main() {
    let scratch = Scratch::new();
    let (ours, theirs) = (scratch.join("ours.pdf"), scratch.join("theirs.pdf"));
    let bytes = |file: &Path| fs::metadata(file).unwrap().len() as f64;
    let mut speedups = Vec::new();
    print_header(&[
        "Document",
        "DjVu, kB",
        "Our size",
        "`ddjvu`'s size",
        "Our seconds",
        "`ddjvu`'s seconds",
        "Speed-up",
    ]);
    // The index of an indirect document says nothing about its size.
    for file in documents().iter().filter(|file| stem(file) != "index") {
        let our_seconds = best_seconds(|| run_silently(DJVUKIT, &[&"pdf", &"-q", &"--threads=1", file, &"-o", &ours]));
        let their_seconds = best_seconds(|| run_silently("ddjvu", &[&"-format=pdf", file, &theirs]));
        speedups.push(their_seconds / our_seconds);
        print_row(&[
            stem(file),
            format!("{:.0}", bytes(file) / 1e3),
            format!("{:.2}×", bytes(&ours) / bytes(file)),
            format!("{:.1}×", bytes(&theirs) / bytes(file)),
            format!("{our_seconds:.2}"),
            format!("{their_seconds:.2}"),
            format!("{:.1}", their_seconds / our_seconds),
        ]);
    }
    println!("\nSpeed-up, geometric mean: {:.1}", geometric_mean(&speedups));
}
