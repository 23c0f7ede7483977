//! Finding the pictures of a file, and handing each to the reader of its type.

use std::path::Path;

use super::file_type::FileType;
use super::reading::ImageData;
use super::storage::Storage;
use super::stored::{Scan, StoredPicture};
use super::{image_crate, jpeg, netpbm, png, tiff};
use crate::error::Result;
use crate::geometry::Size;
use crate::limits::Budget;

/// One picture of an image file, found but not yet decoded.
#[derive(Clone, Debug)]
pub(in crate::encode) struct Frame {
    storage: Storage,
    file_type: FileType,
    /// Where the picture's header is, in the file types that hold several.
    offset: u64,
}

impl Frame {
    #[cfg(test)]
    pub(super) fn all_in_bytes(bytes: Vec<u8>) -> Result<Vec<Self>> {
        Self::all_in(Storage::of_bytes(bytes))
    }

    pub(super) fn all_in(storage: Storage) -> Result<Vec<Self>> {
        let (file_type, offsets) = storage.read(|file| {
            let file_type = FileType::of(file)?;
            let offsets = match file_type {
                FileType::Tiff => tiff::page_offsets(file)?,
                FileType::Netpbm => netpbm::page_offsets(file)?,
                _ => vec![0],
            };
            Ok((file_type, offsets))
        })?;
        Ok(offsets.into_iter().map(|offset| Self { storage: storage.clone(), file_type, offset }).collect())
    }

    pub(in crate::encode) fn path(&self) -> Option<&Path> {
        self.storage.path()
    }

    /// How many pixels are stored, by the header alone, if that can be read.
    pub(in crate::encode) fn pixels(&self) -> Option<u64> {
        let size = self.storage.read(|file| match self.file_type {
            FileType::Png => png::size(file),
            FileType::Jpeg => jpeg::size(file),
            #[cfg(feature = "jpeg2000-input")]
            FileType::Jpeg2000 => super::jpeg2000::size(file),
            FileType::Tiff => tiff::size(file, self.offset),
            FileType::Bmp => image_crate::bmp_size(file),
            FileType::WebP => image_crate::webp_size(file),
            FileType::Netpbm => netpbm::size(file, self.offset),
        });
        size.ok().map(Size::area)
    }

    /// Decodes the picture within the limits of `budget`, to which nothing stays charged.
    pub(in crate::encode) fn load(&self, budget: &Budget) -> Result<Scan> {
        let mut budget = budget.fresh();
        budget.poll()?;
        self.storage.read(|file| self.decode(file, &mut budget)?.into_scan(&mut budget))
    }

    fn decode(&self, file: &mut dyn ImageData, budget: &mut Budget) -> Result<StoredPicture> {
        match self.file_type {
            FileType::Png => png::decode(file, budget),
            FileType::Jpeg => jpeg::decode(file, budget),
            #[cfg(feature = "jpeg2000-input")]
            FileType::Jpeg2000 => super::jpeg2000::decode(file, budget),
            FileType::Tiff => tiff::decode(file, self.offset, budget),
            FileType::Bmp => image_crate::decode_bmp(file, budget),
            FileType::WebP => image_crate::decode_webp(file, budget),
            FileType::Netpbm => netpbm::decode(file, self.offset, budget),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    #[test]
    fn the_header_tells_the_pixels() {
        use image::ImageFormat::{Bmp, Jpeg, Png, Pnm, WebP};
        for format in [Png, Jpeg, Bmp, WebP, Pnm] {
            let mut file = Cursor::new(Vec::new());
            image::RgbImage::new(7, 5).write_to(&mut file, format).unwrap();
            assert_eq!(Frame::all_in_bytes(file.into_inner()).unwrap()[0].pixels(), Some(35), "{format:?}");
        }
    }
}
