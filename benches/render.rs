//! Rendering beside DjVuLibre.

mod common;

fn main() {}
