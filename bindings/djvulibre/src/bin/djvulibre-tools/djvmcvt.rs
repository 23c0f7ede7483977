//! `djvmcvt`.

use crate::arguments::Arguments;
use crate::book::Book;
use crate::failure::{Result, misuse};
use crate::files;

pub const USAGE: &str = "\
Converts between a document in one file and one with a file for each page.

Usage: djvmcvt -b[undled] DOCUMENT OUTPUT
       djvmcvt -i[ndirect] DOCUMENT FOLDER INDEX";

pub fn run(mut arguments: Arguments) -> Result {
    let Some(flag) = arguments.next_flag() else { return misuse("-b or -i is needed") };
    match flag.name.chars().next() {
        Some('b') => {
            let [from, to] = arguments.files_or_dashes(2)?;
            Book::of(&files::document(&from)?)?.save(&to)
        }
        Some('i') => {
            let [from, folder, index] = arguments.files_or_dashes(3)?;
            let index = folder.join(index.file_name().ok_or("the index needs a file name")?);
            Book::of(&files::document(&from)?)?.save_indirect(&index)
        }
        _ => flag.unknown(),
    }
}
