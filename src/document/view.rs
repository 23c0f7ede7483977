//! What to draw.

use crate::cancel::CancelToken;
use crate::compose::{Layer, Screen};
use crate::error::{Error, Result};
use crate::format::annotation::Color;
use crate::geometry::{Rect, Rotation, Size};
use crate::named::named;
use crate::raster::PixelFormat;

/// The longest side of a scaled page: the largest page at a zoom of 256.
const LONGEST_SIDE: u64 = 1 << 24;

/// How much of a page's data to decode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Detail {
    /// All of it: the pixels are DjVuLibre's.
    #[default]
    Exact,
    /// Leaves out the refinements of the background that a view of this size can hardly show.
    /// The pixels may change between releases.
    Draft,
}

named!(Detail, "detail", { Exact => "exact", Draft => "draft" });

/// What to draw of a page: at which size, which part, which layers.
///
/// A size is that of the whole page after all turns. A side that is computed is rounded to the
/// nearest pixel, and is at least 1.
///
/// ```
/// use djvukit::{Document, PixelFormat, Rect, Size, View};
///
/// let page = Document::open("testdata/sample.djvu")?.page(0)?;
/// let tile = View::dpi(600).region(Rect::from_xywh(512, 0, 256, 256)).format(PixelFormat::Rgba);
/// assert_eq!(page.render(&tile)?.size(), Size::new(256, 256));
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct View {
    scale: Scale,
    pub(crate) region: Option<Rect>,
    pub(crate) rotation: Rotation,
    pub(crate) layer: Layer,
    pub(crate) detail: Detail,
    pub(crate) format: Option<PixelFormat>,
    pub(crate) screen: Screen,
    pub(crate) cancel: Option<CancelToken>,
}

#[derive(Clone, Copy, Debug, Default)]
enum Scale {
    #[default]
    Native,
    Subsample(u32),
    Width(u32),
    Height(u32),
    Fit(Size),
    Stretch(Size),
    Dpi(u32),
}

impl View {
    /// The page at its own size.
    pub fn native() -> Self {
        Self::default()
    }

    /// Each side divided by `factor`, rounding up.
    pub fn subsample(factor: u32) -> Self {
        Self::scaled(Scale::Subsample(factor))
    }

    /// This many pixels wide; the height follows.
    pub fn width(width: u32) -> Self {
        Self::scaled(Scale::Width(width))
    }

    /// This many pixels high; the width follows.
    pub fn height(height: u32) -> Self {
        Self::scaled(Scale::Height(height))
    }

    /// The largest size of the page's shape that fits in `size`.
    pub fn fit(size: Size) -> Self {
        Self::scaled(Scale::Fit(size))
    }

    /// Exactly `size`, whatever the page's shape.
    pub fn stretch(size: Size) -> Self {
        Self::scaled(Scale::Stretch(size))
    }

    /// The page at this resolution, in pixels per inch.
    pub fn dpi(dpi: u32) -> Self {
        Self::scaled(Scale::Dpi(dpi))
    }

    fn scaled(scale: Scale) -> Self {
        Self { scale, ..Self::default() }
    }

    /// Only this part of the scaled page, which must lie within it. Its pixels are those of the
    /// same crop of the whole page, so tiles have no seams.
    pub fn region(self, region: Rect) -> Self {
        Self { region: Some(region), ..self }
    }

    /// A turn on top of the page's own.
    pub fn rotate(self, rotation: Rotation) -> Self {
        Self { rotation, ..self }
    }

    /// Which layers to draw. Default: [`Layer::Color`].
    pub fn layer(self, layer: Layer) -> Self {
        Self { layer, ..self }
    }

    /// How much data to decode. Default: [`Detail::Exact`].
    pub fn detail(self, detail: Detail) -> Self {
        Self { detail, ..self }
    }

    /// The format of the pixels, unless a canvas brings its own. Default: [`PixelFormat::Rgb`].
    pub fn format(self, format: PixelFormat) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The gamma of the display, from 0.5 to 5, to which colour layers are corrected. Default: 2.2.
    ///
    /// ```
    /// use djvukit::{Color, Document, View};
    ///
    /// let page = Document::open("testdata/bitonal.djvu")?.page(0)?;
    /// let sepia = page.render(&View::native().gamma(1.8).white(Color::new(244, 236, 216)))?;
    /// assert_eq!(sepia.as_bytes()[..3], [244, 236, 216]);
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    pub fn gamma(self, gamma: f64) -> Self {
        Self { screen: Screen { gamma, ..self.screen }, ..self }
    }

    /// The colour that white is shown in, with all others scaled to match. As in DjVuLibre, the blank sheet of
    /// [`Layer::Foreground`] stays white. A mask in [`PixelFormat::Bitonal`] is not changed.
    pub fn white(self, white: Color) -> Self {
        Self { screen: Screen { white: [white.red, white.green, white.blue], ..self.screen }, ..self }
    }

    /// Lets another thread end the render.
    pub fn cancel_with(self, token: &CancelToken) -> Self {
        Self { cancel: Some(token.clone()), ..self }
    }

    pub(super) fn check_gamma(&self) -> Result<()> {
        match self.screen.gamma {
            0.5..=5.0 => Ok(()),
            other => Err(Error::invalid_input(format!("a display's gamma is from 0.5 to 5, not {other}"))),
        }
    }

    /// The size of the whole scaled page, given its size after all turns.
    pub(super) fn scaled_size(&self, page: Size, page_dpi: u32) -> Result<Size> {
        let (width, height) = (u64::from(page.width), u64::from(page.height));
        let times = |side: u64, up: u32, down: u64| ((2 * side * u64::from(up) + down) / (2 * down)).max(1);
        let to_width = |target: u32| (target.into(), times(height, target, width));
        let to_height = |target: u32| (times(width, target, height), target.into());
        let (width, height): (u64, u64) = match self.scale {
            Scale::Subsample(0) | Scale::Dpi(0) => (0, 0),
            Scale::Native => (width, height),
            Scale::Subsample(factor) => (width.div_ceil(factor.into()), height.div_ceil(factor.into())),
            Scale::Width(target) => to_width(target),
            Scale::Height(target) => to_height(target),
            Scale::Fit(size) if u64::from(size.width) * height <= u64::from(size.height) * width => {
                to_width(size.width)
            }
            Scale::Fit(size) => to_height(size.height),
            Scale::Stretch(size) => (size.width.into(), size.height.into()),
            Scale::Dpi(dpi) => (times(width, dpi, page_dpi.into()), times(height, dpi, page_dpi.into())),
        };
        if width.min(height) == 0 {
            return Err(Error::invalid_input("a view's size, subsample or dpi cannot be 0"));
        }
        if width.max(height) > LONGEST_SIDE {
            let message = format!("a view of {width}x{height} is too large: a side can be at most {LONGEST_SIDE}");
            return Err(Error::invalid_input(message));
        }
        Ok(Size::new(width as u32, height as u32))
    }
}
