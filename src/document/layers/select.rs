//! Decoding the layers that a view shows, and doing without those that cannot be had.

use std::sync::Arc;

use super::decode::ColorLayer;
use super::{Layers, Part};
use crate::cancel::CancelToken;
use crate::compose::{Coloring, Layer, Paint, Scene, Stencil};
use crate::document::Report;
use crate::document::page::{WAVELET_BACKGROUND, wavelet_header};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::iff::ChunkId;
use crate::parallel;

/// What a render is to decode.
#[derive(Clone, Copy, Default)]
pub(crate) struct Request<'a> {
    pub(crate) layer: Layer,
    /// For a draft, the page pixels along one side of a pixel of the view.
    pub(crate) draft_scale: Option<f64>,
    pub(crate) cancel: Option<&'a CancelToken>,
    /// Whether the mask and the background may be decoded side by side.
    pub(crate) may_fork: bool,
}

/// The layers that make up one picture of a page. A foreground comes only with a mask, and a
/// background comes with a mask only if there is a foreground too.
#[derive(Default)]
pub(crate) struct Decoded {
    pub(crate) mask: Option<Arc<Stencil>>,
    pub(crate) foreground: Option<Foreground>,
    pub(crate) background: Option<Arc<ColorLayer>>,
    pub(crate) report: Report,
}

pub(crate) enum Foreground {
    Picture(Arc<ColorLayer>),
    Palette(Arc<Coloring>),
}

impl Decoded {
    pub(crate) fn scene(&self) -> Scene<'_> {
        let paint = self.foreground.as_ref().map(|foreground| match foreground {
            Foreground::Picture(layer) => Paint::Picture(layer.reduced()),
            Foreground::Palette(coloring) => Paint::Palette(coloring),
        });
        match (self.mask.as_deref(), paint) {
            (Some(stencil), None) => Scene::Mask(stencil),
            (stencil, paint) => Scene::Color {
                background: self.background.as_deref().map(ColorLayer::reduced),
                foreground: stencil.zip(paint),
            },
        }
    }
}

/// The layers that a mode shows.
#[derive(Clone, Copy, Default)]
pub(super) struct Shown<'a> {
    pub(super) mask: Option<&'a Part>,
    pub(super) foreground: Option<&'a Part>,
    pub(super) background: Option<&'a Part>,
}

impl Layers<'_> {
    /// As in DjVuLibre, a mask is drawn in black by itself unless both other layers are there.
    pub(super) fn shown(&self, layer: Layer) -> Shown<'_> {
        let (mask, foreground, background) = (self.mask.as_ref(), self.foreground.as_ref(), self.background.as_ref());
        match (layer, mask) {
            (Layer::Background, _) | (Layer::Color | Layer::Black, None) => Shown { background, ..Shown::default() },
            (Layer::Color, Some(_)) if foreground.is_some() && background.is_some() => {
                Shown { mask, foreground, background }
            }
            (Layer::Foreground, Some(_)) => Shown { mask, foreground, background: None },
            _ => Shown { mask, ..Shown::default() },
        }
    }

    pub(crate) fn decode(&self, request: Request<'_>) -> Result<Decoded> {
        self.page.document().limits().check_pixels(self.page.info().size)?;
        let shown = self.shown(request.layer);
        let mut report = Report { warnings: self.warnings.clone(), ..Report::default() };
        report.is_degraded = self.interruption.as_ref().is_some_and(Error::is_permanent);
        report.need(self.interruption.iter().flat_map(Error::missing).cloned());
        let background_chunks = shown.background.map_or(0, |part| self.chunks_to_decode(part, request, &mut report));
        for part in [shown.mask, shown.mask.and(self.dictionary.as_ref()), shown.foreground].into_iter().flatten() {
            report.need(part.missing(&part.chunks[0]));
        }

        let decoded = self.decode_shown(shown, background_chunks, request, &mut report);
        let mut decoded = decoded.map_err(|error| match error.kind() {
            ErrorKind::NeedsData => Error::needs_data([error.missing(), report.missing()].concat()),
            _ => error,
        })?;
        if shown.mask.or(shown.background).is_none() {
            self.interruption.clone().map_or(Ok(()), Err)?;
            report.warn(Warning::new(format!("the page has no {}, and is drawn white", subject(request.layer))));
        }
        decoded.report = report.on_page(self.page.index());
        Ok(decoded)
    }

    fn decode_shown(
        &self,
        shown: Shown<'_>,
        background_chunks: usize,
        request: Request<'_>,
        report: &mut Report,
    ) -> Result<Decoded> {
        let cancel = request.cancel;
        let front = || {
            let Some(mask) = shown.mask.map(|part| self.decode_mask(part, cancel)).transpose()? else {
                return Ok(None);
            };
            let foreground = shown.foreground.map(|part| self.decode_foreground(part, &mask, cancel));
            Ok::<_, Error>(Some((mask, foreground)))
        };
        let back = || shown.background.map(|part| self.decode_picture(part, background_chunks.max(1), cancel));
        let (front, background) = if request.may_fork && shown.mask.is_some() && shown.background.is_some() {
            parallel::join(front, back)
        } else {
            (Ok(front()?), back())
        };

        let mut decoded = Decoded::default();
        match front? {
            None => decoded.background = background.transpose()?,
            Some((mask, _)) if let Err(damage) = self.check_mask_size(&mask) => report.degrade(damage),
            Some((mask, foreground)) => {
                decoded.mask = Some(mask);
                decoded.foreground = optional(foreground, report)?;
                decoded.background = optional(background, report)?;
                if decoded.foreground.is_none() || (shown.background.is_some() && decoded.background.is_none()) {
                    (decoded.foreground, decoded.background) = (None, None);
                }
            }
        }
        let picture = if let Some(Foreground::Picture(layer)) = &decoded.foreground { Some(layer) } else { None };
        for damage in picture.into_iter().chain(&decoded.background).filter_map(|layer| layer.damage.clone()) {
            report.degrade(damage);
        }
        Ok(decoded)
    }

    fn decode_foreground(&self, part: &Part, mask: &Stencil, cancel: Option<&CancelToken>) -> Result<Foreground> {
        match part.id() {
            ChunkId::FGBZ => self.decode_palette(part, mask, cancel).map(Foreground::Palette),
            _ => self.decode_picture(part, 1, cancel).map(Foreground::Picture),
        }
    }

    /// How many of the background's chunks are wanted and have arrived. The report gets the rest.
    fn chunks_to_decode(&self, part: &Part, request: Request<'_>, report: &mut Report) -> usize {
        let wanted = request.draft_scale.and_then(|scale| self.draft_chunks(part, scale)).unwrap_or(part.chunks.len());
        let missing: Vec<_> = part.chunks[..wanted].iter().map(|chunk| part.missing(chunk)).collect();
        let arrived = missing.iter().take_while(|ranges| ranges.is_empty()).count();
        report.need(missing.into_iter().flatten());
        arrived
    }

    /// The chunks that hold the slices which a view at this scale can show.
    fn draft_chunks(&self, part: &Part, scale: f64) -> Option<usize> {
        let wavelets = part.chunks.iter().filter(|chunk| WAVELET_BACKGROUND.contains(&chunk.id));
        let mut headers = wavelets.map_while(|chunk| wavelet_header(&part.component.form, chunk).ok()).peekable();
        let reduction = self.page.info().reduction_of(headers.peek()?.picture.as_ref()?.size).ok()?;
        let enough = draft_slices(scale / f64::from(reduction))?;
        let mut slices = 0;
        let last = headers.position(|header| {
            slices += u32::from(header.slices);
            slices >= enough
        })?;
        Some(last + 1)
    }
}

/// The slices worth decoding when one pixel of the view spans this many of the layer. Encoders end
/// their first chunk after about 74 slices, which shows shapes, and their second after about 84,
/// which shows texture. A layer that is enlarged needs them all.
fn draft_slices(span: f64) -> Option<u32> {
    [(2.0, 70), (0.9, 80)].into_iter().find(|&(least_span, _)| span >= least_span).map(|(_, slices)| slices)
}

/// A colour layer that is damaged or has not arrived costs only the colour.
fn optional<T>(layer: Option<Result<T>>, report: &mut Report) -> Result<Option<T>> {
    match layer.transpose() {
        Err(error) if error.kind() == ErrorKind::NeedsData => report.need(error.missing().iter().cloned()),
        Err(error) if matches!(error.kind(), ErrorKind::Damaged | ErrorKind::Unsupported) => report.degrade(error),
        other => return other,
    }
    Ok(None)
}

fn subject(layer: Layer) -> &'static str {
    match layer {
        Layer::Color | Layer::Black => "picture",
        Layer::Mask | Layer::Foreground => "mask",
        Layer::Background => "background",
    }
}
