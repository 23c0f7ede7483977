//! A page from layers that were separated elsewhere.

use super::coded::{BLACK, Coded, WHITE, plain_background};
use super::layers::cells::{Grid, Layer};
use super::layers::palette::BlobColors;
use super::layers::{background, exact};
use super::options::{EncodeOptions, Mode};
use super::pixels::Plane;
use crate::codec::{iw44, jb2, jpeg, mmr};
use crate::error::{Error, Result};
use crate::format::info::Info;
use crate::format::palette::Palette;
use crate::geometry::Size;
use crate::iff::ChunkId;
use crate::raster::{Bitmap, Image, PixelFormat};

/// Where a page [from layers](super::NewPage::from_layers) has ink. It sets the page's size.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum MaskLayer {
    /// A picture, to be coded as JB2.
    Bitmap(Bitmap),
    /// The payload of an `Sjbz` chunk that needs no dictionary.
    Jb2(Vec<u8>),
    /// The payload of an `Smmr` chunk.
    Mmr(Vec<u8>),
}

/// The colours of the ink of a page [from layers](super::NewPage::from_layers).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum InkLayer {
    /// One colour for all of it, as red, green and blue.
    Color([u8; 3]),
    /// A picture of the page's size, in which each pixel of ink keeps its very colour. Inks may touch,
    /// and there may be 32,767 of them. A coded mask is coded anew.
    Exact(Image),
    /// A picture, to be coded as IW44. Only what lies under the ink counts.
    Picture(Image),
    /// The payload of an `FGbz` chunk, with a colour for each placement of a coded mask.
    Palette(Vec<u8>),
    /// The payload of an `FG44` chunk.
    Iw44(Vec<u8>),
    /// A JPEG file.
    Jpeg(Vec<u8>),
}

/// What lies behind the ink of a page [from layers](super::NewPage::from_layers).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum BackgroundLayer {
    /// One colour, as red, green and blue. Greys are exact; IW44 may move others by a level or two.
    Color([u8; 3]),
    /// A picture, to be coded as IW44. What lies under the ink does not count.
    Picture(Image),
    /// The payloads of `BG44` chunks, in their order.
    Iw44(Vec<Vec<u8>>),
    /// A JPEG file.
    Jpeg(Vec<u8>),
}

#[derive(Clone, Debug)]
pub(super) struct GivenLayers {
    pub(super) mask: MaskLayer,
    pub(super) ink: InkLayer,
    pub(super) background: BackgroundLayer,
}

impl GivenLayers {
    /// White is transparent in `foreground`, and every other pixel keeps its colour if a palette can hold them.
    pub(super) fn of_pictures(foreground: Image, background: Image) -> Self {
        let mask = MaskLayer::Bitmap(exact::all_but(&foreground, Some(WHITE)));
        let ink = match exact::census(&foreground) {
            Ok(colors) if colors.iter().all(|(color, _)| [BLACK, WHITE].contains(color)) => InkLayer::Color(BLACK),
            Ok(colors) if colors.len() <= 256 => InkLayer::Exact(foreground),
            _ => InkLayer::Picture(foreground),
        };
        let is_white = background.format() != PixelFormat::Bitonal && background.as_bytes().iter().all(|&v| v == 255);
        let background = if is_white { BackgroundLayer::Color(WHITE) } else { BackgroundLayer::Picture(background) };
        Self { mask, ink, background }
    }

    /// Those of the page, or of a usual one if the mask is coded.
    pub(super) fn pixels(&self) -> u64 {
        if let MaskLayer::Bitmap(mask) = &self.mask { mask.size().area() } else { 2480 * 3508 }
    }

    /// Coded layers are decoded first, so that no page is written that cannot be read.
    pub(super) fn code(self, dpi: u32, options: &EncodeOptions) -> Result<(Size, Coded)> {
        let (mask, chunk) = read_mask(self.mask, options).map_err(|error| error.about("the mask"))?;
        let size = mask.size();
        let is_bitonal =
            matches!((&self.ink, &self.background), (InkLayer::Color(BLACK), BackgroundLayer::Color(WHITE)));
        options.admit(size, if is_bitonal { Mode::Bitonal } else { Mode::Layered })?;
        let sheet = Sheet { mask: &mask, dpi, options };
        let mut coded = match (is_bitonal, chunk) {
            (true, None) => return Ok((size, Coded::bitonal(mask))),
            (true, Some(MaskChunk { id, data, .. })) => {
                return Ok((size, Coded { chunks: vec![(id, data)], ..Coded::new(Mode::Bitonal) }));
            }
            (false, chunk) => sheet.ink(self.ink, chunk).map_err(|error| error.about("the ink"))?,
        };
        let (id, payloads) = sheet.background(self.background).map_err(|error| error.about("the background"))?;
        coded.push(id, payloads);
        Ok((size, coded))
    }
}

struct MaskChunk {
    id: ChunkId,
    data: Vec<u8>,
    placements: usize,
}

fn read_mask(layer: MaskLayer, options: &EncodeOptions) -> Result<(Bitmap, Option<MaskChunk>)> {
    let (mask, id, data) = match layer {
        MaskLayer::Bitmap(bitmap) => return Ok((bitmap, None)),
        MaskLayer::Jb2(data) => (jb2::Mask::decode(&data, None, &options.limits)?, ChunkId::SJBZ, data),
        MaskLayer::Mmr(data) => (mmr::decode(&data, &mut options.budget())?, ChunkId::SMMR, data),
    };
    options.admit(mask.size(), Mode::Bitonal)?;
    Ok((mask.to_bitmap(), Some(MaskChunk { id, data, placements: mask.placements().len() })))
}

/// The page that the colour layers must fit.
struct Sheet<'a> {
    mask: &'a Bitmap,
    dpi: u32,
    options: &'a EncodeOptions,
}

impl Sheet<'_> {
    /// The mask with its colours.
    fn ink(&self, ink: InkLayer, chunk: Option<MaskChunk>) -> Result<Coded> {
        let mut coded = Coded::new(Mode::Layered);
        let placements = chunk.as_ref().map(|chunk| chunk.placements);
        match chunk {
            Some(MaskChunk { id, data, .. }) => coded.push(id, [data]),
            None => coded.mask = Some(self.mask.clone()),
        }
        match (ink, placements) {
            (InkLayer::Color(color), None) => coded.colors = Some(BlobColors::plain(color)),
            (InkLayer::Color(color), Some(count)) => {
                coded.push(ChunkId::FGBZ, [Palette { colors: vec![color], indices: vec![0; count] }.to_bytes()]);
            }
            (InkLayer::Exact(picture), _) if picture.size() != self.mask.size() => {
                let (picture, page) = (picture.size(), self.mask.size());
                return Err(Error::invalid_input(format!("a picture of {picture} does not fit a page of {page}")));
            }
            (InkLayer::Exact(picture), _) => {
                return Coded::exact(Mode::Layered, self.mask.clone(), &picture, self.options);
            }
            (InkLayer::Picture(image), _) => {
                coded.push(
                    ChunkId::FG44,
                    self.layer(image, true)?.encode(self.options.wavelet_coder().single_chunk(true))?,
                );
            }
            (InkLayer::Palette(_), None) => return Err(Error::invalid_input("a coded palette needs a coded mask")),
            (InkLayer::Palette(data), Some(count)) => {
                let found = Palette::parse(&data, &mut self.options.budget())?.indices.len();
                if found != count {
                    return Err(Error::invalid_input(format!("the palette colours {found} shapes, not {count}")));
                }
                coded.push(ChunkId::FGBZ, [data]);
            }
            (InkLayer::Iw44(data), _) => coded.push(ChunkId::FG44, self.checked_wavelets(vec![data])?),
            (InkLayer::Jpeg(data), _) => coded.push(ChunkId::FGJP, self.checked_jpeg(data)?),
        }
        Ok(coded)
    }

    fn background(&self, layer: BackgroundLayer) -> Result<(ChunkId, Vec<Vec<u8>>)> {
        Ok(match layer {
            BackgroundLayer::Color(color) => (ChunkId::BG44, plain_background(self.mask.size(), color)?),
            BackgroundLayer::Picture(image) => {
                let layer = match self.options.background_reduction(self.dpi) {
                    Some(reduction) if image.size() == self.mask.size() => {
                        let grid = Grid::new(image.size(), reduction);
                        background::reduce(&image.to_format(PixelFormat::Rgb), &Plane::of_bitmap(self.mask), grid)
                    }
                    _ => self.layer(image, false)?,
                };
                (ChunkId::BG44, layer.encode(self.options.wavelet_coder())?)
            }
            BackgroundLayer::Iw44(chunks) => (ChunkId::BG44, self.checked_wavelets(chunks)?),
            BackgroundLayer::Jpeg(data) => (ChunkId::BGJP, self.checked_jpeg(data)?),
        })
    }

    /// A picture that shows only under the ink, or only beside it.
    fn layer(&self, image: Image, is_ink: bool) -> Result<Layer> {
        let reduction = self.reduction_of(image.size())?;
        let grid = Grid::new(self.mask.size(), reduction);
        let mut hidden = Plane::filled(image.width() as usize, image.height() as usize, 1);
        for y in 0..self.mask.height() {
            let cells = hidden.row_mut(grid.row_of(y as usize));
            let shown = (0..self.mask.width()).filter(|&x| self.mask.get(x, y) == is_ink);
            shown.for_each(|x| cells[(x / reduction) as usize] = 0);
        }
        Ok(Layer::new(image, Some(hidden.to_bitmap()), grid))
    }

    fn checked_wavelets(&self, chunks: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>> {
        let mut decoder = iw44::Decoder::new();
        chunks.iter().try_for_each(|chunk| decoder.decode_chunk(chunk, &self.options.limits))?;
        self.reduction_of(decoder.size()).map(|_| chunks)
    }

    fn checked_jpeg(&self, data: Vec<u8>) -> Result<Vec<Vec<u8>>> {
        jpeg::decode(&data, &mut self.options.budget(), |size| self.reduction_of(size).map(drop))?;
        Ok(vec![data])
    }

    fn reduction_of(&self, layer: Size) -> Result<u32> {
        let advice = "its sides must be the page's, divided by one number from 1 to 12 and rounded up";
        let info = Info::new(self.mask.size(), self.dpi as u16);
        info.reduction_of(layer).map_err(|error| Error::invalid_input(format!("{}: {advice}", error.message())))
    }
}
