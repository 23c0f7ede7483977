//! Facts, outlines, annotations and hits as JSON. Each is written as it comes, so that it is never in memory whole.

mod annotations;
mod facts;
mod hits;
mod outline;

pub use annotations::{AnnotationsJson, annotations_json};
pub use facts::FactsJson;
pub use hits::HitsJson;
pub use outline::{outline_json, write_outline_json};

fn in_memory(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("memory takes any bytes, and every key is a string");
    String::from_utf8(bytes).expect("JSON is UTF-8")
}
