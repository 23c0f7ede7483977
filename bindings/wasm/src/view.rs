//! What to draw, where things lie in it, and the picture that results.

use bridge::{Failure, Result, ToJson, object};
use djvukit::{Image, PixelFormat, Rect, Rotation, Size};
use wasm_bindgen::Clamped;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
pub struct View(pub(crate) djvukit::View);

#[wasm_bindgen]
impl View {
    /// `scale` names a constructor of [`djvukit::View`], and `numbers` are its arguments.
    #[wasm_bindgen(constructor)]
    pub fn new(scale: &str, numbers: &[u32], degrees: i32, layer: &str, detail: &str) -> Result<Self> {
        let view = match (scale, numbers) {
            ("native", []) => djvukit::View::native(),
            ("subsample", &[factor]) => djvukit::View::subsample(factor),
            ("width", &[width]) => djvukit::View::width(width),
            ("height", &[height]) => djvukit::View::height(height),
            ("dpi", &[dpi]) => djvukit::View::dpi(dpi),
            ("fit", &[width, height]) => djvukit::View::fit(Size::new(width, height)),
            ("stretch", &[width, height]) => djvukit::View::stretch(Size::new(width, height)),
            _ => return Err(Failure::invalid_input("fit and stretch take a size, and the other scales a number")),
        };
        let rotation = Rotation::from_degrees(degrees)
            .ok_or_else(|| Failure::invalid_input("rotate must be a multiple of 90 degrees"))?;
        let view = view.rotate(rotation).layer(layer.parse()?).detail(detail.parse()?);
        Ok(Self(view.format(PixelFormat::Rgba)))
    }

    pub fn region(self, left: i32, top: i32, right: i32, bottom: i32) -> Self {
        Self(self.0.region(Rect::from_edges(left, top, right, bottom)))
    }
}

#[wasm_bindgen]
pub struct Mapping(pub(crate) djvukit::Mapping);

#[wasm_bindgen]
impl Mapping {
    pub fn describe(&self) -> String {
        (object! { "size": self.0.size(), "scaledSize": self.0.scaled_size() }).0
    }

    #[wasm_bindgen(js_name = rectToView)]
    pub fn rect_to_view(&self, left: i32, top: i32, right: i32, bottom: i32) -> String {
        self.0.rect_to_view(Rect::from_edges(left, top, right, bottom)).stringify()
    }

    #[wasm_bindgen(js_name = rectToPage)]
    pub fn rect_to_page(&self, left: i32, top: i32, right: i32, bottom: i32) -> String {
        self.0.rect_to_page(Rect::from_edges(left, top, right, bottom)).stringify()
    }
}

/// An RGBA image and its report.
#[wasm_bindgen]
pub struct Picture {
    pub(crate) image: Image,
    pub(crate) report: djvukit::Report,
}

#[wasm_bindgen]
impl Picture {
    pub fn width(&self) -> u32 {
        self.image.width()
    }

    pub fn report(&self) -> String {
        self.report.stringify()
    }

    #[wasm_bindgen(js_name = intoPixels)]
    pub fn into_pixels(self) -> Clamped<Vec<u8>> {
        Clamped(self.image.into_bytes())
    }
}
