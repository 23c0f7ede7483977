//! The private half of the Python package. It trades in tuples and strings; `python/djvukit` gives them names.

#![forbid(unsafe_code)]

mod builder;
mod call;
mod document;
mod file_object;
mod picture;
mod text;
mod values;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        builder::DocumentBuilder,
        call::panic_for_test,
        document::Document,
        picture::{Image, Mask},
        text::PageText,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
