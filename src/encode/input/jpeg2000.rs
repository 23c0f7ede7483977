//! JPEG 2000 files and bare codestreams.

use std::io::SeekFrom;

use hayro_jpeg2000::{CancelHandle, ColorSpace, DecodeError, DecodeSettings, DecoderContext};

use super::bounds::check_size;
use super::color_model::ColorModel;
use super::placement::{METERS_PER_INCH, Posture};
use super::reading::{ImageData, cut_short, damaged, number, read_up_to};
use super::samples::{Alpha, Samples};
use super::stored::StoredPicture;
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::limits::Budget;

/// The decoder holds each sample as a float, in its subband, in the wavelet's buffers and in its channel.
const BYTES_PER_SAMPLE: u64 = 16;
const START_OF_CODESTREAM: [u8; 4] = [0xFF, 0x4F, 0xFF, 0x51];
const END_OF_CODESTREAM: [u8; 2] = [0xFF, 0xD9];

pub(super) fn size(file: &mut dyn ImageData) -> Result<Size> {
    let head = read_up_to(file, 0, 1 << 16)?;
    let start = head.windows(4).position(|marker| marker == START_OF_CODESTREAM).ok_or_else(cut_short)?;
    let fields = head.get(start + 8..start + 24).ok_or_else(cut_short)?;
    let [right, bottom, left, top] = [0, 4, 8, 12].map(|at| number(&fields[at..at + 4], true) as u32);
    Ok(Size::new(right.saturating_sub(left), bottom.saturating_sub(top)))
}

pub(super) fn decode(file: &mut dyn ImageData, budget: &mut Budget) -> Result<StoredPicture> {
    let length = file.seek(SeekFrom::End(0))?;
    budget.charge_bytes(length)?;
    let bytes = read_up_to(file, 0, length)?;
    // The decoder makes a blurred picture of whatever part has arrived.
    let codestream = if bytes.starts_with(&START_OF_CODESTREAM) { Some(&bytes[..]) } else { find_box(&bytes, b"jp2c") };
    if !codestream.is_some_and(|stream| stream.windows(2).rev().take(64).any(|marker| marker == END_OF_CODESTREAM)) {
        return Err(cut_short());
    }
    let cancel = budget.cancel_token().cloned().map(|token| CancelHandle::new(move || token.is_cancelled()));
    let image =
        hayro_jpeg2000::Image::new(&bytes, &DecodeSettings { cancel, ..DecodeSettings::default() }).map_err(failure)?;
    let (size, colors) = (Size::new(image.width(), image.height()), usize::from(image.color_space().num_channels()));
    let model = match colors {
        1 => ColorModel::GRAY,
        3 => ColorModel::Rgb,
        4 => ColorModel::Cmyk,
        _ => return Err(Error::unsupported(format!("a JPEG 2000 image of {colors} channels cannot be read"))),
    };
    let (channels, alpha) =
        if image.has_alpha() { (colors + 1, Alpha::Straight(colors)) } else { (colors, Alpha::None) };
    check_size(size, &budget.limits)?;
    budget.fresh().charge_bytes(length + size.area() * channels as u64 * BYTES_PER_SAMPLE)?;
    let samples = Samples { model, alpha, ..Samples::interleaved(size, channels, 8) };
    let mut data = samples.allocate(budget)?;
    let mut context = DecoderContext::default();
    let decoded = image.decode(&mut context).map_err(failure)?;
    if decoded.components().len() != channels {
        return Err(damaged("its channels are not those that its header lists"));
    }
    decoded.store_u8_into(&mut data).map_err(|_| Error::cancelled())?;
    let profile = if let ColorSpace::Icc { profile, .. } = image.color_space() { Some(profile.clone()) } else { None };
    Ok(StoredPicture { profile, posture: posture(&bytes).unwrap_or_default(), ..StoredPicture::new(samples, data) })
}

fn failure(error: DecodeError) -> Error {
    if matches!(error, DecodeError::Cancelled) { Error::cancelled() } else { damaged(error) }
}

/// The resolution of the capture, or else the one to display at.
fn posture(file: &[u8]) -> Option<Posture> {
    let boxes = find_box(find_box(file, b"jp2h")?, b"res ")?;
    let fields: &[u8; 10] = find_box(boxes, b"resc").or_else(|| find_box(boxes, b"resd"))?.first_chunk()?;
    let per_meter = |fraction: usize, exponent: usize| {
        let [numerator, denominator] = [fraction, fraction + 2].map(|at| number(&fields[at..at + 2], true) as f64);
        (numerator / denominator * libm::exp10((fields[exponent] as i8).into())).round() as u32
    };
    Some(Posture::default().with_density([per_meter(4, 9), per_meter(0, 8)], Some(METERS_PER_INCH)))
}

/// The contents of the first box of a type, as far as they are there.
fn find_box<'a>(mut boxes: &'a [u8], kind: &[u8; 4]) -> Option<&'a [u8]> {
    loop {
        let (header, length) = match number(boxes.get(..4)?, true) {
            0 => (8, u64::MAX),
            1 => (16, number(boxes.get(8..16)?, true)),
            length => (8, length),
        };
        let (whole, rest) = boxes.split_at(length.min(boxes.len() as u64) as usize);
        let contents = whole.get(header..)?;
        if whole[4..8] == *kind {
            return Some(contents);
        }
        boxes = rest;
    }
}
