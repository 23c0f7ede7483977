//! The ZP coder, DjVu's adaptive binary arithmetic coder.

mod coder;
mod djvu_states;
mod reader;
mod transitions;
mod writer;

pub(crate) use coder::Coder;
pub(crate) use reader::Reader;
pub(crate) use transitions::Estimate;
pub(crate) use writer::Writer;
