//! What the two WebAssembly modules share: files on their way in, values and errors on their way out.
//!
//! Structured values, errors included, cross as JSON in the shapes of `lib/types.ts`.

mod files;
mod json;
pub mod shapes;

use djvukit::Error;
use wasm_bindgen::JsValue;

pub use files::{Folder, Store, open};
pub use json::{Json, ToJson};

pub type Result<T> = std::result::Result<T, Failure>;

/// An error on its way to being thrown, as JSON.
pub struct Failure(String);

impl Failure {
    pub fn invalid_input(message: &str) -> Self {
        Self(object! { "kind": "InvalidInput", "message": message }.0)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(error.stringify())
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        failure.0.into()
    }
}
