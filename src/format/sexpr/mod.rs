//! S-expressions: the syntax of annotations, and of djvused's text and outline files.

mod node;
mod reader;
mod strings;

pub(crate) use node::{Node, Value};
pub(crate) use reader::{Cause, Reader, is_bare};
pub(crate) use strings::{Dialect, Quoted};
