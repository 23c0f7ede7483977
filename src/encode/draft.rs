//! One page, coded as far as it can be alone. Its mask waits for those of the other pages of its batch.

use super::input::{Scan, check_size, is_sane_dpi};
use super::options::{Effort, EncodeOptions, Mode};
use super::page::{NewPage, Picture};
use super::report::{LayerBytes, PageReport};
use super::separate::{BlobColors, Foreground, Layer, Layers, Separation, binarize};
use crate::codec::{bzz, iw44, jb2};
use crate::error::{Error, Result, Warning};
use crate::format::directory::check_label;
use crate::format::palette::Palette;
use crate::geometry::{Rotation, Size};
use crate::iff::ChunkId;
use crate::limits::Budget;
use crate::raster::{Bitmap, Image, PixelFormat};
use crate::write::Form;

const ASSUMED_DPI: u32 = 300;

pub(super) struct Draft {
    pub(super) report: PageReport,
    pub(super) label: Option<String>,
    mask: Option<Bitmap>,
    colors: Option<BlobColors>,
    /// The chunks that follow the mask and its palette.
    rest: Form,
}

impl Draft {
    /// Errors and warnings name the page, and errors its file too.
    pub(super) fn of_page(index: usize, page: NewPage, options: &EncodeOptions) -> Result<Self> {
        let file = match &page.picture {
            Picture::InFile(frame) => frame.path().map(|path| path.display().to_string()),
            Picture::Decoded(_) => None,
        };
        let mut draft =
            Self::new(page, options).map_err(|error| file.iter().fold(error, Error::about).on_page(index))?;
        draft.report.warnings = draft.report.warnings.into_iter().map(|warning| warning.on_page(index)).collect();
        Ok(draft)
    }

    fn new(page: NewPage, options: &EncodeOptions) -> Result<Self> {
        check_label(page.label.as_deref().unwrap_or_default())?;
        let Scan { image, dpi, mut warnings } = match page.picture {
            Picture::Decoded(image) => Scan { image, dpi: None, warnings: Vec::new() },
            Picture::InFile(frame) => frame.load(&Budget::new(&options.limits, None))?,
        };
        let size = image.size();
        check_size(size, &options.limits)?;
        let stated_dpi = sane_dpi(page.dpi.or(dpi)).map_err(|warning| warnings.push(warning)).ok();
        let dpi = stated_dpi.unwrap_or(ASSUMED_DPI);
        let report = PageReport { mode: Mode::Auto, size, dpi, bytes: LayerBytes::default(), warnings };
        let mut draft = Self { report, label: page.label, mask: None, colors: None, rest: Form::new(ChunkId::DJVU) };
        draft.code_picture(image, stated_dpi, options)?;

        let text = page.text.map_or(Ok(None), |text| text.on_picture(size)?.to_bytes(Rotation::Upright))?;
        for (id, payload) in [(ChunkId::TXTZ, text), (ChunkId::ANTZ, page.annotations.to_bytes(size.height)?)] {
            if let Some(payload) = payload {
                draft.rest.push(id, bzz::encode(&payload));
            }
        }
        Ok(draft)
    }

    fn code_picture(&mut self, image: Image, dpi: Option<u32>, options: &EncodeOptions) -> Result<()> {
        if matches!(options.mode, Mode::Auto | Mode::Bitonal) && is_black_and_white(&image) {
            self.set_bitonal(image.into());
            return Ok(());
        }
        let image = match image.format() {
            PixelFormat::Gray | PixelFormat::Rgb => image,
            _ => image.to_format(PixelFormat::Rgb),
        };
        match options.mode {
            Mode::Bitonal => self.set_bitonal(binarize(&image)),
            Mode::Photo => self.set_photo(&image, options)?,
            Mode::Auto | Mode::Layered => {
                let separation = Separation::of(&image);
                let plan = BackgroundPlan::new(image.size(), dpi, separation.background_detail(), options.quality);
                if options.mode == Mode::Auto && separation.is_photo() {
                    self.set_photo(&image, options)?;
                } else {
                    self.set_layered(separation.into_layers(plan.reduction), plan.quality, options)?;
                }
            }
        }
        Ok(())
    }

    fn set_bitonal(&mut self, mask: Bitmap) {
        (self.report.mode, self.mask) = (Mode::Bitonal, Some(mask));
    }

    fn set_photo(&mut self, image: &Image, options: &EncodeOptions) -> Result<()> {
        let chunks = match options.photo_bytes {
            Some(bytes) => photo_within(image, bytes, options)?,
            None => wavelets(options).quality(options.quality).encode(image)?,
        };
        self.report.mode = Mode::Photo;
        self.report.bytes.background = self.push_all(ChunkId::BG44, chunks);
        Ok(())
    }

    fn set_layered(&mut self, layers: Layers, background_quality: u8, options: &EncodeOptions) -> Result<()> {
        let code = |layer: &Layer, coder: iw44::Encoder| {
            // The eye forgives errors of colour only in fine detail, and a reduced layer has none.
            let chroma_weight = layer.reduction.min(4) as f32;
            coder.chroma_weight(chroma_weight).encode_masked(&layer.image, &layer.hidden)
        };
        match layers.foreground {
            Foreground::Palette(colors) => self.colors = Some(colors),
            Foreground::Layer(layer) => {
                let coder = wavelets(options).quality(options.quality.saturating_sub(5)).single_chunk(true);
                self.report.bytes.foreground = self.push_all(ChunkId::FG44, code(&layer, coder)?);
            }
        }
        let background = code(&layers.background, wavelets(options).quality(background_quality))?;
        self.report.bytes.background = self.push_all(ChunkId::BG44, background);
        (self.report.mode, self.mask) = (Mode::Layered, Some(layers.mask));
        Ok(())
    }

    fn push_all(&mut self, id: ChunkId, chunks: Vec<Vec<u8>>) -> u64 {
        chunks.iter().for_each(|chunk| self.rest.push(id, chunk));
        chunks.iter().map(|chunk| chunk.len() as u64).sum()
    }

    pub(super) fn mask(&self) -> Option<jb2::MaskInput<'_>> {
        self.mask.as_ref().map(|bitmap| jb2::MaskInput { bitmap, colored: self.colors.is_some() })
    }

    /// The chunks after the page's header, given its coded mask.
    pub(super) fn complete(&mut self, mask: Option<jb2::Encoded>) -> Form {
        let mut form = Form::new(ChunkId::DJVU);
        if let Some(mask) = mask {
            self.report.bytes.mask = mask.data.len() as u64;
            form.push(ChunkId::SJBZ, mask.data);
            if let Some(blobs) = self.colors.take() {
                let indices = mask.seeds.iter().map(|&seed| blobs.index_at(seed)).collect();
                let palette = Palette { colors: blobs.colors, indices }.to_bytes();
                self.report.bytes.foreground = palette.len() as u64;
                form.push(ChunkId::FGBZ, palette);
            }
        }
        form.append(self.rest.clone());
        form
    }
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

fn sane_dpi(dpi: Option<u32>) -> Result<u32, Warning> {
    match dpi {
        Some(dpi) if is_sane_dpi(dpi) => Ok(dpi),
        Some(dpi) => Err(Warning::new(format!("a resolution of {dpi} dpi is absurd, so {ASSUMED_DPI} is assumed"))),
        None => Err(Warning::new(format!("no resolution is given, so {ASSUMED_DPI} dpi is assumed"))),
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

fn wavelets(options: &EncodeOptions) -> iw44::Encoder {
    iw44::Encoder::new().fast(options.effort == Effort::Fast)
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
    wavelets(options).bytes(payload.try_into().unwrap_or(usize::MAX)).encode(image)
}
