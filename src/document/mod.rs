//! Documents and pages.

mod content;

pub use content::*;
