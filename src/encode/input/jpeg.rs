//! JPEG files.

use std::io::SeekFrom;

use super::color_model::ColorModel;
use super::jpeg_stream::JpegStream;
use super::placement::{CENTIMETERS_PER_INCH, Posture};
use super::reading::{ImageData, cut_short, read_up_to};
use super::stored::StoredPicture;
use crate::error::Result;
use crate::geometry::Size;
use crate::limits::Budget;

/// Reads little of the file, unless thumbnails and profiles come before the frame.
pub(super) fn size(file: &mut dyn ImageData) -> Result<Size> {
    for length in [1 << 16, 1 << 20, 1 << 25] {
        if let Some(size) = JpegStream::new(&read_up_to(file, 0, length)?).size() {
            return Ok(size);
        }
    }
    Err(cut_short())
}

pub(super) fn decode(file: &mut dyn ImageData, budget: &mut Budget) -> Result<StoredPicture> {
    let length = file.seek(SeekFrom::End(0))?;
    budget.charge_bytes(length)?;
    let bytes = read_up_to(file, 0, length)?;
    let stream = JpegStream::new(&bytes);
    let mut stored = stream.decode(false, budget)?;
    // Photoshop stores the paper that shows in place of the ink, and everyone has followed it.
    if stored.samples.model == ColorModel::Cmyk {
        stored.data.iter_mut().for_each(|ink| *ink = !*ink);
    }
    Ok(StoredPicture { profile: Some(profile(&stream)), posture: posture(&stream), ..stored })
}

/// A profile comes in pieces, each after its number and their count.
fn profile(stream: &JpegStream<'_>) -> Vec<u8> {
    let mut pieces: Vec<_> = stream.named(b"ICC_PROFILE\0").filter_map(<[u8]>::split_first_chunk::<2>).collect();
    pieces.sort_by_key(|([number, _], _)| *number);
    pieces.into_iter().flat_map(|(_, piece)| piece).copied().collect()
}

fn posture(stream: &JpegStream<'_>) -> Posture {
    let posture = Posture::from_exif(stream.named(b"Exif\0\0").next());
    let Some(&[_, _, unit, x_high, x_low, y_high, y_low, ..]) = stream.named(b"JFIF\0").next() else { return posture };
    let units_per_inch = match unit {
        1 => Some(1.0),
        2 => Some(CENTIMETERS_PER_INCH),
        _ => None,
    };
    posture.with_density([[x_high, x_low], [y_high, y_low]].map(|pair| u16::from_be_bytes(pair).into()), units_per_inch)
}
