//! Glue for the image crate.
