//! What the encoding commands share.

pub mod layers;
pub mod rle;

use std::ops::RangeInclusive;
use std::path::Path;

use djvukit::chunks::{Chunk, Form, Info};
use djvukit::encode::NewPage;
use djvukit::{Bitmap, Image, Limits, PixelFormat};

use crate::failure::{About, Result, fail};
use crate::files;

pub const RESOLUTIONS: RangeInclusive<u16> = 25..=6000;

/// The first picture of an image file.
pub struct Scan {
    pub image: Image,
    /// If the file is a TIFF that states one.
    pub dpi: Option<u16>,
    pub file_bytes: usize,
}

pub fn read(path: &Path) -> Result<Scan> {
    let bytes = files::read(path)?;
    let (file_bytes, is_tiff) = (bytes.len(), bytes.starts_with(b"II") || bytes.starts_with(b"MM"));
    let decode = || -> Result<_> {
        if bytes.starts_with(b"R4") {
            return Ok((rle::read_foreground(&mut &bytes[..])?.0.into(), None));
        }
        let pages = NewPage::all_in_bytes(bytes)?;
        if pages.len() > 1 {
            eprintln!("{}: only the first of its {} pictures is used", path.display(), pages.len());
        }
        let (image, dpi, warnings) =
            pages.into_iter().next().ok_or("it holds no picture")?.into_picture(&Limits::new())?;
        warnings.iter().for_each(|warning| eprintln!("{}: {warning}", path.display()));
        Ok((image, dpi))
    };
    let (image, dpi): (Image, Option<u32>) = decode().about_file(path)?;
    let dpi = dpi.and_then(|dpi| u16::try_from(dpi).ok()).filter(|dpi| is_tiff && RESOLUTIONS.contains(dpi));
    Ok(Scan { image, dpi, file_bytes })
}

/// A grey picture is cut at half its range.
pub fn bitmap_of(image: Image) -> Result<Bitmap> {
    if image.format() == PixelFormat::Bitonal {
        return Ok(image.into());
    }
    let gray = image.to_format(PixelFormat::Gray);
    if gray.to_format(image.format()) != image {
        return fail("the picture has colours, and a black-and-white one is needed");
    }
    let levels = gray.as_bytes().iter().map(|&level| if level < 128 { 0 } else { 255 }).collect();
    Ok(Image::from_bytes(image.size(), PixelFormat::Gray, levels)?.into())
}

/// Writes a single page whose other chunks all have one id.
pub fn save_page(path: &Path, info: Info, id: &[u8; 4], payloads: Vec<Vec<u8>>) -> Result {
    let chunks = [Chunk::from_info(info)?].into_iter().chain(payloads.into_iter().map(|it| Chunk::new(id, it)));
    let page = Form::new(b"DJVU", chunks.collect());
    files::save(path, |out| page.write(out))
}
