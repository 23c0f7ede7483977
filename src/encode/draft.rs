//! One page, coded as far as it can be alone. Its mask waits for those of the other pages of its batch.

use super::coded::Coded;
use super::given::GivenLayers;
use super::input::is_sane_dpi;
use super::options::EncodeOptions;
use super::page::{Content, NewPage};
use super::picture;
use super::report::{LayerBytes, PageReport};
use crate::codec::{bzz, jb2};
use crate::error::{Result, Warning};
use crate::format::directory::check_label;
use crate::geometry::Rotation;
use crate::iff::ChunkId;
use crate::write::Form;

const ASSUMED_DPI: u32 = 300;

pub(super) struct Draft {
    pub(super) report: PageReport,
    pub(super) label: Option<String>,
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
        let (dpi, (size, mut coded)) = match page.content {
            Content::Layers(layers) => {
                let dpi = sane_dpi(page.dpi, &mut warnings).unwrap_or(ASSUMED_DPI);
                (dpi, layers.code(dpi, options)?)
            }
            content => {
                let (image, dpi) = content.load(&options.budget(), &mut warnings)?;
                let stated = sane_dpi(page.dpi.or(dpi), &mut warnings);
                let dpi = stated.unwrap_or(ASSUMED_DPI);
                match page.background {
                    Some(background) => {
                        let (background, _) = background.load_named(&options.budget(), &mut warnings)?;
                        options.admit(image.size(), super::Mode::Layered)?;
                        (dpi, GivenLayers::of_pictures(image, background).code(dpi, options)?)
                    }
                    None => (dpi, (image.size(), picture::code(image, stated, options)?)),
                }
            }
        };
        let text = page.text.map_or(Ok(None), |text| text.on_picture(size)?.to_bytes(Rotation::Upright))?;
        for (id, payload) in [(ChunkId::TXTZ, text), (ChunkId::ANTZ, page.annotations.to_bytes(size.height)?)] {
            coded.push(id, payload.map(|payload| bzz::encode(&payload)));
        }
        warnings.append(&mut coded.warnings);
        let report = PageReport { mode: coded.mode, size, dpi, bytes: LayerBytes::default(), warnings };
        Ok(Self { report, label: page.label, coded })
    }

    pub(super) fn mask(&self) -> Option<jb2::MaskInput<'_>> {
        self.coded.mask.as_ref().map(|bitmap| jb2::MaskInput { bitmap, colored: self.coded.colors.is_some() })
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

fn sane_dpi(dpi: Option<u32>, warnings: &mut Vec<Warning>) -> Option<u32> {
    warnings.push(Warning::new(match dpi {
        Some(dpi) if is_sane_dpi(dpi) => return Some(dpi),
        Some(dpi) => format!("a resolution of {dpi} dpi is absurd, so {ASSUMED_DPI} is assumed"),
        None => format!("no resolution is given, so {ASSUMED_DPI} dpi is assumed"),
    }));
    None
}
