//! S-expressions: the syntax of annotations, and of djvused's text and outline files.

mod node;
mod reader;
mod stored;
mod strings;

pub(crate) use node::{Node, Value};
pub(crate) use reader::{Cause, Reader, is_bare};
pub use stored::StoredAnnotations;
pub use strings::Escapes;
pub(crate) use strings::{Dialect, Quoted, string_length};
