//! What a file says about one page, before the page's size is known.

use crate::error::{Error, Result};
use crate::format::annotation::Annotations;
use crate::format::text::{PageText, scale_box};
use crate::geometry::{Rect, Rotation, Size};

const USUAL_DPI: u32 = 300;

/// One page of a file read by [`text`](super::text).
#[derive(Clone, Debug)]
pub struct ImportedText {
    pub(super) page: Option<usize>,
    pub(super) id: Option<String>,
    pub(super) text: PageText,
    pub(super) frame: Frame,
}

/// What a file's coordinates refer to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Frame {
    /// The displayed page, from its top left corner. Text may name another size for it.
    Displayed,
    /// The displayed page, from its bottom left corner.
    FromBottom,
    /// The displayed page as it is printed, from its top left corner.
    OnPaper { units_per_inch: u32 },
    /// As in the chunk: rows count from the bottom, and for text the page is unrotated.
    Stored,
    /// As in the chunk, but each row `y` is given as `size.height - 1 - y`. `size` is that of the displayed page.
    DjVuLibreXml { size: Size },
}

impl ImportedText {
    pub(super) fn new(page: Option<usize>, text: PageText, frame: Frame) -> Self {
        Self { page, id: None, text, frame }
    }

    /// The index of the page, counting from 0, if the file says. OCR programs count the pictures of
    /// one run, so the result for a lone picture says 0 whichever page it showed.
    pub fn page(&self) -> Option<usize> {
        self.page
    }

    /// The id of the page, if the file says, as DjVuXML does.
    pub fn page_id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// [`Self::fit_at`] for a page of 300 dpi.
    pub fn fit(&self, page_size: Size, rotation: Rotation) -> Result<PageText> {
        self.fit_at(page_size, rotation, USUAL_DPI)
    }

    /// The text for a page that is displayed at `page_size` after its `rotation`. Its `dpi` matters only for ALTO
    /// that measures on paper and states no size for the page.
    ///
    /// If the OCR saw the page at another size, the boxes are scaled; if it saw a page with a quarter
    /// turn as it is stored, they are turned. It fails if the picture had another shape than the page.
    pub fn fit_at(&self, page_size: Size, rotation: Rotation, dpi: u32) -> Result<PageText> {
        let (text, seen, stored_size) = (self.text.clone(), self.text.page_size(), page_size.rotated(rotation));
        if text.is_empty() {
            return Ok(PageText::without_zones(page_size, String::new()));
        }
        match self.frame {
            Frame::Stored => {
                // The root may be the box around the text, or a few pixels off. Only the page's very shape
                // at quite another size means another scale.
                let root = text.root().bounds();
                let is_page = (root.left, root.top) == (0, 0) && distortion(root.size(), stored_size) < 1.005;
                let is_rescaled = root.width().abs_diff(stored_size.width) > stored_size.width / 20;
                let size = if is_page && is_rescaled { root.size() } else { stored_size };
                Ok(text.with_boxes(size, |rect| rect.flipped(size.height)).scaled(stored_size).rotated(rotation))
            }
            Frame::DjVuLibreXml { size } => {
                let shown = if size.area() == 0 { page_size } else { size };
                let size = if shown == stored_size { stored_size } else { shown.rotated(rotation) };
                let text = text.with_boxes(size, |rect| lowered(rect).flipped(shown.height).flipped(size.height));
                Ok(text.scaled(stored_size).rotated(rotation).on_whole_page(page_size))
            }
            Frame::FromBottom => {
                Ok(text.with_boxes(page_size, |rect| rect.flipped(page_size.height)).on_whole_page(page_size))
            }
            Frame::OnPaper { units_per_inch } => {
                let (inch, pixels) = (Size::new(units_per_inch, units_per_inch), Size::new(dpi, dpi));
                Ok(text.with_boxes(page_size, |rect| scale_box(rect, inch, pixels)).on_whole_page(page_size))
            }
            Frame::Displayed if seen.area() == 0 => Ok(text.on_whole_page(page_size)),
            Frame::Displayed => match (distortion(seen, page_size), distortion(seen, stored_size)) {
                (..MOST_DISTORTION, _) => Ok(text.scaled(page_size)),
                (_, ..MOST_DISTORTION) => Ok(text.scaled(stored_size).rotated(rotation)),
                _ => Err(Error::invalid_input(format!(
                    "the text is for a picture of {seen}, which has not the shape of this page of {page_size}; \
                     check the page number and the rotation"
                ))),
            },
        }
    }
}

const MOST_DISTORTION: f64 = 1.1;

/// How many times more one side must be stretched than the other; at least 1.
fn distortion(from: Size, to: Size) -> f64 {
    let ratio = f64::from(from.width) * f64::from(to.height) / (f64::from(from.height) * f64::from(to.width));
    ratio.max(ratio.recip())
}

fn lowered(rect: Rect) -> Rect {
    Rect { top: rect.top.saturating_add(1), bottom: rect.bottom.saturating_add(1), ..rect }
}

/// One page of a file read by [`annotations`](super::annotations).
#[derive(Clone, Debug)]
pub struct ImportedAnnotations {
    pub(super) page: Option<usize>,
    pub(super) id: Option<String>,
    /// In the stored frame, they were read as for a page of height 0.
    pub(super) annotations: Annotations,
    pub(super) frame: Frame,
}

impl ImportedAnnotations {
    pub(super) fn new(page: Option<usize>, annotations: Annotations, frame: Frame) -> Self {
        Self { page, id: None, annotations, frame }
    }

    /// The index of the page, counting from 0, if the file says.
    pub fn page(&self) -> Option<usize> {
        self.page
    }

    /// The id of the page, if the file says, as DjVuXML does.
    pub fn page_id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// The annotations for a page that is displayed at `page_size`.
    pub fn fit(&self, page_size: Size) -> Annotations {
        let mut annotations = self.annotations.clone();
        let place = |rect: Rect| match self.frame {
            Frame::Stored => rect.flipped(0).flipped(page_size.height),
            Frame::DjVuLibreXml { size } => scale_box(lowered(rect), size, page_size),
            _ => rect,
        };
        annotations.areas.iter_mut().for_each(|area| area.shape.map(place));
        annotations
    }
}

/// Each page gets a copy of the annotations that it shares, which could take memory by the square of the file's size.
pub(super) fn check_sharing(copies: usize, file: &str) -> Result<()> {
    if copies > file.len().max(1 << 18) {
        return Err(Error::invalid_input("too many pages share too many annotations"));
    }
    Ok(())
}
