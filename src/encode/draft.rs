//! One page, coded as far as it can be alone. Its mask waits for those of the other pages of its batch.

use super::coded::Coded;
use super::given::GivenLayers;
use super::ink::Print;
use super::options::{EncodeOptions, Mode};
use super::page::{Companion, Content, NewPage};
use super::picture;
use super::report::{LayerBytes, PageReport};
use super::resolution::Resolution;
use super::tidy::tidy;
use crate::codec::{bzz, jb2};
use crate::error::{Error, Result, Warning};
use crate::format::annotation::Annotations;
use crate::format::directory::check_label;
use crate::geometry::{Rotation, Size};
use crate::iff::ChunkId;
use crate::raster::Bitmap;
use crate::write::Form;

pub(super) struct Draft {
    pub(super) report: PageReport,
    pub(super) label: Option<String>,
    #[cfg(feature = "pdf-input")]
    pub(super) origin: Option<super::pdf::Origin>,
    coded: Coded,
}

impl Draft {
    /// Errors and warnings name the page, and errors its file too.
    pub(super) fn of_page(index: usize, page: NewPage, options: &EncodeOptions) -> Result<Self> {
        let file = page.content.file_name();
        let mut draft = Self::new(page, options).map_err(|error| match file {
            Some(file) => error.about(file).on_page(index),
            None => error.on_page(index),
        })?;
        draft.report.warnings = draft.report.warnings.into_iter().map(|warning| warning.on_page(index)).collect();
        Ok(draft)
    }

    fn new(page: NewPage, options: &EncodeOptions) -> Result<Self> {
        check_label(page.label.as_deref().unwrap_or_default())?;
        let options = &options.for_page(page.mode, page.quality)?;
        let mut warnings = Vec::new();
        #[cfg(feature = "pdf-input")]
        let (page, origin) = super::pdf::unfold(page, options, &mut warnings)?;
        if options.tidies() && (page.text.is_some() || page.annotations != Annotations::default()) {
            return Err(Error::invalid_input("text and links would not fit a page that is straightened or cut"));
        }
        let (dpi, (size, mut coded)) = code(page.content, page.companion, page.dpi, options, &mut warnings)?;
        let measure = || coded.mask.as_ref().map(Print::of_middle);
        #[cfg(feature = "pdf-input")]
        let measure = || if origin.is_some() { None } else { measure() };
        warnings.extend(dpi.doubt(size, measure));
        let text = page.text.map_or(Ok(None), |text| text.on_picture(size)?.to_bytes(Rotation::Upright))?;
        for (id, payload) in [(ChunkId::TXTZ, text), (ChunkId::ANTZ, page.annotations.to_bytes(size.height)?)] {
            coded.push(id, payload.map(|payload| bzz::encode(&payload)));
        }
        warnings.append(&mut coded.warnings);
        let report = PageReport { mode: coded.mode, size, dpi: dpi.written(), bytes: LayerBytes::default(), warnings };
        Ok(Self {
            report,
            label: page.label,
            #[cfg(feature = "pdf-input")]
            origin,
            coded,
        })
    }

    pub(super) fn mask(&self) -> Option<jb2::MaskInput<'_>> {
        let (colored, pieces) = (self.coded.colors.is_some(), self.coded.pieces.as_deref());
        self.coded.mask.as_ref().map(|bitmap| jb2::MaskInput { bitmap, colored, pieces })
    }

    /// The chunks after the page's header, given its coded mask.
    pub(super) fn complete(&mut self, mask: Option<jb2::Encoded>) -> Form {
        let mut chunks = Vec::new();
        if let Some(mask) = mask {
            chunks.push((ChunkId::SJBZ, mask.data));
            chunks.extend(self.coded.colors.take().map(|colors| (ChunkId::FGBZ, colors.into_chunk(&mask.seeds))));
        }
        chunks.append(&mut self.coded.chunks);
        let mut form = Form::new(ChunkId::DJVU);
        for (id, payload) in chunks {
            self.report.bytes.count(id, payload.len() as u64);
            form.push(id, payload);
        }
        form
    }
}

/// The resolution, the size and the layers of a page.
fn code(
    content: Content,
    companion: Option<Companion>,
    dpi: Option<u32>,
    options: &EncodeOptions,
    warnings: &mut Vec<Warning>,
) -> Result<(Resolution, (Size, Coded))> {
    if let (Content::Layers(_), Some(_)) = (&content, &companion) {
        return Err(Error::invalid_input("a page from layers has its mask and its background already"));
    }
    if let Content::Layers(layers) = content {
        let dpi = Resolution::new(dpi, warnings);
        return Ok((dpi, layers.code(dpi.written(), options)?));
    }
    #[cfg(feature = "pdf-input")]
    let content = match content {
        Content::Drawn(drawing) if companion.is_none() && !options.tidies() => return drawing.code(options, warnings),
        content => content,
    };
    let (image, stated) = content.load(&options.budget(), warnings)?;
    let dpi = Resolution::new(dpi.or(stated), warnings);
    let mask = match companion {
        None => None,
        Some(Companion::Background(_)) if options.tidies() => {
            return Err(Error::invalid_input("a page with a given background cannot be straightened or cut"));
        }
        Some(Companion::Background(background)) => {
            options.admit(image.size(), Mode::Layered)?;
            let background = background.load_named(&options.budget(), warnings)?.0;
            return Ok((dpi, GivenLayers::of_pictures(image, background).code(dpi.written(), options)?));
        }
        Some(Companion::Mask(_)) if matches!(options.mode, Mode::Photo | Mode::Palette) => {
            warnings.push(Warning::new(format!("the given mask is not used in {} mode", options.mode.name())));
            None
        }
        Some(Companion::Mask(mask)) => Some(Bitmap::from(mask.load_named(&options.budget(), warnings)?.0)),
    };
    if let Some(mask) = mask.as_ref().map(Bitmap::size).filter(|&size| size != image.size()) {
        return Err(Error::invalid_input(format!("a mask of {mask} does not fit a picture of {}", image.size())));
    }
    let (image, mask) = if options.tidies() { tidy(image, mask, options)? } else { (image, mask) };
    Ok((dpi, (image.size(), picture::code(image, mask, dpi, options)?)))
}
