//! DjVuLibre's C interface, on djvukit: `libdjvulibre.so.21`. Its manual is the pair of headers in `include/`.
//!
//! The public modules are safe Rust, and are what the library shares with DjVuLibre's commands.

pub mod content;
pub mod expression;
pub mod pages;
pub mod print;

#[cfg(unix)]
mod boundary;
#[cfg(unix)]
mod ddjvuapi;
#[cfg(unix)]
mod miniexp;
