//! The files of a document. Their bytes stay with JavaScript, whose memory can shrink again.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use djvukit::{Cache, Document, Limits, OpenOptions, Resolver, Source};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::{Failure, Result};

// Sizes and offsets are `f64`, which spares JavaScript a `BigInt`.
#[wasm_bindgen]
extern "C" {
    /// One file: see `lib/store.ts`.
    pub type Store;

    #[wasm_bindgen(method, getter, js_name = size)]
    fn known_size(this: &Store) -> Option<f64>;

    /// The start and the end of each gap.
    #[wasm_bindgen(method, js_name = flatGaps)]
    fn flat_gaps(this: &Store, start: f64, end: f64) -> Vec<f64>;

    #[wasm_bindgen(method, js_name = readInto)]
    fn read_into(this: &Store, offset: f64, buffer: &mut [u8]);

    /// The files beside the index of an indirect document.
    pub type Folder;

    #[wasm_bindgen(method)]
    fn find(this: &Folder, name: &str) -> Option<Store>;

    #[wasm_bindgen(method)]
    fn lacks(this: &Folder, name: &str) -> bool;
}

impl Source for Store {
    fn size(&self) -> u64 {
        self.known_size().map_or(u64::MAX, |size| size as u64)
    }

    fn read_exact_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.read_into(offset as f64, buffer);
        Ok(())
    }

    fn missing(&self, range: Range<u64>) -> Vec<Range<u64>> {
        let edges = self.flat_gaps(range.start as f64, range.end as f64);
        edges.as_chunks().0.iter().map(|&[start, end]| start as u64..end as u64).collect()
    }
}

impl Resolver for Folder {
    fn open(&self, name: &str) -> io::Result<Arc<dyn Source>> {
        match self.find(name) {
            Some(file) => Ok(Arc::new(file)),
            None if self.lacks(name) => Err(io::ErrorKind::NotFound.into()),
            None => Err(io::ErrorKind::WouldBlock.into()),
        }
    }
}

/// `limits` are those on page pixels, decode bytes and decode work.
pub fn open(file: Store, folder: Folder, cache: &Cache, limits: &[f64]) -> Result<Document> {
    let &[pixels, bytes, work] = limits else { return Err(Failure::invalid_input("there are three limits")) };
    let limits = Limits::new().page_pixels(pixels as u64).decode_bytes(bytes as u64).decode_work(work as u64);
    Ok(OpenOptions::new().resolver(folder).cache(cache).limits(limits).from_source(file)?)
}
