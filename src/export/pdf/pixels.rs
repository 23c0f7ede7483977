//! Layers as pixels, before the page's rotation.

use crate::compose::{Composition, Picture, Reduced, Scene};
use crate::format::info::Info;
use crate::geometry::{Rect, Rotation, Size};
use crate::raster::{Image, PixelFormat};

/// What a layer covers whose pixels are `reduction` times the page's. It starts at the bottom left
/// corner, so it may overhang at the top and the right.
pub(super) fn extent(page: Size, reduction: u32) -> Rect {
    let (width, height) = (page.width.next_multiple_of(reduction), page.height.next_multiple_of(reduction));
    Rect::from_xywh(0, page.height as i32 - height as i32, width, height)
}

pub(super) fn draw(scene: Scene<'_>, info: Info, size: Size, format: PixelFormat) -> Image {
    Composition::new(scene, info, size, Rotation::Upright).rows(size.into(), format).collect(size.height)
}

/// A layer at its own resolution with the page's gamma applied, in grey if that is asked for or it has no colour.
pub(super) fn pixels(picture: &Picture, info: Info, gray: bool) -> Image {
    let is_color = match picture {
        _ if gray => false,
        Picture::Wavelet(wavelet) => wavelet.is_color(),
        Picture::Pixels(image) => image.format() == PixelFormat::Rgb,
    };
    let (size, format) = (picture.size(), if is_color { PixelFormat::Rgb } else { PixelFormat::Gray });
    let scene = Scene::Color { background: Some(Reduced { picture, reduction: 1 }), foreground: None };
    let image = draw(scene, Info { size, ..info }, size, format);
    let is_gray = |[red, green, blue]: &[u8; 3]| red == green && green == blue;
    if is_color && image.as_bytes().as_chunks().0.iter().all(is_gray) {
        image.to_format(PixelFormat::Gray)
    } else {
        image
    }
}
