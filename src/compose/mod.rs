//! Decoded layers to pixels.
