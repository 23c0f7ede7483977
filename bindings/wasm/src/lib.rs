//! djvukit for JavaScript: the synchronous core that the module in `lib/` wraps.
//!
//! Structured values, errors included, cross as JSON in the shapes of `lib/types.ts`.

mod document;
mod files;
mod json;
mod shapes;
mod view;

use djvukit::Error;
use wasm_bindgen::JsValue;

use json::{ToJson, object};

type Result<T> = std::result::Result<T, Failure>;

/// An error on its way to being thrown, as JSON.
pub struct Failure(String);

impl Failure {
    fn invalid_input(message: &str) -> Self {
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
