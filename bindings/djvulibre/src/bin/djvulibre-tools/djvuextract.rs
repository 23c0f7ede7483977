//! `djvuextract`.

use std::io::Write;

use djvukit::chunks::{Chunk, Form, Header};

use crate::arguments::{Arguments, chunk_argument};
use crate::failure::{Failure, Result, fail};
use crate::files;

pub const USAGE: &str = "\
Copies the payloads of a page's chunks to files. BG44 and FG44 become IW44 files.

Usage: djvuextract DOCUMENT [-page=NUMBER] CHUNK=FILE...";

const NOT_FOUND: u8 = 64;

pub fn run(mut arguments: Arguments) -> Result {
    let mut number = 1;
    while let Some(flag) = arguments.next_flag() {
        match flag.parts() {
            ("page", Some(_)) => number = arguments.number(&flag, 1..=usize::from(u16::MAX))?,
            _ => return flag.unknown(),
        }
    }
    let words = arguments.files(2..=usize::MAX)?;
    let wanted = words[1..].iter().map(|word| chunk_argument(word)).collect::<Result<Vec<_>>>()?;
    let document = files::document(&words[0])?;
    let page = document.form(document.page_entries()[document.page(number - 1)?.index()])?;
    if page.kind() != b"DJVU" {
        return fail("the page is a bare IW44 image, which has no layers");
    }
    let mut outcome = Ok(());
    for (id, path) in wanted {
        let (bytes, name, path) = (extract(&page, id)?, id.escape_ascii(), files::path_of(path));
        if bytes.is_empty() {
            eprintln!("  {name}={} --> not found!", path.display());
            outcome = Err(Failure::Status(NOT_FOUND));
            continue;
        }
        let mut out = files::output(&path, &words[0])?;
        out.write_all(&bytes).and_then(|()| out.flush())?;
        eprintln!("  {name}={0} --> \"{0}\" ({1} bytes)", path.display(), bytes.len());
    }
    outcome
}

fn extract(page: &Form, id: &[u8; 4]) -> Result<Vec<u8>> {
    let chunks = page.chunks().iter().filter(|chunk| chunk.id() == id);
    let payloads = chunks.map(Chunk::payload).collect::<djvukit::Result<Vec<_>>>()?;
    let Some(first) = page.find(id).filter(|_| matches!(id, b"BG44" | b"FG44")) else { return Ok(payloads.concat()) };
    let is_gray = matches!(first.header()?, Header::Wavelet { picture: Some(picture), .. } if !picture.is_color);
    let (kind, mut file) = (if is_gray { b"BM44" } else { b"PM44" }, Vec::new());
    Form::new(kind, payloads.into_iter().map(|payload| Chunk::new(kind, payload)).collect()).write(&mut file)?;
    // Such files start without the magic.
    Ok(file.split_off(4))
}
