//! The three arithmetic coders: reference vectors in both directions, and properties.

#[cfg(feature = "coders")]
mod mq;
#[cfg(feature = "coders")]
mod range;
mod zp;

use std::fs;
use std::path::{Path, PathBuf};

fn vectors(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/vectors").join(name)
}

/// The fields of each line that is neither blank nor a comment.
fn lines(path: &Path) -> Vec<Vec<String>> {
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
    lines.map(|line| line.split_whitespace().map(String::from).collect()).collect()
}

/// A dash stands for no bytes.
fn hex(field: &str) -> Vec<u8> {
    (0..field.len() / 2).map(|index| u8::from_str_radix(&field[2 * index..][..2], 16).unwrap()).collect()
}

fn digits(field: &str) -> impl Iterator<Item = usize> {
    field.chars().filter_map(|digit| digit.to_digit(10)).map(|digit| digit as usize)
}
