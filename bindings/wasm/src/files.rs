//! The files of a document, which JavaScript fills as their bytes arrive.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use djvukit::{Resolver, Source};
use wasm_bindgen::prelude::wasm_bindgen;

/// Sizes and offsets are `f64`, which spares JavaScript a `BigInt`.
#[wasm_bindgen]
pub struct Download(pub(crate) djvukit::Download);

#[wasm_bindgen]
impl Download {
    #[wasm_bindgen(constructor)]
    pub fn new(size: f64) -> Self {
        Self(djvukit::Download::new(size as u64))
    }

    pub fn insert(&self, offset: f64, bytes: &[u8]) {
        self.0.insert(offset as u64, bytes);
    }
}

/// `None` marks a file that is known not to exist.
type Files = BTreeMap<String, Option<djvukit::Download>>;

/// The files beside the index of an indirect document.
#[wasm_bindgen]
#[derive(Clone, Default)]
pub struct Folder(Arc<Mutex<Files>>);

#[wasm_bindgen]
impl Folder {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&self, name: String, file: &Download) {
        self.files().insert(name, Some(file.0.clone()));
    }

    #[wasm_bindgen(js_name = markAbsent)]
    pub fn mark_absent(&self, name: String) {
        self.files().insert(name, None);
    }

    fn files(&self) -> MutexGuard<'_, Files> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Resolver for Folder {
    fn open(&self, name: &str) -> io::Result<Arc<dyn Source>> {
        match self.files().get(name) {
            Some(Some(file)) => Ok(Arc::new(file.clone())),
            Some(None) => Err(io::ErrorKind::NotFound.into()),
            None => Err(io::ErrorKind::WouldBlock.into()),
        }
    }
}
