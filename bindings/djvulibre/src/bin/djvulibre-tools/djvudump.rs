//! `djvudump`.

use std::io::Write;
use std::path::PathBuf;

use djvukit::drop_in;

use crate::arguments::Arguments;
use crate::failure::{About, Result};
use crate::files;

pub const USAGE: &str = "\
Lists the chunks of files.

Usage: djvudump [-o OUTPUT] FILE...";

pub fn run(mut arguments: Arguments) -> Result {
    let mut to = PathBuf::from("-");
    while let Some(flag) = arguments.next_flag() {
        match flag.parts() {
            ("o", None) => to = arguments.value(&flag)?.into(),
            _ => return flag.unknown(),
        }
    }
    let paths = arguments.files(1..=usize::MAX)?;
    let mut out = files::output(&to, paths.iter().find(|path| files::is_same_file(&to, path)).unwrap_or(&paths[0]))?;
    for path in paths {
        let text = if files::is_dash(&path) { drop_in::dump(files::read(&path)?) } else { drop_in::dump_file(&path) };
        out.write_all(text.about_file(path)?.as_bytes())?;
    }
    Ok(out.flush()?)
}
