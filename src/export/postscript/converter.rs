//! The settings of a conversion.

use std::io::Write;

use super::{Booklet, file};
use crate::compose::Layer;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::export::pdf::Report;
use crate::job::Job;
use crate::named::named;

/// What the printer must understand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// Nothing is compressed, and colours are the device's.
    One,
    /// Masks are in Group 4, and backgrounds in JPEG.
    #[default]
    Two,
    /// Ink of many colours is deflated too.
    Three,
}

named!(Level, "PostScript level", { One => "1", Two => "2", Three => "3" });

/// Which way up the paper is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Orientation {
    /// Whichever suits the page.
    #[default]
    Auto,
    /// As the printer has it.
    Portrait,
    /// Turned by a quarter.
    Landscape,
}

named!(Orientation, "orientation", { Auto => "auto", Portrait => "portrait", Landscape => "landscape" });

/// Converts pages to PostScript. The same pages and settings always give the same bytes.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Converter {
    pub(super) level: Level,
    pub(super) is_eps: bool,
    pub(super) layer: Layer,
    pub(super) is_gray: bool,
    pub(super) device_gamma: Option<f64>,
    pub(super) orientation: Orientation,
    pub(super) zoom: Option<f64>,
    pub(super) has_frame: bool,
    pub(super) has_crop_marks: bool,
    pub(super) copies: Option<u32>,
    pub(super) booklet: Option<Booklet>,
    pub(super) job: Job,
}

impl Converter {
    /// Level 2 in sRGB, with each page as large as its sheet allows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Default: [`Level::Two`].
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Makes a figure of one page, for another document to hold. It has no sheet, so it has no orientation, crop marks,
    /// copies or booklet either.
    pub fn eps(self, is_eps: bool) -> Self {
        Self { is_eps, ..self }
    }

    /// Which layers to print. Default: [`Layer::Color`].
    pub fn layer(self, layer: Layer) -> Self {
        Self { layer, ..self }
    }

    /// Turns colours into greys.
    pub fn gray(self, is_gray: bool) -> Self {
        Self { is_gray, ..self }
    }

    /// Uses the device's own colours in place of sRGB, corrected for its gamma, from 0.3 to 5. At 2.2 they are unchanged.
    pub fn device_colors(self, gamma: f64) -> Self {
        Self { device_gamma: Some(gamma), ..self }
    }

    /// Default: [`Orientation::Auto`]. A booklet is always printed across.
    pub fn orientation(self, orientation: Orientation) -> Self {
        Self { orientation, ..self }
    }

    /// Prints at this many times the true size, from 0.01 to 100. With `None`, the default, a page fits its sheet, and
    /// a figure has its true size.
    pub fn zoom(self, zoom: Option<f64>) -> Self {
        Self { zoom, ..self }
    }

    /// Draws a thin grey line around each page.
    pub fn frame(self, has_frame: bool) -> Self {
        Self { has_frame, ..self }
    }

    /// Marks where to cut each page out.
    pub fn crop_marks(self, has_crop_marks: bool) -> Self {
        Self { has_crop_marks, ..self }
    }

    /// Asks the printer for this many collated copies, at least 1.
    pub fn copies(self, copies: u32) -> Self {
        Self { copies: Some(copies), ..self }
    }

    /// Prints two pages a side, to be folded.
    pub fn booklet(self, booklet: Booklet) -> Self {
        Self { booklet: Some(booklet), ..self }
    }

    /// Its steps are sides of sheets.
    pub fn job(self, job: &Job) -> Self {
        Self { job: job.clone(), ..self }
    }

    /// Writes these pages, counting from 0, in this order, and flushes `out`.
    ///
    /// A page that cannot be decoded stays blank, and is among the report's failures. A figure fails with it.
    pub fn write(
        &self,
        document: &Document,
        pages: impl IntoIterator<Item = usize>,
        mut out: impl Write,
    ) -> Result<Report> {
        let count = document.page_count();
        let checked = |index| if index < count { Ok(index) } else { Err(Error::past_end(index, count)) };
        let pages: Vec<usize> = pages.into_iter().map(checked).collect::<Result<_>>()?;
        let fault = match self {
            _ if pages.is_empty() => "there is no page to print",
            Self { is_eps: true, .. } if pages.len() > 1 => "an EPS figure holds one page, and no more",
            Self { zoom: Some(zoom), .. } if !(0.01..=100.0).contains(zoom) => "the zoom is from 0.01 to 100",
            Self { device_gamma: Some(gamma), .. } if !(0.3..=5.0).contains(gamma) => {
                "a printer's gamma is from 0.3 to 5"
            }
            Self { copies: Some(0), .. } => "the number of copies is at least 1",
            Self { booklet: Some(booklet), .. } if !booklet.is_sound() => {
                "a booklet's distances are at most 720 points"
            }
            Self { is_eps: true, .. } => {
                let figure = Self {
                    orientation: Orientation::Auto,
                    has_crop_marks: false,
                    copies: None,
                    booklet: None,
                    ..self.clone()
                };
                return file::write(&figure, document, &pages, &mut out);
            }
            _ => return file::write(self, document, &pages, &mut out),
        };
        Err(Error::invalid_input(fault))
    }
}
