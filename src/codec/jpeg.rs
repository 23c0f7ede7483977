//! JPEG layers (BGjp and FGjp).

use zune_jpeg::JpegDecoder;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::panics::catch_panic;
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::limits::Budget;
use crate::raster::{Image, PixelFormat};

/// The pixels, and the coefficients that a progressive file needs beside them.
const MOST_BYTES_PER_PIXEL: u64 = 3 + 4 * 2;

/// Decodes to RGB. `check_size` may refuse the picture before anything is allocated.
pub(crate) fn decode(data: &[u8], budget: &mut Budget, check_size: impl FnOnce(Size) -> Result<()>) -> Result<Image> {
    let side = usize::from(u16::MAX);
    let options = DecoderOptions::default().set_max_width(side).set_max_height(side).set_strict_mode(true);
    let mut decoder =
        JpegDecoder::new_with_options(ZCursor::new(data), options.jpeg_set_out_colorspace(ColorSpace::RGB));
    let damaged =
        |error: DecodeErrors| Error::damaged(format!("the JPEG data is damaged: {}", error.to_string().trim()));
    catch_panic(|| decoder.decode_headers().map_err(damaged))?;
    let size = decoder.info().map_or(Size::default(), |info| Size::new(info.width.into(), info.height.into()));
    check_size(size)?;
    budget.charge_bytes(size.area() * MOST_BYTES_PER_PIXEL)?;
    budget.charge_work(size.area())?;
    if let Some(token) = budget.cancel_token().cloned() {
        decoder.set_cancel(move || token.is_cancelled());
    }
    let decoded = catch_panic(|| decoder.decode().map_err(damaged));
    budget.poll()?;
    Image::from_bytes(size, PixelFormat::Rgb, decoded?)
        .map_err(|_| Error::unsupported("the JPEG data has an unusual colour space"))
}
