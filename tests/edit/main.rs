//! Editing and merging, in the library and as commands.

#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;

mod changes;
mod changing_inputs;
mod folders;
mod saving;
