//! What a document may ask for, and the running account that holds a decode to it.

use crate::cancel::CancelToken;
use crate::error::{Error, Result};
use crate::geometry::Size;

/// Bounds on what a document may ask of a decoder. The defaults are above any real document.
///
/// ```
/// let strict = djvukit::Limits::new().page_pixels(100_000_000).decode_bytes(256 << 20);
/// let options = djvukit::OpenOptions::new().limits(strict);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) page_pixels: u64,
    pub(crate) decode_bytes: u64,
    pub(crate) decode_work: u64,
    pub(crate) bzz_bytes: u64,
    pub(crate) content_bytes: u64,
    pub(crate) include_depth: usize,
    pub(crate) annotation_depth: usize,
    pub(crate) outline_depth: usize,
    pub(crate) text_depth: usize,
}

impl Limits {
    /// The default limits.
    pub const fn new() -> Self {
        Self {
            page_pixels: 1 << 30,
            decode_bytes: 2 << 30,
            decode_work: 1 << 31,
            bzz_bytes: 64 << 20,
            content_bytes: 256 << 20,
            include_depth: 16,
            annotation_depth: 64,
            outline_depth: 256,
            text_depth: 32,
        }
    }

    /// The pixels of one page, layer or rendered picture. Default: 2^30.
    pub const fn page_pixels(self, page_pixels: u64) -> Self {
        Self { page_pixels, ..self }
    }

    /// The memory that decoding one layer may take. Default: 2 GiB.
    pub const fn decode_bytes(self, decode_bytes: u64) -> Self {
        Self { decode_bytes, ..self }
    }

    /// The work that decoding one layer may take, in units of about one coded or placed pixel.
    /// Default: 2^31.
    pub const fn decode_work(self, decode_work: u64) -> Self {
        Self { decode_work, ..self }
    }

    /// The bytes that one BZZ chunk may expand to. Default: 64 MiB.
    pub const fn bzz_bytes(self, bzz_bytes: u64) -> Self {
        Self { bzz_bytes, ..self }
    }

    /// The memory that a page's text, its hits, all its annotations together, or the outline may take, printing
    /// included. Default: 256 MiB, which is about 400,000 words or 100,000 links on a page.
    pub const fn content_bytes(self, content_bytes: u64) -> Self {
        Self { content_bytes, ..self }
    }

    /// How deep includes may nest. Default: 16.
    pub const fn include_depth(self, include_depth: usize) -> Self {
        Self { include_depth, ..self }
    }

    /// How deep the lists of an annotation may nest. Default: 64. Above 1,024 it counts as 1,024.
    pub const fn annotation_depth(self, annotation_depth: usize) -> Self {
        Self { annotation_depth, ..self }
    }

    /// How deep bookmarks may nest. Default: 256. Above 1,024 it counts as 1,024.
    pub const fn outline_depth(self, outline_depth: usize) -> Self {
        Self { outline_depth, ..self }
    }

    /// How deep text zones may nest. Default: 32. Above 1,024 it counts as 1,024.
    pub const fn text_depth(self, text_depth: usize) -> Self {
        Self { text_depth, ..self }
    }

    pub(crate) fn check_pixels(&self, size: Size) -> Result<()> {
        if size.area() > self.page_pixels {
            return Err(Error::limit(&format!("a picture of {size}"), "page_pixels", self.page_pixels));
        }
        Ok(())
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

/// What one decode has used so far. Charge before allocating or looping.
#[derive(Debug, Default)]
pub(crate) struct Budget {
    pub(crate) limits: Limits,
    cancel: Option<CancelToken>,
    bytes: u64,
    work: u64,
    is_content: bool,
    /// How many more times than once each byte counts.
    surcharge: u64,
}

impl Budget {
    pub(crate) fn new(limits: &Limits, cancel: Option<&CancelToken>) -> Self {
        Self { limits: *limits, cancel: cancel.cloned(), bytes: 0, work: 0, is_content: false, surcharge: 0 }
    }

    /// For text, annotations or an outline.
    pub(crate) fn for_content(limits: &Limits) -> Self {
        Self { is_content: true, ..Self::new(limits, None) }
    }

    /// From now on, [`Limits::content_bytes`] holds too.
    pub(crate) fn hold_to_content(&mut self) {
        self.is_content = true;
    }

    /// Has `expand` pay in advance for what will be built from its bytes, so that too many are refused early.
    pub(crate) fn with_surcharge<T>(&mut self, surcharge: u64, expand: impl FnOnce(&mut Self) -> T) -> T {
        self.surcharge = surcharge;
        let expanded = expand(self);
        self.surcharge = 0;
        expanded
    }

    #[inline]
    pub(crate) fn charge_bytes(&mut self, bytes: u64) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes.saturating_mul(self.surcharge + 1));
        if self.bytes > self.limits.decode_bytes {
            return Err(Error::limit("the memory needed", "decode_bytes", self.limits.decode_bytes));
        }
        if self.is_content && self.bytes > self.limits.content_bytes {
            return Err(Error::limit("the memory needed", "content_bytes", self.limits.content_bytes));
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn charge_work(&mut self, units: u64) -> Result<()> {
        self.work = self.work.saturating_add(units);
        if self.work > self.limits.decode_work {
            return Err(Error::limit("the work needed", "decode_work", self.limits.decode_work));
        }
        self.poll()
    }

    /// An empty account with the same limits and token.
    pub(crate) fn fresh(&self) -> Self {
        Self::new(&self.limits, self.cancel.as_ref())
    }

    pub(crate) fn cancel_token(&self) -> Option<&CancelToken> {
        self.cancel.as_ref()
    }

    /// Fails if the caller has cancelled. Call it at least once a millisecond.
    #[inline]
    pub(crate) fn poll(&self) -> Result<()> {
        self.cancel.as_ref().map_or(Ok(()), CancelToken::check)
    }
}
