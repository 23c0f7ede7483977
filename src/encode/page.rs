//! A page that is yet to be coded.

use std::path::Path;

use super::given::{BackgroundLayer, GivenLayers, InkLayer, MaskLayer};
use super::input::{Frame, pages_in_bytes, pages_in_file};
use super::options::Mode;
#[cfg(feature = "pdf-input")]
use super::pdf::{Drawing, PdfPage};
use crate::error::{Error, Result, Warning};
use crate::format::annotation::Annotations;
use crate::format::text::PageText;
use crate::geometry::{Rotation, Size};
use crate::import::ImportedText;
use crate::limits::{Budget, Limits};
use crate::raster::Image;

/// A picture for a [`DocumentBuilder`](super::DocumentBuilder), with what goes with it.
///
/// ```no_run
/// use djvukit::encode::NewPage;
///
/// let mut ocr = djvukit::import::text(&std::fs::read("page.hocr")?)?;
/// let page = NewPage::open("page.png")?.label("iv").imported_text(ocr.remove(0));
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct NewPage {
    pub(super) content: Content,
    pub(super) companion: Option<Companion>,
    pub(super) mode: Option<Mode>,
    pub(super) quality: Option<u8>,
    pub(super) dpi: Option<u32>,
    pub(super) label: Option<String>,
    pub(super) text: Option<Text>,
    pub(super) annotations: Annotations,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Decoded(Image),
    InFile(Frame),
    Layers(Box<GivenLayers>),
    #[cfg(feature = "pdf-input")]
    InPdf(PdfPage),
    /// What a page of a PDF becomes before it is coded.
    #[cfg(feature = "pdf-input")]
    Drawn(Box<Drawing>),
}

/// A second picture that goes with a page's own.
#[derive(Clone, Debug)]
pub(super) enum Companion {
    Mask(Content),
    Background(Content),
}

impl Content {
    fn path(&self) -> Option<&Path> {
        match self {
            Self::InFile(frame) => frame.path(),
            #[cfg(feature = "pdf-input")]
            Self::InPdf(page) => page.path(),
            _ => None,
        }
    }

    pub(super) fn file_name(&self) -> Option<String> {
        self.path().map(|path| path.display().to_string())
    }

    /// As far as it is known without decoding.
    #[cfg_attr(not(feature = "pdf-input"), allow(unused_variables, reason = "only a PDF has no pixels of its own"))]
    pub(super) fn pixels(&self, dpi: Option<u32>) -> u64 {
        match self {
            Self::Decoded(image) => image.size().area(),
            Self::InFile(frame) => frame.pixels().unwrap_or(0),
            Self::Layers(layers) => layers.pixels(),
            #[cfg(feature = "pdf-input")]
            Self::InPdf(page) => page.pixels(dpi),
            #[cfg(feature = "pdf-input")]
            Self::Drawn(drawing) => drawing.size().area(),
        }
    }

    /// The picture, and the resolution that its file states.
    pub(super) fn load(self, budget: &Budget, warnings: &mut Vec<Warning>) -> Result<(Image, Option<u32>)> {
        match self {
            Self::Decoded(image) => Ok((image, None)),
            Self::InFile(frame) => {
                let mut scan = frame.load(budget)?;
                warnings.append(&mut scan.warnings);
                Ok((scan.image, scan.dpi))
            }
            #[cfg(feature = "pdf-input")]
            Self::InPdf(page) => page.draw(None, budget, warnings)?.drawing.into_picture(),
            #[cfg(feature = "pdf-input")]
            Self::Drawn(drawing) => drawing.into_picture(),
            Self::Layers(_) => Err(Error::invalid_input("a page from layers is not one picture")),
        }
    }

    /// As `load`, with the file's name in an error.
    pub(super) fn load_named(self, budget: &Budget, warnings: &mut Vec<Warning>) -> Result<(Image, Option<u32>)> {
        let file = self.file_name();
        self.load(budget, warnings).map_err(|error| if let Some(file) = file { error.about(file) } else { error })
    }
}

#[derive(Clone, Debug)]
pub(super) enum Text {
    Placed(PageText),
    Imported(ImportedText),
}

impl Text {
    pub(super) fn on_picture(self, size: Size) -> Result<PageText> {
        match self {
            Self::Placed(text) => Ok(text.scaled(size)),
            Self::Imported(text) => text.fit(size, Rotation::Upright),
        }
    }
}

impl NewPage {
    /// A page of an [`Image`] or a [`Bitmap`](crate::Bitmap). Alpha is ignored.
    pub fn new(image: impl Into<Image>) -> Self {
        Self::of(Content::Decoded(image.into()))
    }

    /// A page whose layers have been separated already. Black ink on white makes a bitonal page.
    ///
    /// The mask sets the page's size. The sides of a colour layer are the page's, divided by one number
    /// from 1 to 12 and rounded up. Pictures are coded at the builder's quality, and coded chunks are
    /// checked and then stored as they are. The [`Mode`] has no say.
    ///
    /// ```
    /// use djvukit::encode::{BackgroundLayer, DocumentBuilder, EncodeOptions, InkLayer, MaskLayer, NewPage};
    /// use djvukit::{Bitmap, Document, Image, PixelFormat, Size};
    ///
    /// let mut mask = Bitmap::new(Size::new(600, 800));
    /// (100..500).for_each(|x| mask.set(x, 400, true));
    /// let paper = Image::from_bytes(Size::new(200, 267), PixelFormat::Gray, vec![230; 200 * 267])?;
    /// let (red, paper) = (InkLayer::Color([200, 0, 0]), BackgroundLayer::Picture(paper));
    ///
    /// let (mut builder, mut file) = (DocumentBuilder::new(EncodeOptions::new()), Vec::new());
    /// builder.push(NewPage::from_layers(MaskLayer::Bitmap(mask.clone()), red, paper).dpi(300))?;
    /// builder.write(&mut file)?;
    /// assert_eq!(Document::from_bytes(file)?.page(0)?.mask()?.unwrap().to_bitmap(), mask);
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    pub fn from_layers(mask: MaskLayer, ink: InkLayer, background: BackgroundLayer) -> Self {
        Self::of(Content::Layers(Box::new(GivenLayers { mask, ink, background })))
    }

    /// The page in an image file that holds one picture. Otherwise as [`all_in_file`](Self::all_in_file).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        <[Self; 1]>::try_from(Self::all_in_file(path)?).map(|[page]| page).map_err(|pages| {
            Error::invalid_input(format!("it holds {} pictures, not one", pages.len())).about(path.display())
        })
    }

    /// The pages of a PNG, JPEG, TIFF, BMP, netpbm or WebP file, which is told by its content.
    ///
    /// Only headers are read here. The builder decodes the pixels on its own threads, turns them
    /// upright and lays them over white, so the file must stay until the builder has finished.
    ///
    /// The feature `jpeg2000-input` adds JPEG 2000, and `pdf-input` adds PDF. A PDF is read into memory here. Its
    /// pages bring their text, labels and links, and give the book its outline and metadata.
    pub fn all_in_file(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        pages_in_file(path.as_ref())
    }

    /// As [`all_in_file`](Self::all_in_file), for an image file in memory.
    pub fn all_in_bytes(bytes: impl Into<Vec<u8>>) -> Result<Vec<Self>> {
        pages_in_bytes(bytes.into())
    }

    pub(super) fn of(content: Content) -> Self {
        Self {
            content,
            companion: None,
            mode: None,
            quality: None,
            dpi: None,
            label: None,
            text: None,
            annotations: Annotations::default(),
        }
    }

    /// The image file that it comes from.
    pub fn path(&self) -> Option<&Path> {
        self.content.path()
    }

    /// Decodes its picture now. Gives it with the resolution that its file states, and the damage that was worked
    /// around. It fails for a page [from layers](Self::from_layers).
    #[doc(hidden)]
    pub fn into_picture(self, limits: &Limits) -> Result<(Image, Option<u32>, Vec<Warning>)> {
        let mut warnings = Vec::new();
        let (image, dpi) = self.content.load_named(&Budget::new(limits, None), &mut warnings)?;
        Ok((image, dpi, warnings))
    }

    /// The resolution, in place of the file's. One that is missing, or outside 25 to 6000, becomes
    /// 300 with a warning. A page of a PDF is drawn at it.
    pub fn dpi(self, dpi: u32) -> Self {
        Self { dpi: Some(dpi), ..self }
    }

    /// Takes the picture of `mask`, which must be of the same size, in place of the mask that the encoder would
    /// find. Its darker half is ink. The ink's colours and the background still come from this page's picture.
    /// It replaces a background from [`over`](Self::over).
    pub fn masked(self, mask: Self) -> Self {
        Self { companion: Some(Companion::Mask(mask.content)), ..self }
    }

    /// Lays this page's picture over that of `background`, as ScanTailor's split output is meant. All
    /// but its white pixels are ink. The background may be reduced, as in [`from_layers`](Self::from_layers).
    pub fn over(self, background: Self) -> Self {
        Self { companion: Some(Companion::Background(background.content)), ..self }
    }

    /// The [mode](super::EncodeOptions::mode) of this page, in place of the builder's.
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode: Some(mode), ..self }
    }

    /// The [quality](super::EncodeOptions::quality) of this page, in place of the builder's.
    pub fn quality(self, quality: u8) -> Self {
        Self { quality: Some(quality), ..self }
    }

    /// The name that viewers show in place of the page's number, such as `iv`.
    pub fn label(self, label: impl Into<String>) -> Self {
        Self { label: Some(label.into()).filter(|label| !label.is_empty()), ..self }
    }

    /// The text layer. It is scaled to the picture if it was made for another size.
    pub fn text(self, text: PageText) -> Self {
        Self { text: Some(Text::Placed(text)), ..self }
    }

    /// The text layer from an OCR program's file, which is [fitted](ImportedText::fit) to the picture.
    pub fn imported_text(self, text: ImportedText) -> Self {
        Self { text: Some(Text::Imported(text)), ..self }
    }

    /// The page's links, highlights and view settings.
    pub fn annotations(self, annotations: Annotations) -> Self {
        Self { annotations, ..self }
    }
}
