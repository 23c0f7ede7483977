//! The text layer in other formats.
