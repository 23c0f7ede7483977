//! What viewers rely on: tiles, lazy opening, partial data, the cache, cancelling and coordinates.

#[path = "../common/mod.rs"]
mod common;
mod holding;
#[cfg(feature = "edit")]
mod huge_book;
mod reading;
mod sharing;
mod views;
mod watched;

use std::fs;
use std::ops::Range;

use common::testdata;
use djvukit::{Document, Page};

fn bytes(name: &str) -> Vec<u8> {
    fs::read(testdata(name)).unwrap()
}

fn first_page(name: &str) -> Page {
    Document::open(testdata(name)).unwrap().page(0).unwrap()
}

/// The payloads of a single page's chunks with this id.
fn payloads(name: &str, id: &str) -> Vec<Range<u64>> {
    let chunks = Document::open(testdata(name)).unwrap().structure().unwrap().children;
    chunks
        .iter()
        .filter(|chunk| chunk.id == id)
        .map(|chunk| chunk.offset + 8..chunk.offset + 8 + chunk.length)
        .collect()
}
