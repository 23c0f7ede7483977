//! `miniexp.h`: expressions as tagged pointers, with a garbage collector.

mod heap;
mod io;
mod lists;
mod value;
mod variables;

pub(crate) use heap::Pins;
pub(crate) use value::Value;
