//! Pages that hold their decoded layers.

use std::ops::Deref;
use std::sync::Arc;

use super::layers::{Decoded, Request};
use super::{Page, Report};
use crate::compose::Layer;
use crate::error::Result;
use crate::job::Job;

/// A page with its layers in memory. It dereferences to a [`Page`] that draws any view without decoding, reading or
/// using the cache, so that tiles of a page larger than the cache stay cheap.
///
/// It keeps the layers as they were when it was made: if its [`report`](Self::report) lacks bytes, decode the page
/// again once they have arrived. Drafts are drawn exactly. Clones share the layers.
///
/// ```
/// use djvukit::{Cache, Job, Layer, OpenOptions, Rect, View};
///
/// let document = OpenOptions::new().cache(&Cache::new(0)).open("testdata/layered.djvu")?;
/// let page = document.page(0)?.decode(&Job::new())?;
/// assert!(page.has(Layer::Background));
/// for left in [0, 100, 200] {
///     page.render(&View::native().region(Rect::from_xywh(left, 0, 100, 100)))?;
/// }
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DecodedPage {
    page: Page,
    report: Report,
}

/// What each layer mode shows. The modes share their layers.
pub(super) struct Held(Vec<(Layer, Result<Decoded>)>);

impl Page {
    /// Decodes every layer, and keeps them for as long as the result lives. It fails if the page cannot be drawn in
    /// colour.
    pub fn decode(&self, job: &Job) -> Result<DecodedPage> {
        const MODES: [Layer; 5] = [Layer::Color, Layer::Black, Layer::Mask, Layer::Foreground, Layer::Background];
        let decoded = self.with_layers(|layers| layers.decode_each(&MODES, job.token()))?;
        job.check()?;
        let report = decoded[0].as_ref().map_err(|error| error.clone().on_page(self.index()))?.report.clone();
        job.report(1, Some(1));
        Ok(DecodedPage { page: self.holding(Held(MODES.into_iter().zip(decoded).collect())), report })
    }

    /// The same page, holding just what one view needs.
    #[cfg(feature = "image-files")]
    pub(crate) fn decode_for(&self, view: &super::View) -> Result<Self> {
        let decoded = self.decoded(self.request(view)?)?;
        Ok(self.holding(Held(vec![(view.layer, Ok(decoded))])))
    }

    /// The layers that a request shows: those that the page holds, or else from the cache or the file.
    pub(super) fn decoded(&self, request: Request<'_>) -> Result<Decoded> {
        match self.held.iter().flat_map(|held| &held.0).find(|(mode, _)| *mode == request.layer) {
            Some((_, decoded)) => decoded.clone().map_err(|error| error.on_page(self.index())),
            None => self.with_layers(|layers| layers.decode(request)),
        }
    }

    fn holding(&self, held: Held) -> Self {
        let mut page = self.clone();
        page.held = Some(Arc::new(held));
        page
    }
}

impl DecodedPage {
    /// What a picture of it in colour would report.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Whether it holds that layer. For [`Layer::Color`] and [`Layer::Black`], whether they show more than blank paper.
    pub fn has(&self, layer: Layer) -> bool {
        self.page.decoded(Request { layer, ..Request::default() }).is_ok_and(|decoded| match layer {
            Layer::Mask => decoded.mask.is_some(),
            Layer::Foreground => decoded.foreground.is_some(),
            Layer::Background => decoded.background.is_some(),
            Layer::Color | Layer::Black => decoded.mask.is_some() || decoded.background.is_some(),
        })
    }
}

impl Deref for DecodedPage {
    type Target = Page;

    fn deref(&self) -> &Page {
        &self.page
    }
}
