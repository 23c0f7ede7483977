//! Damaged, obsolete, wrong and hostile files.

// Directories are written with the BZZ encoder.
#![cfg(feature = "edit")]

mod arriving;
mod build;
mod bundles;
#[path = "../common/mod.rs"]
mod common;
mod folders;
mod limits;
mod mutations;
mod obsolete;
mod pages;
mod wrong_files;
