//! The private half of the Python package. It trades in tuples and strings; `python/djvukit` gives them names.

#![forbid(unsafe_code)]

mod builder;
mod call;
mod convert;
mod document;
mod editor;
mod errors;
mod file_object;
mod output;
mod picture;
mod text;
mod values;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        builder::{DocumentBuilder, NewPages},
        call::{forget_threads, panic_for_test},
        convert::{OcrEngine, differences, optimize, parse_snapshot, snapshot, write_pdf, write_text},
        document::{Document, Search, find_books},
        editor::{Editor, HeldFile},
        output::write_bytes,
        picture::{Image, Mask},
        text::{PageText, import_metadata},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| djvukit::cli::run(arguments))
    }
}
