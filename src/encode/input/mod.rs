//! Image files as people have them, to upright pictures in black and white, grey or RGB.

mod bounds;
mod file_type;
mod folder;
mod ifd;
mod image_crate;
mod jpeg;
mod netpbm;
mod placement;
mod png;
mod samples;
mod tiff;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

pub(super) use self::bounds::{check_size, is_sane_dpi};
use self::file_type::FileType;
pub use self::folder::ImageFolder;
use self::placement::Placement;
use crate::error::{Error, Result, Warning};
use crate::limits::Budget;
use crate::raster::Image;

/// A picture ready to be coded, with what its file said about it.
pub(super) struct Scan {
    pub(super) image: Image,
    /// As the file states it, however absurd.
    pub(super) dpi: Option<u32>,
    pub(super) warnings: Vec<Warning>,
}

/// One picture of an image file, found but not yet decoded.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    origin: Origin,
    file_type: FileType,
    /// Where the picture's header is, in the file types that hold several.
    offset: u64,
}

impl Frame {
    pub(super) fn all_in_file(path: &Path) -> Result<Vec<Self>> {
        Origin::of_path(path).and_then(Self::all_in).map_err(|error| error.about(path.display()))
    }

    pub(super) fn all_in_bytes(bytes: Vec<u8>) -> Result<Vec<Self>> {
        Self::all_in(Origin { path: None, bytes: Some(bytes.into()) })
    }

    fn all_in(origin: Origin) -> Result<Vec<Self>> {
        let mut reader = origin.open()?;
        let file_type = FileType::of(&mut reader)?;
        let offsets = match file_type {
            FileType::Tiff => tiff::page_offsets(&mut reader),
            FileType::Netpbm => netpbm::page_offsets(&mut reader),
            _ => Ok(vec![0]),
        };
        let frame = |offset| Self { origin: origin.clone(), file_type, offset };
        Ok(offsets.map_err(name_truncation)?.into_iter().map(frame).collect())
    }

    pub(super) fn path(&self) -> Option<&Path> {
        self.origin.path.as_deref()
    }

    pub(super) fn load(&self, budget: &Budget) -> Result<Scan> {
        budget.poll()?;
        let limits = &budget.limits;
        let mut reader = self.origin.open()?;
        let mut warnings = Vec::new();
        let decoded = match self.file_type {
            FileType::Png => png::decode(reader, limits),
            FileType::Jpeg => jpeg::decode(reader, limits, &mut warnings),
            FileType::Tiff => tiff::decode(reader, self.offset, limits, &mut warnings),
            FileType::Bmp => image_crate::decode_bmp(reader, limits),
            FileType::WebP => image_crate::decode_webp(reader, limits),
            FileType::Netpbm => {
                reader.seek(SeekFrom::Start(self.offset))?;
                netpbm::decode(reader, limits).map(|image| (image, Placement::default()))
            }
        };
        let (image, placement) = decoded.map_err(name_truncation)?;
        let (image, dpi) = placement.apply(image, limits, &mut warnings)?;
        Ok(Scan { image, dpi, warnings })
    }
}

trait Reader: BufRead + Seek {}

impl<R: BufRead + Seek> Reader for R {}

/// A file, opened anew for each picture so that a long book holds no handles, or bytes in memory.
#[derive(Clone)]
struct Origin {
    path: Option<Arc<Path>>,
    bytes: Option<Arc<[u8]>>,
}

impl Origin {
    fn of_path(path: &Path) -> Result<Self> {
        // A pipe can be read only once.
        let bytes = if path.metadata()?.is_file() { None } else { Some(std::fs::read(path)?.into()) };
        Ok(Self { path: Some(path.into()), bytes })
    }

    fn open(&self) -> Result<Box<dyn Reader>> {
        Ok(match (&self.bytes, &self.path) {
            (None, Some(path)) => Box::new(BufReader::new(File::open(path)?)),
            (bytes, _) => Box::new(io::Cursor::new(bytes.clone().unwrap_or_default())),
        })
    }
}

impl std::fmt::Debug for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Origin").field("path", &self.path).finish_non_exhaustive()
    }
}

fn cut_short() -> Error {
    Error::damaged("the image is cut short")
}

/// Decoders report faults of the data as failures to read it.
fn name_truncation(error: Error) -> Error {
    match error.io_error().map(io::Error::kind) {
        Some(io::ErrorKind::UnexpectedEof) => cut_short(),
        Some(io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput) => damaged(error),
        _ => error,
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::damaged(format!("the image is damaged: {}", cause.to_string().trim()))
}

/// Reads exactly `length` bytes, allocating no more than the file really holds.
fn read_bytes(reader: &mut impl Read, length: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(length).read_to_end(&mut bytes)?;
    if (bytes.len() as u64) < length { Err(cut_short()) } else { Ok(bytes) }
}
