//! Facts, outlines, annotations and hits as JSON. Each is written as it comes, so that it is never in memory whole.

mod annotations;
#[cfg(feature = "cli")]
mod facts;
#[cfg(feature = "cli")]
mod hits;
mod outline;

pub use annotations::annotations_json;
pub use outline::outline_json;

#[cfg(feature = "cli")]
pub(crate) use self::{annotations::AnnotationsJson, facts::FactsJson, hits::HitsJson, outline::write_outline_json};

fn in_memory(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("memory takes any bytes, and every key is a string");
    String::from_utf8(bytes).expect("JSON is UTF-8")
}
