//! Choosing how to code a picture.

use super::coded::{Coded, plain_background};
use super::layers::exact;
use super::layers::foreground::Foreground;
use super::options::{EncodeOptions, Mode};
use super::separate::{Separation, binarize};
use crate::codec::iw44;
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::iff::ChunkId;
use crate::raster::{Image, PixelFormat};

pub(super) fn code(image: Image, dpi: Option<u32>, options: &EncodeOptions) -> Result<Coded> {
    options.admit(image.size(), Mode::Bitonal)?;
    if matches!(options.mode, Mode::Auto | Mode::Bitonal) && is_black_and_white(&image) {
        return Ok(Coded::bitonal(image.into()));
    }
    options.admit(image.size(), Mode::Layered)?;
    let image = match image.format() {
        PixelFormat::Gray | PixelFormat::Rgb => image,
        _ => image.to_format(PixelFormat::Rgb),
    };
    match options.mode {
        Mode::Bitonal => Ok(Coded::bitonal(binarize(&image))),
        Mode::Photo => photo(&image, options),
        Mode::Palette => palette(&image, options),
        Mode::Auto | Mode::Layered => {
            let separation = Separation::of(&image);
            let plan = BackgroundPlan::new(image.size(), dpi, separation.background_detail(), options.quality);
            if options.mode == Mode::Auto && separation.is_photo() {
                return photo(&image, options);
            }
            let layers =
                separation.into_layers(options.background_reduction(dpi.unwrap_or(300)).unwrap_or(plan.reduction));
            let mut coded = Coded { mask: Some(layers.mask), ..Coded::new(Mode::Layered) };
            match layers.foreground {
                Foreground::Palette(colors) => coded.colors = Some(colors),
                Foreground::Layer(layer) => coded.push_ink_layer(&layer, options)?,
            }
            coded.push(ChunkId::BG44, layers.background.encode(options.wavelet_coder().quality(plan.quality))?);
            Ok(coded)
        }
    }
}

fn photo(image: &Image, options: &EncodeOptions) -> Result<Coded> {
    let chunks = match options.photo_bytes {
        Some(bytes) => photo_within(image, bytes, options)?,
        None => options.wavelet_coder().encode(image)?,
    };
    let mut coded = Coded::new(Mode::Photo);
    coded.push(ChunkId::BG44, chunks);
    Ok(coded)
}

/// The commonest colour is the background. IW44 has only one colour in four, though, and any other is ink too.
fn palette(image: &Image, options: &EncodeOptions) -> Result<Coded> {
    let paper = exact::census(image)?[0].0;
    let background = plain_background(image.size(), paper)?;
    let mut decoder = iw44::Decoder::new();
    background.iter().try_for_each(|chunk| decoder.decode_chunk(chunk, &options.limits))?;
    let is_exact = matches!(exact::census(&decoder.to_image())?[..], [(only, _)] if only == paper);
    let mut coded = Coded::exact(Mode::Palette, exact::all_but(image, is_exact.then_some(paper)), image, options)?;
    coded.push(ChunkId::BG44, background);
    Ok(coded)
}

/// How finely the background of a layered page is kept.
struct BackgroundPlan {
    reduction: u32,
    quality: u8,
}

impl BackgroundPlan {
    fn new(size: Size, dpi: Option<u32>, detail: f32, quality: u8) -> Self {
        // Cameras and web pages state 72 or 96 dpi whatever they show, so a low figure gives way to
        // the resolution that a sheet of 11 inches would have.
        let guess = (size.width.max(size.height) / 11).min(450);
        let dpi = dpi.filter(|&dpi| dpi > 96).unwrap_or(guess);
        let between = |paper: f32, pictures: f32| (paper + detail * (pictures - paper)).round();
        let reduction = between((dpi as f32 / 100.0).max(3.0), (dpi as f32 / 150.0).max(1.0));
        Self { reduction: (reduction as u32).min(12), quality: quality.saturating_sub(between(10.0, 6.0) as u8) }
    }
}

fn is_black_and_white(image: &Image) -> bool {
    let is_pure = |pixel: &[u8]| matches!(pixel, [0, 0, 0, ..] | [255, 255, 255, ..]);
    match image.format() {
        PixelFormat::Bitonal => true,
        // A row is searched whole, so that the search can run on vectors.
        PixelFormat::Gray => {
            image.rows().all(|row| row.iter().fold(0, |most, gray| gray.wrapping_add(1).max(most)) <= 1)
        }
        format => image.as_bytes().chunks_exact(format.row_bytes(1)).all(is_pure),
    }
}

/// The chunks of a photo whose file takes at most `bytes`.
fn photo_within(image: &Image, bytes: u64, options: &EncodeOptions) -> Result<Vec<Vec<u8>>> {
    /// The magic, the form's header and the INFO chunk.
    const PAGE_HEADER: u64 = 34;
    /// An id, a length and perhaps a byte of padding.
    const CHUNK_HEADER: u64 = 9;
    const MOST_CHUNKS: u64 = 3;
    let too_few = || Error::invalid_input(format!("{bytes} bytes are too few for a page"));
    let payload = bytes.checked_sub(PAGE_HEADER + MOST_CHUNKS * CHUNK_HEADER).ok_or_else(too_few)?;
    options.wavelet_coder().bytes(payload.try_into().unwrap_or(usize::MAX)).encode(image)
}
