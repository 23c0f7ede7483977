//! Our files through an independent decoder.

use fastrand::Rng;
use hayro_jpeg2000::{DecodeSettings, DecoderContext};

use super::{Goal, encode};
use crate::geometry::Size;
use crate::limits::{Budget, Limits};
use crate::raster::{Image, PixelFormat};
use crate::{CancelToken, Document, ErrorKind, View};

const FINEST: Goal = Goal { bytes: usize::MAX, finest_step: 0.5, coarsest_step: 1000.0 };

fn photo() -> Image {
    Document::open("testdata/photo.djvu")
        .unwrap()
        .page(0)
        .unwrap()
        .render(&View::native())
        .unwrap()
        .to_format(PixelFormat::Rgb)
}

fn coded(image: &Image, visible: Option<Image>, goal: Goal) -> Vec<u8> {
    encode(image, visible, goal, &mut Budget::default()).unwrap()
}

/// The mean squared error of the first `count` samples.
fn error(image: &Image, file: &[u8], count: usize) -> f64 {
    let decoder =
        hayro_jpeg2000::Image::new(file, &DecodeSettings { strict: true, ..DecodeSettings::default() }).unwrap();
    assert_eq!(Size::new(decoder.width(), decoder.height()), image.size());
    let decoded = decoder.decode(&mut DecoderContext::default()).unwrap().data_u8().unwrap();
    assert_eq!(decoded.len(), image.as_bytes().len());
    let squares = decoded.iter().zip(image.as_bytes()).take(count).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2));
    squares.sum::<f64>() / count.min(decoded.len()) as f64
}

/// The sizes cover lines of one sample, partial stripes and partial blocks. Black and white noise has the most planes.
#[test]
fn any_picture_comes_back_at_the_finest_step() {
    let mut rng = Rng::with_seed(1);
    let sides = [1, 2, 3, 5, 8, 63, 64, 65, 129, 262];
    for round in 0..60 {
        let size = Size::new(*rng.choice(&sides).unwrap(), *rng.choice(&sides).unwrap());
        let format = if rng.bool() { PixelFormat::Gray } else { PixelFormat::Rgb };
        let sample = |_| [rng.u8(..), 255 * rng.u8(..2), 255 * u8::from(rng.u8(..) > 0), 0, 128][round % 5];
        let samples = (0..format.row_bytes(size.width) * size.height as usize).map(sample).collect();
        let image = Image::from_bytes(size, format, samples).unwrap();
        let error = error(&image, &coded(&image, None, FINEST), usize::MAX);
        assert!(error < 0.3, "{size}, {format:?}, round {round}: {error}");
    }
}

#[test]
fn budgets_are_met_and_more_bytes_give_a_better_picture() {
    let (image, mut last_error) = (photo(), f64::INFINITY);
    for bytes in [300, 1000, 3000] {
        let file = coded(&image, None, Goal { bytes, ..FINEST });
        assert!((bytes * 8 / 10..=bytes * 11 / 10).contains(&(file.len() - 190)), "{} for {bytes}", file.len());
        let error = error(&image, &file, usize::MAX);
        assert!(error < last_error * 0.7, "{error} after {last_error}");
        last_error = error;
    }
    let starved = coded(&image, None, Goal { bytes: 0, coarsest_step: 8.0, ..FINEST });
    assert!(error(&image, &starved, usize::MAX) < 8.0 * 8.0 / 4.0);
}

#[test]
fn hidden_noise_costs_little() {
    let (mut image, mut rng, goal) = (photo(), Rng::with_seed(1), Goal { finest_step: 4.0, ..FINEST });
    let mut visible = Image::new(image.size(), PixelFormat::Gray);
    for y in 120..image.height() {
        image.row_mut(y).fill_with(|| rng.u8(96..160));
        visible.row_mut(y).fill(0);
    }
    let (whole, masked) = (coded(&image, None, goal), coded(&image, Some(visible), goal));
    assert!(3 * masked.len() < whole.len(), "{} against {}", masked.len(), whole.len());
    assert!(error(&image, &masked, 120 * image.stride()) < 4.0);
}

#[test]
fn every_instruction_set_gives_the_same_bytes() {
    let (image, goal) = (photo(), Goal { bytes: 4000, ..FINEST });
    let expected = coded(&image, None, goal);
    crate::simd::for_each_level(|| assert!(coded(&image, None, goal) == expected));
}

#[test]
fn limits_and_cancelling_stop_it() {
    let (image, token) = (photo(), CancelToken::new());
    let kind = |limits| encode(&image, None, FINEST, &mut Budget::new(&limits, Some(&token))).unwrap_err().kind();
    assert_eq!(kind(Limits::new().decode_bytes(100_000)), ErrorKind::LimitExceeded);
    token.cancel();
    assert_eq!(kind(Limits::new()), ErrorKind::Cancelled);
}
