//! Telling DjVu from the files that are mistaken for it.

use crate::error::{Error, Result};
use crate::iff::{Chunk, ChunkId, Walker};
use crate::source::Input;

const SNIFF_BYTES: u64 = 512;

const OTHER_FORMATS: [(&[u8], &str); 13] = [
    (b"%PDF", "a PDF"),
    (b"PK\x03\x04", "a ZIP archive; unpack it first"),
    (b"Rar!", "a RAR archive; unpack it first"),
    (b"7z\xBC\xAF", "a 7-Zip archive; unpack it first"),
    (b"\x1F\x8B", "a gzip archive; unpack it first"),
    (b"\x89PNG", "a PNG image"),
    (b"\xFF\xD8\xFF", "a JPEG image"),
    (b"GIF8", "a GIF image"),
    (b"II*\0", "a TIFF image"),
    (b"MM\0*", "a TIFF image"),
    (b"%!PS", "a PostScript file"),
    (b"version https://git-lfs", "a Git LFS pointer; fetch the real file"),
    (b"\0\0\0\0\0\0\0\0", "zeros at its start, as in a download that has not begun"),
];

/// The header of a file's outermost form, or an error that says what the file is instead.
pub(super) fn root_header(input: &Input) -> Result<Chunk> {
    let is_djvu = |kind: ChunkId| kind == ChunkId::DJVM || kind.is_component();
    match Walker::form_at(input, 0)? {
        Some(header) if header.form_kind.is_some_and(is_djvu) => Ok(header),
        _ => Err(describe(&input.read(0..SNIFF_BYTES)?)),
    }
}

pub(crate) fn encrypted() -> Error {
    Error::unsupported("this is encrypted DjVu (Secure DjVu), which cannot be read")
}

fn describe(head: &[u8]) -> Error {
    if head.is_empty() {
        return Error::unsupported("the file is empty");
    }
    if head.starts_with(b"SDJV") {
        return encrypted();
    }
    if head.len() < 16 && b"AT&TFORM".starts_with(&head[..head.len().min(8)]) {
        return Error::damaged("the file is truncated within its header");
    }
    let signed = OTHER_FORMATS.iter().find(|(signature, _)| head.starts_with(signature)).map(|&(_, name)| name);
    match signed.or_else(|| describe_text(head)) {
        Some(name) => Error::unsupported(format!("this is not DjVu but {name}")),
        None => Error::unsupported("this is not a DjVu file"),
    }
}

fn describe_text(head: &[u8]) -> Option<&'static str> {
    // Dropping NULs and other bytes outside ASCII reads UTF-16 and byte-order marks too.
    let text: String = head.iter().filter(|byte| byte.is_ascii_graphic()).map(|&byte| char::from(byte)).collect();
    let text = text.to_ascii_lowercase();
    if text.starts_with("%pdf") {
        Some("a PDF")
    } else if !text.starts_with('<') {
        None
    } else if ["html", "<head", "<body", "<script", "<title", "<meta"].iter().any(|tag| text.contains(tag)) {
        Some("an HTML page, perhaps a server's error message; download it again")
    } else {
        text.starts_with("<?xml").then_some("an XML file")
    }
}
