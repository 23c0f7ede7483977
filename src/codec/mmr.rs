//! Group 4 masks.
