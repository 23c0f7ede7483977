//! Choosing how to code a picture.

use super::care::{self, Care, FOR_TINY_TYPE};
use super::coded::{Coded, plain_background};
use super::ink::{self, Ink, Origin, Print};
use super::layered;
use super::layers::cells::{Grid, Layer};
use super::layers::drawing::Drawing;
use super::layers::exact;
use super::options::{EncodeOptions, Mode};
use super::pixels::{Blobs, CELL, Plane};
use super::proof::{Fate, Proof};
use super::resolution::Resolution;
use crate::error::{Error, Result};
use crate::iff::ChunkId;
use crate::raster::{Bitmap, Image, PixelFormat};

/// From this quality on, even the grain within the strokes is wanted, which only a photo has.
const FINEST: u8 = 95;

/// `mask` is one that the caller has given, of the picture's size.
pub(super) fn code(image: Image, mask: Option<Bitmap>, dpi: Resolution, options: &EncodeOptions) -> Result<Coded> {
    options.admit(image.size(), Mode::Bitonal)?;
    let is_bitonal = options.mode == Mode::Bitonal || options.mode == Mode::Auto && is_black_and_white(&image);
    match mask {
        Some(mask) if is_bitonal => return Ok(Coded::bitonal(mask)),
        None if is_bitonal && is_black_and_white(&image) => return Ok(Coded::bitonal(image.into())),
        _ => options.admit(image.size(), Mode::Layered)?,
    }
    let image = if image.format() == PixelFormat::Gray { image } else { into_rgb(image) };
    let ink = match (options.mode, mask) {
        (Mode::Bitonal, _) => return bitonal(&image, options),
        (Mode::Photo, _) => {
            let care = Care::even(options.wavelet_coder(), image.size());
            return photo(image, false, care, options);
        }
        (Mode::Palette, _) => return palette(&image, options),
        (_, Some(mask)) => Ink::given(&image, &mask),
        (_, None) => Ink::find(&image, options.job.token())?,
    };
    let suits_photo = ink.is_picture() || ink.is_tiny() || ink.is_washed_out() || options.quality >= FINEST;
    if options.mode == Mode::Auto && ink.origin == Origin::Found && suits_photo {
        let (has_hues, mut care) = (ink.has_hues, Care::even(options.wavelet_coder(), image.size()));
        if ink.is_tiny() && options.quality < FINEST {
            // The paper pays for the type.
            care.coder = care.coder.quality(options.quality.saturating_sub(2 * FOR_TINY_TYPE));
            care.depths =
                ink.mask.cells(CELL, u8::max).zip(&ink.pictures.cells, |ink, picture| ink.max(picture) * FOR_TINY_TYPE);
            care.entry = FOR_TINY_TYPE;
        } else if ink.is_washed_out() && options.quality < FINEST {
            // Such type has no fine detail, and proofreading adds what its marks need.
            care.coder = care.coder.quality(options.quality.saturating_sub(6));
        }
        drop(ink);
        return photo(image, has_hues, care, options);
    }
    let image = into_rgb(image);
    let proof = Proof::new(&image, ink.has_hues, options.quality).on_paper(ink.paper(), ink.light());
    layered::code(&proof, ink, dpi.likely(image.size()), options.background_reduction(dpi.written()), options)
}

fn into_rgb(image: Image) -> Image {
    if image.format() == PixelFormat::Rgb { image } else { image.to_format(PixelFormat::Rgb) }
}

fn photo(image: Image, has_hues: bool, care: Care, options: &EncodeOptions) -> Result<Coded> {
    let size = image.size();
    let layer = Layer { image, hidden: None, grid: Grid::new(size, 1), chroma_weight: 1.0 };
    let proof = Proof::new(&layer.image, has_hues, options.quality);
    let read = |decoded: Image| proof.read(Drawing { background: &decoded, grid: layer.grid, ink: None });
    let (chunks, verdict, advice) = match options.photo_bytes {
        Some(bytes) => {
            let chunks = photo_within(&layer.image, bytes, options)?;
            let verdict = read(care::decode(&chunks)?);
            (chunks, verdict, "more bytes would help")
        }
        None => {
            let (chunks, verdict) = care.code(&layer, read)?;
            (chunks, verdict, "a higher quality would help")
        }
    };
    let mut coded = Coded { warnings: verdict.warning(size, advice).into_iter().collect(), ..Coded::new(Mode::Photo) };
    coded.push(ChunkId::BG44, chunks);
    Ok(coded)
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

/// Marks that the first mask has missed are moved into it, however pale.
fn bitonal(image: &Image, options: &EncodeOptions) -> Result<Coded> {
    let (mut black, turned) = ink::binarize(image, options.job.token())?;
    let proof = Proof::new(image, false, 0);
    let read = |black: &Plane| {
        let mut verdict = proof.read_bitonal(black);
        verdict.fates =
            verdict.fates.zip(&turned, |fate, turned| if turned == 0 { fate } else { fate.min(Fate::Kept) });
        verdict
    };
    let mut verdict = read(&black);
    let is_tiny = Print::of(&Blobs::find(&black)).is_tiny();
    if is_tiny || verdict.share(Fate::Lost) > 0.0 {
        let cells = verdict.cells(if is_tiny { Fate::Kept } else { Fate::Lost }).dilated(2);
        ink::rescue(&mut black, image, &cells.zip(&turned, u8::saturating_sub));
        verdict = read(&black);
    }
    // Their strokes may all be there, and the letters still be past reading.
    verdict.fates = verdict.fates.zip(&ink::tiny_words(&black), |fate, tiny| if tiny == 0 { fate } else { Fate::Lost });
    let warning = verdict.warning(image.size(), "black and white cannot show them");
    Ok(Coded { warnings: warning.into_iter().collect(), ..Coded::bitonal(black.to_bitmap()) })
}

/// The commonest colour is the background. IW44 has only one colour in four, though, and any other is ink too.
fn palette(image: &Image, options: &EncodeOptions) -> Result<Coded> {
    let paper = exact::census(image)?[0].0;
    let background = plain_background(image.size(), paper)?;
    let is_exact = matches!(exact::census(&care::decode(&background)?)?[..], [(only, _)] if only == paper);
    let mut coded = Coded::exact(Mode::Palette, exact::all_but(image, is_exact.then_some(paper)), image, options)?;
    coded.push(ChunkId::BG44, background);
    Ok(coded)
}

pub(super) fn is_black_and_white(image: &Image) -> bool {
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
