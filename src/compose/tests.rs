//! The fast pipeline against the plain one, on random pages.

use fastrand::Rng;

use super::{Coloring, Composition, Paint, Picture, Reduced, Scene, Stencil, reference};
use crate::codec::iw44;
use crate::codec::jb2::{Mask, Placement};
use crate::format::info::Info;
use crate::format::palette::Palette;
use crate::geometry::{Rect, Rotation, Size};
use crate::limits::{Budget, Limits};
use crate::raster::{Bitmap, Image, PixelFormat};
use crate::simd::for_each_level;

fn noise(rng: &mut Rng, size: Size, format: PixelFormat) -> Image {
    let bytes = (0..format.row_bytes(size.width) * size.height as usize).map(|_| rng.u8(..)).collect();
    Image::from_bytes(size, format, bytes).unwrap()
}

/// Shapes that overlap one another, and overhang the top and the right edge.
fn stencil(rng: &mut Rng, page: Size) -> Stencil {
    let mut shape = |widest| {
        let size = Size::new(rng.u32(0..widest), rng.u32(0..45));
        Bitmap::from(noise(rng, size, PixelFormat::Bitonal))
    };
    let shapes = [4, 20, 40, 70, 150].map(&mut shape);
    let place = |_| {
        let shape = rng.usize(..shapes.len());
        let (left, bottom) = (rng.u32(..page.width + 20), rng.u32(..page.height + 20));
        let top = page.height as i32 - (bottom + shapes[shape].height()) as i32;
        Placement { shape: shape as u32, left: left as i32, top }
    };
    let count = [0, 5, 30, 90][page.area() as usize % 4];
    let mask = Mask::from_parts(page, &shapes, (0..count).map(place).collect());
    Stencil::new(mask, &mut Budget::default()).unwrap()
}

fn picture(rng: &mut Rng, size: Size) -> Picture {
    let is_color = rng.bool();
    if rng.u8(..3) == 0 {
        let format = if is_color { PixelFormat::Rgb } else { PixelFormat::Gray };
        let mut image = noise(rng, size, format);
        let flat_bytes = rng.usize(..=image.as_bytes().len());
        image.as_bytes_mut()[..flat_bytes].fill(200);
        return Picture::Pixels(image);
    }
    // Any bytes are a valid stream, if there are enough of them.
    let mut chunk = vec![0, 70, if is_color { 0x01 } else { 0x81 }, 2];
    chunk.extend([size.width as u16, size.height as u16].map(u16::to_be_bytes).as_flattened());
    chunk.push(0x80);
    chunk.extend((0..size.area().min(40_000) * 4 + 20_000).map(|_| rng.u8(..)));
    let mut wavelet = iw44::Decoder::new();
    wavelet.decode_chunk(&chunk, &Limits::new()).unwrap();
    Picture::Wavelet(wavelet)
}

fn output_size(rng: &mut Rng, page: Size) -> Size {
    let n = [1, 2, 3, 4, rng.u32(1..=15)][rng.usize(..5)];
    match rng.u8(..5) {
        0 => Size::new(rng.u32(1..2 * page.width), rng.u32(1..2 * page.height)),
        1 => Size::new(rng.u32(1..=page.width.div_ceil(3 * n)), rng.u32(1..=page.height.div_ceil(3 * n))),
        2 => Size::new((page.width / n).max(1), (page.height / n).max(1)),
        _ => page.reduced(n),
    }
}

fn crop(image: &Image, region: Rect) -> Image {
    let columns = 3 * region.left as usize..3 * region.right as usize;
    let rows = (region.top..region.bottom).flat_map(|y| image.row(y as u32)[columns.clone()].to_vec());
    Image::from_bytes(region.size(), PixelFormat::Rgb, rows.collect()).unwrap()
}

fn assert_agrees(rng: &mut Rng, scene: Scene<'_>, info: Info, seed: u64) {
    let rotation = Rotation::from_degrees(90 * rng.i32(-3..=3).max(0)).unwrap();
    let size = output_size(rng, info.size).rotated(rotation);
    let expected = reference::render(scene, info, size, rotation);
    let composition = Composition::new(scene, info, size, rotation);
    let (left, top) = (rng.u32(..size.width), rng.u32(..size.height));
    let tile = Rect::from_xywh(left as i32, top as i32, rng.u32(1..=size.width - left), rng.u32(1..=size.height - top));
    let formats = [PixelFormat::Bitonal, PixelFormat::Gray, PixelFormat::Bgr, PixelFormat::Rgba, PixelFormat::Bgra];
    for (region, format) in [(size.into(), PixelFormat::Rgb), (tile, PixelFormat::Rgb), (tile, formats[rng.usize(..5)])]
    {
        let expected = crop(&expected, region).to_format(format);
        for_each_level(|| {
            let drawn = composition.rows(region, format).collect(region.height());
            assert!(drawn == expected, "seed {seed}: {region:?} of {} at {size}, {rotation:?}, {format:?}", info.size);
        });
    }
}

#[test]
fn every_region_on_every_instruction_set_equals_the_reference() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let page = if seed % 20 == 0 {
            Size::new(rng.u32(1..9), rng.u32(1..600))
        } else {
            Size::new(rng.u32(1..300), rng.u32(1..100))
        };
        let info = Info { gamma: [22, 22, 14, 31][rng.usize(..4)], ..Info::new(page, 300) };
        let stencil = stencil(rng, page);
        let (behind, before) = ([1, 3, 6, rng.u32(1..=12)][rng.usize(..4)], [12, rng.u32(1..=12)][rng.usize(..2)]);
        let (paper, colors) = (picture(rng, page.reduced(behind)), picture(rng, page.reduced(before)));
        let palette = Palette {
            colors: vec![[0; 3], [255, 40, 7], [9, 200, 130], [90; 3]],
            indices: stencil.mask.placements().iter().map(|_| rng.u16(..4)).collect(),
        };
        let coloring = Coloring::new(&stencil.mask, palette);

        let background = (rng.u8(..6) > 0).then_some(Reduced { picture: &paper, reduction: behind });
        let paints = [Paint::Picture(Reduced { picture: &colors, reduction: before }), Paint::Palette(&coloring)];
        assert_agrees(rng, Scene::Mask(&stencil), info, seed);
        for paint in paints.map(Some).into_iter().chain([None]) {
            assert_agrees(
                rng,
                Scene::Color { background, foreground: paint.map(|paint| (&stencil, paint)) },
                info,
                seed,
            );
        }
    }
}
