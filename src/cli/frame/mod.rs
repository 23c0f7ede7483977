//! The habits that all commands share.

mod batch;
mod choice;
mod context;
mod document_output;
mod failure;
mod global;
mod input;
mod interrupt;
mod names;
mod output;
mod pages;
mod progress;
mod recognition;
mod target;
mod terminal;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use batch::{ExistingArgs, json_of_book, single};
pub use choice::{choice, choice_of};
pub use context::Context;
pub use document_output::DocumentFormat;
pub use failure::{About, Failure, Result};
pub use global::{GlobalArgs, parse_amount};
pub use interrupt::{apart, undisturbed};
pub use names::Names;
pub use output::{Output, print_json};
pub use pages::{Pages, page_list};
pub use recognition::{Ocr, OcrArgs, ReadingArgs};
pub use terminal::printable;

/// Whether the path stands for standard input or output.
pub fn is_dash(path: &std::path::Path) -> bool {
    path.as_os_str() == "-"
}

pub fn check_in_place(file: &std::path::Path) -> Result {
    if is_dash(file) || file.exists() && !file.is_file() {
        return Err(Failure::usage("--in-place needs a file: name the output with -o"));
    }
    Ok(())
}

/// One entry of the metadata.
pub fn parse_entry(text: &str) -> Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected a key and a value, as in Title=Walden")?;
    Ok((key.trim().into(), value.into()))
}

/// Such as "1 page" or "3 pages".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A panic ends the run anyway, so a poisoned lock need not cause another.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
