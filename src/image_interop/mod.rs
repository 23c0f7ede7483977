//! Working with version 0.25 of the `image` crate.

mod convert;
mod hooks;

pub use hooks::register_image_0_25_hooks;
