//! DjVu as one more format that `image` can open.

use std::io::{self, Read};
use std::sync::Once;

use image::error::{DecodingError, ImageFormatHint, LimitError, LimitErrorKind};
use image::{ColorType, ImageDecoder, ImageError, ImageResult, hooks};

use crate::document::{Document, Page, View};
use crate::error::{Error, ErrorKind};
use crate::raster::{Canvas, PixelFormat};

/// Lets `image` open DjVu files, by their extension or their signature. It gives the first page at its own size.
///
/// `image` hands over bytes and no path, so an indirect document cannot be opened in this way.
///
/// ```
/// djvukit::register_image_0_25_hooks();
/// let cover = image::open("testdata/sample.djvu")?;
/// assert_eq!(cover.width(), 1748);
/// # Ok::<(), image::ImageError>(())
/// ```
pub fn register_image_0_25_hooks() {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        for extension in ["djvu", "djv"] {
            hooks::register_decoding_hook(extension.into(), Box::new(|reader| Ok(Box::new(FirstPage::read(reader)?))));
        }
        hooks::register_format_detection_hook("djvu".into(), b"AT&TFORM", None);
    });
}

struct FirstPage {
    page: Page,
    is_color: bool,
}

impl FirstPage {
    fn read(mut reader: impl Read) -> ImageResult<Self> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes)?;
        let page = Document::from_bytes(bytes).and_then(|document| document.page(0)).map_err(image_error)?;
        let is_color = page.leanest_format(&View::native()).map_err(image_error)? == PixelFormat::Rgb;
        Ok(Self { page, is_color })
    }
}

impl ImageDecoder for FirstPage {
    fn dimensions(&self) -> (u32, u32) {
        (self.page.size().width, self.page.size().height)
    }

    fn color_type(&self) -> ColorType {
        if self.is_color { ColorType::Rgb8 } else { ColorType::L8 }
    }

    fn read_image(self, buffer: &mut [u8]) -> ImageResult<()> {
        let format = if self.is_color { PixelFormat::Rgb } else { PixelFormat::Gray };
        let mut canvas = Canvas::new(buffer, self.page.size(), format).map_err(image_error)?;
        self.page.render_into(&View::native(), &mut canvas).map(drop).map_err(image_error)
    }

    fn read_image_boxed(self: Box<Self>, buffer: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(buffer)
    }
}

fn image_error(error: Error) -> ImageError {
    match error.kind() {
        ErrorKind::Io => io::Error::from(error).into(),
        ErrorKind::LimitExceeded => ImageError::Limits(LimitError::from_kind(LimitErrorKind::InsufficientMemory)),
        _ => ImageError::Decoding(DecodingError::new(ImageFormatHint::Name("DjVu".into()), error)),
    }
}
