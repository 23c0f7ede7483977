//! The `djvukit` command, as a user meets it.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;
mod describe;
mod grep;
mod habits;
mod ocr;
mod recipes;
mod render;
mod shelves;
mod surface;
