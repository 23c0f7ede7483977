//! JPEG layers.
