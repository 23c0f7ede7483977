//! Decoding the layers that a view shows, and doing without those that cannot be had.

use std::sync::Arc;

use super::decode::ColorLayer;
use super::{LayerCodec, Layers, Part};
use crate::cancel::CancelToken;
use crate::compose::{Coloring, Layer, Paint, Scene, Stencil};
use crate::document::Report;
use crate::document::page::wavelet_header;
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::parallel;

/// What a render is to decode.
#[derive(Clone, Copy, Default)]
pub(crate) struct Request<'a> {
    pub(crate) layer: Layer,
    /// For a draft, the page pixels along one side of a pixel of the view.
    pub(crate) draft_scale: Option<f64>,
    pub(crate) cancel: Option<&'a CancelToken>,
}

/// The layers that make up one picture of a page. A foreground comes only with a mask, and a
/// background comes with a mask only if there is a foreground too.
#[derive(Clone, Default)]
pub(crate) struct Decoded {
    pub(crate) mask: Option<Arc<Stencil>>,
    pub(crate) foreground: Option<Foreground>,
    pub(crate) background: Option<Arc<ColorLayer>>,
    pub(crate) report: Report,
}

#[derive(Clone)]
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

/// The outcome for each layer that was asked for.
#[derive(Clone, Default)]
struct Outcomes {
    mask: Option<Result<Arc<Stencil>>>,
    foreground: Option<Result<Foreground>>,
    background: Option<Result<Arc<ColorLayer>>>,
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
        let shown = self.shown(request.layer);
        let (report, background_chunks) = self.survey(shown, request.draft_scale);
        self.select(request.layer, self.decode_parts(shown, background_chunks, request.cancel)?, report)
    }

    /// What each of these modes shows, with every layer decoded once.
    pub(crate) fn decode_each(&self, modes: &[Layer], cancel: &CancelToken) -> Result<Vec<Result<Decoded>>> {
        // The reports come first, so that they claim no bytes which arrive during the decoding.
        let reports: Vec<_> = modes.iter().map(|&mode| self.survey(self.shown(mode), None).0).collect();
        let all = Shown { background: self.background.as_ref(), ..self.shown(Layer::Foreground) };
        let outcomes = self.decode_parts(all, self.survey(all, None).1, Some(cancel))?;
        Ok(modes.iter().zip(reports).map(|(&mode, report)| self.select(mode, outcomes.clone(), report)).collect())
    }

    /// What is known before decoding, and how many of the background's chunks are to be decoded.
    fn survey(&self, shown: Shown<'_>, draft_scale: Option<f64>) -> (Report, usize) {
        let mut report = Report { warnings: self.warnings.clone(), ..Report::default() };
        report.is_degraded = self.interruption.as_ref().is_some_and(Error::is_permanent);
        report.need(self.interruption.iter().flat_map(Error::missing).cloned());
        let chunks = shown.background.map_or(0, |part| self.chunks_to_decode(part, draft_scale, &mut report));
        for part in [shown.mask, shown.mask.and(self.dictionary.as_ref()), shown.foreground].into_iter().flatten() {
            report.need(part.missing(&part.chunks[0]));
        }
        (report, chunks)
    }

    fn decode_parts(
        &self,
        parts: Shown<'_>,
        background_chunks: usize,
        cancel: Option<&CancelToken>,
    ) -> Result<Outcomes> {
        self.page.document().limits().check_pixels(self.page.info().size)?;
        // A palette colours the mask's shapes, and waits for them. A picture need not.
        let (palette, picture) = match parts.foreground.filter(|_| parts.mask.is_some()) {
            Some(part) if part.codec == LayerCodec::Palette => (Some(part), None),
            other => (None, other),
        };
        let front = || {
            let mask = parts.mask.map(|part| self.decode_mask(part, cancel));
            let colored = palette.zip(mask.as_ref().and_then(|mask| mask.as_ref().ok()));
            (colored.map(|(part, mask)| self.decode_palette(part, mask, cancel).map(Foreground::Palette)), mask)
        };
        let ink = || picture.map(|part| self.decode_picture(part, 1, cancel).map(Foreground::Picture));
        let paper = || parts.background.map(|part| self.decode_picture(part, background_chunks.max(1), cancel));
        let back =
            || if picture.and(parts.background).is_some() { parallel::join(paper, ink) } else { (paper(), ink()) };
        let has_both = parts.mask.and(parts.background.or(picture)).is_some();
        let ((by_shape, mask), (background, by_place)) =
            if has_both { parallel::join(front, back) } else { (front(), back()) };
        let foreground = by_shape.or(by_place);
        Ok(Outcomes { mask, foreground, background })
    }

    fn select(&self, mode: Layer, outcomes: Outcomes, mut report: Report) -> Result<Decoded> {
        let shown = self.shown(mode);
        let decoded = self.combine(shown, outcomes, &mut report);
        let mut decoded = decoded.map_err(|error| match error.kind() {
            ErrorKind::NeedsData => Error::needs_data([error.missing(), report.missing()].concat()),
            _ => error,
        })?;
        if shown.mask.or(shown.background).is_none() {
            self.interruption.clone().map_or(Ok(()), Err)?;
            report.warn(Warning::new(format!("the page has no {}, and is drawn white", subject(mode))));
        }
        decoded.report = report.on_page(self.page.index());
        Ok(decoded)
    }

    fn combine(&self, shown: Shown<'_>, outcomes: Outcomes, report: &mut Report) -> Result<Decoded> {
        let foreground = shown.foreground.and(outcomes.foreground);
        let background = shown.background.and(outcomes.background);
        let mut decoded = Decoded::default();
        match shown.mask.and(outcomes.mask).transpose()? {
            None => decoded.background = background.transpose()?,
            Some(mask) if let Err(damage) = self.check_mask_size(&mask) => report.degrade(damage),
            Some(mask) => {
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

    /// How many of the background's chunks are wanted and have arrived. The report gets the rest.
    fn chunks_to_decode(&self, part: &Part, draft_scale: Option<f64>, report: &mut Report) -> usize {
        let wanted = draft_scale.and_then(|scale| self.draft_chunks(part, scale)).unwrap_or(part.chunks.len());
        let missing: Vec<_> = part.chunks[..wanted].iter().map(|chunk| part.missing(chunk)).collect();
        let arrived = missing.iter().take_while(|ranges| ranges.is_empty()).count();
        report.need(missing.into_iter().flatten());
        arrived
    }

    /// The chunks that hold the slices which a view at this scale can show.
    fn draft_chunks(&self, part: &Part, scale: f64) -> Option<usize> {
        let wavelets = part.chunks.iter().filter(|_| part.codec == LayerCodec::Iw44);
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
