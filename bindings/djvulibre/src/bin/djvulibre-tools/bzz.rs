//! `bzz`.

use std::io::{self, Write};

use djvukit::codec::bzz::{Decoder, Encoder};

use crate::arguments::{Arguments, number};
use crate::failure::{About, Result, misuse};
use crate::files;

pub const USAGE: &str = "\
Compresses with BZZ, or expands. A file that is left out, or a dash, is a standard stream.

Usage: bzz -e[KIB] [INPUT [OUTPUT]]   compress, in blocks of 10 to 4096 KiB (default 2048)
       bzz -d [INPUT [OUTPUT]]        expand";

pub fn run(mut arguments: Arguments) -> Result {
    let Some(flag) = arguments.next_flag() else { return misuse("-e or -d is needed") };
    let block_kib = match flag.parts() {
        ("d", None) => None,
        ("e", None) => Some(2048),
        (name, None) if let Some(digits) = name.strip_prefix('e') => Some(number(digits, "-e", 0..=4096)?.max(10)),
        _ => return flag.unknown(),
    };
    let [from, to] = arguments.files_or_dashes(0)?;
    let (mut input, mut out) = (files::input(&from)?, files::output(&to, &from)?);
    if let Some(block_kib) = block_kib {
        let mut encoder = Encoder::with_block_kib(&mut out, block_kib)?;
        io::copy(&mut input, &mut encoder)?;
        encoder.finish()?;
    } else {
        io::copy(&mut Decoder::new(input), &mut out).about_file(from)?;
    }
    Ok(out.flush()?)
}
