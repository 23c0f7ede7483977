//! TIFF files: a picture in strips or tiles (`tiling`), each compressed alone (`compression`).
//!
//! We put the pieces together ourselves, since the `tiff` crate garbles or refuses many of the layouts
//! that libtiff writes. Where files break the standard, we read them as libtiff does.

mod colors;
mod compression;
mod expand;
mod fax;
mod jpeg;
mod lossless;
mod old_jpeg;
mod tiling;

use std::collections::HashSet;

use self::compression::{Decompressor, Scheme};
use self::tiling::Tiling;
use super::ifd::{Ifd, TiffHeader};
use super::placement::Posture;
use super::reading::{ImageData, damaged};
use super::samples::Alpha;
use super::stored::{MOST_PROFILE_BYTES, StoredPicture};
use super::tag::Tag;
use crate::error::Result;
use crate::geometry::Size;
use crate::limits::Budget;

/// The directories that hold pages, which thumbnails and transparency masks are not.
pub(super) fn page_offsets(file: &mut dyn ImageData) -> Result<Vec<u64>> {
    const REDUCED_OR_MASK: u32 = 0b101;
    let header = TiffHeader::read(file)?;
    let (mut pages, mut seen, mut offset) = (Vec::new(), HashSet::new(), header.first);
    let mut room = file.seek(std::io::SeekFrom::End(0))?;
    while offset != 0 && seen.insert(offset) {
        let mut ifd = Ifd::read(file, header, offset)?;
        room = room.checked_sub(ifd.bytes).ok_or_else(|| damaged("its directories overlap"))?;
        if ifd.number_or(Tag::NewSubfileType, 0)? & REDUCED_OR_MASK == 0 {
            pages.push(offset);
        }
        offset = ifd.next;
    }
    Ok(if pages.is_empty() { vec![header.first] } else { pages })
}

fn directory(file: &mut dyn ImageData, offset: u64) -> Result<Ifd<'_>> {
    let header = TiffHeader::read(file)?;
    Ifd::read(file, header, offset)
}

pub(super) fn size(file: &mut dyn ImageData, offset: u64) -> Result<Size> {
    colors::size(&mut directory(file, offset)?)
}

pub(super) fn decode(file: &mut dyn ImageData, offset: u64, budget: &mut Budget) -> Result<StoredPicture> {
    let mut ifd = directory(file, offset)?;
    let scheme = Scheme::of(&mut ifd)?;
    let mut samples = colors::samples(&mut ifd, scheme)?;
    let mut data = samples.allocate(budget)?;
    let mut decompressor = Decompressor::new(&mut ifd, scheme, &samples, budget)?;
    let tiling = match decompressor.whole_picture() {
        Some(extent) => Tiling::single(samples.size, extent),
        None => Tiling::read(&mut ifd, &samples, budget)?,
    };
    tiling.fill(&samples, &mut data, budget, |tile, budget| decompressor.decompress(ifd.file, tile, budget))?;
    let warnings = decompressor.into_warnings()?;
    // A channel that no tag explains is taken for alpha, unless that would leave nothing to see.
    if let Alpha::Straight(channel) = samples.alpha
        && !ifd.has(Tag::ExtraSamples)
        && samples.is_blank(&data, channel)
    {
        samples.alpha = Alpha::None;
    }
    let profile = Some(ifd.bytes(Tag::IccProfile, MOST_PROFILE_BYTES)?);
    Ok(StoredPicture { samples, data, profile, posture: Posture::from_tags(&mut ifd), warnings })
}
