//! What the benchmarks share: finding inputs, timing, and printing tables.

#![allow(dead_code, reason = "each benchmark uses a part of this module")]

#[path = "../../tests/common/mod.rs"]
mod testing;

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

pub use testing::*;

/// The path of our command.
#[cfg(feature = "cli")]
pub const DJVUKIT: &str = env!("CARGO_BIN_EXE_djvukit");

/// The files named after `cargo bench --bench NAME --`. A folder stands for its files with one of `extensions`.
pub fn arguments(extensions: &[&str]) -> Vec<PathBuf> {
    let paths = env::args_os().skip(1).filter(|word| !word.to_string_lossy().starts_with("--")).map(PathBuf::from);
    paths.flat_map(|path| if path.is_dir() { files_in(&path, extensions) } else { vec![path] }).collect()
}

/// The documents named on the command line, or else those of `DJVUKIT_CORPUS`.
pub fn documents() -> Vec<PathBuf> {
    Some(arguments(&["djvu"])).filter(|named| !named.is_empty()).unwrap_or_else(corpus)
}

fn files_in(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let is_wanted = |path: &PathBuf| path.extension().is_some_and(|found| extensions.iter().any(|e| found == *e));
    let mut files: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).filter(is_wanted).collect();
    files.sort();
    files
}

/// A file's name without its folder and extension.
pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// How often to repeat a measurement: `DJVUKIT_RUNS`, or 3.
pub fn runs() -> usize {
    env::var("DJVUKIT_RUNS").map_or(3, |runs| runs.parse().expect("DJVUKIT_RUNS is a number"))
}

/// The seconds that one call takes.
pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}

/// The seconds that the quickest of [`runs`] calls takes.
pub fn best_seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    (0..runs()).map(|_| seconds(&mut work)).fold(f64::INFINITY, f64::min)
}

/// Runs a program that must succeed, and discards its output.
pub fn run_silently(program: &str, words: Words) {
    let mut command = Command::new(program);
    let status = command.args(words).stdout(Stdio::null()).status();
    assert!(status.unwrap_or_else(|error| panic!("cannot run {program}: {error}")).success(), "{command:?} failed");
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

/// Starts a Markdown table whose columns after the first hold figures.
pub fn print_header(titles: &[&str]) {
    println!("\n| {} |\n|---|{}", titles.join(" | "), "--:|".repeat(titles.len() - 1));
}

pub fn print_row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}
