//! The `djvukit` command, as a user meets it.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;
mod describe;
mod habits;
mod render;
mod surface;
