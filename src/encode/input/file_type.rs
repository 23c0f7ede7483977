//! Telling image files by their content.

use std::io::Read;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileType {
    Png,
    Jpeg,
    #[cfg(feature = "jpeg2000-input")]
    Jpeg2000,
    Tiff,
    Bmp,
    Netpbm,
    WebP,
}

/// What the first bytes of a file show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileContent {
    Readable(FileType),
    /// An image in a format that we do not read.
    ForeignImage(&'static str),
    Document(&'static str),
    Empty,
    Unknown,
}

impl FileContent {
    pub(super) fn of(reader: &mut dyn Read) -> Result<Self> {
        let mut head = Vec::new();
        reader.take(18).read_to_end(&mut head)?;
        let at = |offset: usize, magic: &[u8]| head.get(offset..).is_some_and(|rest| rest.starts_with(magic));
        Ok(match head[..] {
            [] => Self::Empty,
            [0x89, b'P', b'N', b'G', ..] => Self::Readable(FileType::Png),
            [0xFF, 0xD8, 0xFF, ..] => Self::Readable(FileType::Jpeg),
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Readable(FileType::Tiff),
            [b'B', b'M', .., 12..=124, 0, 0, 0] => Self::Readable(FileType::Bmp),
            [b'P', b'1'..=b'7', ref rest @ ..] if starts_netpbm_header(rest) => Self::Readable(FileType::Netpbm),
            _ if at(0, b"RIFF") && at(8, b"WEBP") => Self::Readable(FileType::WebP),
            _ if at(0, b"GIF8") => Self::ForeignImage("GIF"),
            #[cfg(feature = "jpeg2000-input")]
            _ if at(4, b"jP  ") || at(0, b"\xFF\x4F\xFF\x51") => Self::Readable(FileType::Jpeg2000),
            #[cfg(not(feature = "jpeg2000-input"))]
            _ if at(4, b"jP  ") || at(0, b"\xFF\x4F\xFF\x51") => Self::ForeignImage("JPEG 2000"),
            _ if at(4, b"JXL ") || at(0, b"\xFF\x0A") => Self::ForeignImage("JPEG XL"),
            _ if at(4, b"ftypavi") => Self::ForeignImage("AVIF"),
            _ if at(4, b"ftyphei") || at(4, b"ftypmif") => Self::ForeignImage("HEIF"),
            _ if at(0, b"%PDF") => Self::Document("PDF"),
            _ if at(0, b"AT&TFORM") => Self::Document("DjVu"),
            _ => Self::Unknown,
        })
    }
}

/// Readers accept up to 1,024 bytes of anything before a PDF's header, such as those of a mail.
#[cfg(feature = "pdf-input")]
pub(super) fn is_pdf(file: &mut dyn super::reading::ImageData) -> Result<bool> {
    let head = super::reading::read_up_to(file, 0, 1029)?;
    let is_other = !matches!(FileContent::of(&mut &head[..])?, FileContent::Unknown | FileContent::Document("PDF"));
    Ok(!is_other && head.windows(5).any(|magic| magic == b"%PDF-"))
}

/// Whether white space is followed by a number, a comment or a PAM keyword.
fn starts_netpbm_header(bytes: &[u8]) -> bool {
    let field = bytes.trim_ascii_start();
    let keywords: [&[u8]; 5] = [b"WIDTH", b"HEIGHT", b"DEPTH", b"MAXVAL", b"TUPLTYPE"];
    matches!(field, [b'0'..=b'9' | b'#', ..]) || keywords.iter().any(|keyword| field.starts_with(keyword))
}

impl FileType {
    pub(super) fn of(reader: &mut dyn Read) -> Result<Self> {
        const READABLE: &str = "PNG, JPEG, TIFF, BMP, netpbm or WebP";
        let others = if cfg!(feature = "pdf-input") { ", nor a PDF" } else { "" };
        Err(match FileContent::of(reader)? {
            FileContent::Readable(file_type) => return Ok(file_type),
            FileContent::ForeignImage(name) => {
                Error::unsupported(format!("{name} images cannot be read; convert it to {READABLE}"))
            }
            FileContent::Document(name) => Error::unsupported(format!("this is a {name} document, not an image")),
            FileContent::Empty => Error::damaged("the file is empty"),
            FileContent::Unknown => Error::unsupported(format!("this is not a {READABLE} image{others}")),
        })
    }
}
