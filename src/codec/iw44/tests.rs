use fastrand::Rng;

use super::Decoder;
use super::component::Component;
use super::header::PictureHeader;
use super::layout::{BANDS, Grid, buckets_in};
use super::reference::{self, Plane};
use crate::cancel::CancelToken;
use crate::error::ErrorKind;
use crate::geometry::{Rect, Size};
use crate::limits::{Budget, Limits};
use crate::simd;

fn random_component(rng: &mut Rng, size: Size) -> (Component, Plane) {
    let (grid, mut plane) = (Grid::of(size), Plane::new(size));
    let mut component = Component::new(grid, &mut Budget::default()).unwrap();
    let largest = rng.choice([300, 4000, i16::MAX]).unwrap();
    let mut first_bucket = 0;
    for number in 0..BANDS {
        let (band, buckets) = (&mut component.bands[number], buckets_in(number));
        for _ in 0..rng.choice([0, 3, 16 * buckets * grid.blocks()]).unwrap() {
            let (block, bucket, index) = (rng.usize(..grid.blocks()), rng.usize(..buckets), rng.usize(..16));
            let (mask, values) = match buckets {
                1 => band.open::<1>(block, bucket),
                4 => band.open::<4>(block, bucket),
                _ => band.open::<16>(block, bucket),
            };
            let magnitude = if rng.bool() { largest } else { rng.i16(1..=largest) };
            values[index] = if rng.bool() { magnitude } else { -magnitude };
            *mask |= 1 << index;
            plane.set(block, 16 * (first_bucket + bucket) + index, values[index]);
        }
        first_bucket += buckets;
    }
    (component, plane)
}

fn random_region(rng: &mut Rng, size: Size) -> Rect {
    let (left, top) = (rng.u32(..size.width), rng.u32(..size.height));
    Rect::from_xywh(left as i32, top as i32, rng.u32(1..=size.width - left), rng.u32(1..=size.height - top))
}

fn reference_pixels(picture: &PictureHeader, planes: &[Plane], reduction: u32, region: Rect) -> Vec<u8> {
    let scale = reduction as usize;
    let finest = |index: usize| if index > 0 && picture.half_chroma { scale.max(2) } else { scale };
    let levels: Vec<_> = planes.iter().enumerate().map(|(index, plane)| plane.levels(finest(index))).collect();
    let height = picture.size.reduced(reduction).height as usize;
    let mut pixels = Vec::new();
    for y in (region.top..region.bottom).map(|y| scale * (height - 1 - y as usize)) {
        for x in (region.left..region.right).map(|x| scale * x as usize) {
            match &levels[..] {
                [luma, cb, cr] => pixels.extend(reference::rgb(luma(x, y), cb(x, y), cr(x, y))),
                gray => pixels.push((127 - gray[0](x, y)) as u8),
            }
        }
    }
    pixels
}

#[test]
fn any_region_at_any_reduction_equals_the_reference() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (across, up) = rng.choice([(9, 9), (70, 70), (150, 150), (700, 20), (20, 700)]).unwrap();
        let size = Size::new(rng.u32(1..across), rng.u32(1..up));
        let mut decoder = Decoder::new();
        decoder.picture =
            PictureHeader { size, is_color: rng.bool(), half_chroma: rng.bool(), ..PictureHeader::default() };
        let planes: Vec<Plane>;
        (decoder.components, planes) = (0..decoder.picture.components()).map(|_| random_component(rng, size)).unzip();
        for reduction in [1, 2 << rng.u32(..5)] {
            let reduced = size.reduced(reduction);
            for region in [reduced.into(), random_region(rng, reduced)] {
                let expected = reference_pixels(&decoder.picture, &planes, reduction, region);
                simd::for_each_level(|| {
                    let drawn = decoder.draw(reduction, region);
                    assert!(drawn.as_bytes() == expected, "seed {seed}: {region:?} of {size} reduced by {reduction}");
                });
            }
        }
    }
}

fn first_chunk(slices: u8, side: u16, data: &[u8]) -> Vec<u8> {
    [&[0, slices, 1, 2][..], &side.to_be_bytes(), &side.to_be_bytes(), &[0x80], data].concat()
}

fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    Rng::with_seed(1).fill(&mut bytes);
    bytes
}

fn failure(chunk: &[u8], limits: Limits) -> (ErrorKind, String) {
    let error = Decoder::new().decode_chunk(chunk, &limits).unwrap_err();
    (error.kind(), error.message())
}

#[test]
fn bad_headers_are_named() {
    let message = |chunk: &[u8]| failure(chunk, Limits::new()).1;
    assert_eq!(message(&[0, 1, 1, 2, 0]), "the data is truncated");
    assert_eq!(message(&[0, 1, 2, 0, 0, 1, 0, 1]), "IW44 version 2.0 is unknown");
    assert_eq!(message(&first_chunk(1, 0, &[])), "the picture is empty (0x0)");
    assert_eq!(message(&[1, 1]), "part 2 of the picture stands where part 1 should");
}

#[test]
fn a_cut_chunk_fails_and_leaves_a_picture() {
    let mut decoder = Decoder::new();
    let error = decoder.decode_chunk(&first_chunk(200, 200, &noise(50)), &Limits::new()).unwrap_err();
    assert_eq!((error.kind(), error.message().as_str()), (ErrorKind::Damaged, "the data is truncated"));
    assert_eq!(decoder.to_image().size(), Size::new(200, 200));
    assert_eq!(decoder.decode_chunk(&[1, 1], &Limits::new()).unwrap_err().kind(), ErrorKind::Damaged);
}

#[test]
fn limits_and_cancelling_stop_a_decode() {
    let chunk = first_chunk(200, 500, &noise(100_000));
    let limits = Limits::new();
    for (limits, name) in [
        (limits.page_pixels(1000), "page_pixels"),
        (limits.decode_bytes(100_000), "decode_bytes"),
        (limits.decode_work(10_000), "decode_work"),
    ] {
        let (kind, message) = failure(&chunk, limits);
        assert!(kind == ErrorKind::LimitExceeded && message.contains(name), "{message}");
    }
    let token = CancelToken::new();
    token.cancel();
    let cancelled = Decoder::new().decode_chunk_within(&chunk, &mut Budget::new(&limits, Some(&token)));
    assert_eq!(cancelled.unwrap_err().kind(), ErrorKind::Cancelled);
}
