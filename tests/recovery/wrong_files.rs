//! Files that are not DjVu are named for what they are.

use djvukit::{Document, ErrorKind};

use crate::build::{chunk_in, file};

#[test]
fn wrong_files_are_named() {
    let utf16: Vec<u8> = "\u{FEFF}<HTML><BODY>404".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [(&[u8], &str); 10] = [
        (b"", "empty"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\r\n%PDF-1.4\n", "PDF"),
        (b"\n<!DOCTYPE html>\n<p>Not found", "HTML"),
        (&utf16, "HTML"),
        (b"PK\x03\x04\x14\0\0\0", "ZIP"),
        (b"SDJV\x9A\x01\x77\xF3\x10\x20\x30\x40\x50", "encrypted"),
        (b"\x89PNG\r\n\x1A\n", "PNG"),
        (b"FORM\0\0\0\x04AIFF", "not a DjVu file"),
        (&file("DJVI", &[chunk_in("dictionary.djvu", "Djbz")]), "open the document's index"),
    ];
    for (bytes, name) in files {
        let error = Document::from_bytes(bytes).unwrap_err();
        assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains(name), "{error:?}");
    }
}
