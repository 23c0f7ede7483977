use fastrand::Rng;

use super::Encoder;
use super::analysis::{Direction, analyze, energy};
use crate::codec::iw44::Decoder;
use crate::error::ErrorKind;
use crate::geometry::Size;
use crate::limits::Limits;
use crate::raster::{Bitmap, Image, PixelFormat};
use crate::simd;

/// Ramps, sharp patches and grain.
fn scene(rng: &mut Rng, size: Size, format: PixelFormat) -> Image {
    let (channels, mut bytes) = (format.row_bytes(1) as u32, Vec::new());
    for (x, y) in (0..size.height).flat_map(|y| (0..size.width).map(move |x| (x, y))) {
        let shade = 90 * ((x / 13 + y / 17) % 2) + rng.u32(..12);
        bytes.extend((1..=channels).map(|channel| (shade + (x * channel + 2 * y).min(450) / 3) as u8));
    }
    Image::from_bytes(size, format, bytes).unwrap()
}

fn decode(chunks: &[Vec<u8>]) -> Image {
    let mut decoder = Decoder::new();
    chunks.iter().for_each(|chunk| decoder.decode_chunk(chunk, &Limits::new()).unwrap());
    decoder.to_image()
}

fn bytes(chunks: &[Vec<u8>]) -> usize {
    chunks.iter().map(Vec::len).sum()
}

/// The mean squared error of the pixels that are not hidden.
fn error(chunks: &[Vec<u8>], image: &Image, hidden: &Bitmap) -> f64 {
    let (decoded, channels) = (decode(chunks).to_format(image.format()), image.format().row_bytes(1));
    let is_visible = |pixel: u32| !hidden.get(pixel % image.width(), pixel / image.width());
    let pairs = decoded.as_bytes().iter().zip(image.as_bytes()).enumerate();
    let visible = pairs.filter(|(index, _)| is_visible((index / channels) as u32));
    let errors: Vec<f64> = visible.map(|(_, (&a, &b))| f64::from(a.abs_diff(b)).powi(2)).collect();
    errors.iter().sum::<f64>() / errors.len().max(1) as f64
}

fn random_mask(rng: &mut Rng, size: Size, cell: u32, share: f32) -> Bitmap {
    let cells: Vec<bool> = (0..size.area()).map(|_| rng.f32() < share).collect();
    let mut hidden = Bitmap::new(size);
    for (x, y) in (0..size.height).flat_map(|y| (0..size.width).map(move |x| (x, y))) {
        hidden.set(x, y, cells[(y / cell * size.width + x / cell) as usize]);
    }
    hidden
}

#[test]
fn the_top_quality_keeps_gray_exact_and_color_close_at_any_size() {
    let best = Encoder::new().quality(100);
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (across, up) = rng.choice([(9, 9), (120, 40), (40, 120), (400, 4)]).unwrap();
        let size = Size::new(rng.u32(1..across), rng.u32(1..up));
        let noise = (0..size.area()).map(|_| rng.u8(..)).collect();
        let gray = Image::from_bytes(size, PixelFormat::Gray, noise).unwrap();
        assert!(decode(&best.clone().fast(seed % 2 == 0).encode(&gray).unwrap()) == gray, "{size}");
        let color = scene(rng, size, PixelFormat::Rgb);
        assert!(error(&best.encode(&color).unwrap(), &color, &Bitmap::new(size)) < 1.0, "{size}");
    }
}

#[test]
fn a_byte_budget_is_kept_and_used() {
    let image = scene(&mut Rng::with_seed(1), Size::new(150, 110), PixelFormat::Rgb);
    let mut last_error = f64::INFINITY;
    for budget in [9, 40, 300, 1000, 2500, 7000] {
        let chunks = Encoder::new().bytes(budget).encode(&image).unwrap();
        let (used, error) = (bytes(&chunks), error(&chunks, &image, &Bitmap::new(image.size())));
        assert!(used <= budget && used + 8 >= budget * 88 / 100, "{used} of {budget}");
        assert!(error < last_error, "{budget}");
        last_error = error;
    }
}

#[test]
fn more_effort_gives_less_error_for_the_bytes() {
    let rng = &mut Rng::with_seed(2);
    let image = scene(rng, Size::new(128, 96), PixelFormat::Rgb);
    for (cell, share, budget) in [(1, 0.0, 2000), (1, 0.5, 2000), (1, 0.95, 600), (5, 0.8, 1000), (2, 0.3, 6000)] {
        let hidden = random_mask(rng, image.size(), cell, share);
        let [fast, thorough] = [true, false].map(|fast| {
            let chunks = Encoder::new().bytes(budget).fast(fast).encode_masked(&image, &hidden).unwrap();
            error(&chunks, &image, &hidden)
        });
        assert!(thorough < fast, "{share} hidden in cells of {cell}: {thorough} against {fast}");
    }
}

#[test]
fn hidden_pixels_cost_nothing() {
    let rng = &mut Rng::with_seed(3);
    let image = scene(rng, Size::new(101, 75), PixelFormat::Gray);
    let hidden = random_mask(rng, image.size(), 6, 0.5);
    let mut scribbled = image.clone();
    for (x, y) in (0..75).flat_map(|y| (0..101).map(move |x| (x, y))).filter(|&(x, y)| hidden.get(x, y)) {
        scribbled.row_mut(y)[x as usize] = rng.u8(..);
    }
    let options = Encoder::new();
    let masked = options.encode_masked(&image, &hidden).unwrap();
    assert_eq!(options.encode_masked(&scribbled, &hidden).unwrap(), masked);
    let (masked, whole) = (bytes(&masked), bytes(&options.encode(&image).unwrap()));
    assert!(masked < whole * 4 / 5, "{masked} of {whole}");
    assert_eq!(error(&options.clone().quality(100).encode_masked(&image, &hidden).unwrap(), &image, &hidden), 0.0);
    assert!(bytes(&options.encode_masked(&image, &random_mask(rng, image.size(), 1, 1.0)).unwrap()) < 16);
}

#[test]
fn chunks_refine_one_another_and_can_be_one() {
    let image = scene(&mut Rng::with_seed(4), Size::new(300, 200), PixelFormat::Rgb);
    let options = Encoder::new().quality(85).fast(true);
    let (chunks, single) = (options.encode(&image).unwrap(), options.single_chunk(true).encode(&image).unwrap());
    assert_eq!((chunks.len(), single.len()), (3, 1));
    let errors = [1, 2, 3].map(|count| error(&chunks[..count], &image, &Bitmap::new(image.size())));
    assert!(errors[0] > errors[1] && errors[1] > errors[2]);
}

#[test]
fn the_bytes_are_the_same_on_every_instruction_set() {
    let rng = &mut Rng::with_seed(5);
    let image = scene(rng, Size::new(131, 77), PixelFormat::Rgb);
    let hidden = random_mask(rng, image.size(), 4, 0.3);
    let encode = || Encoder::new().encode_masked(&image, &hidden).unwrap();
    let expected = encode();
    simd::for_each_level(|| assert_eq!(encode(), expected));
}

#[test]
fn a_picture_without_color_is_coded_as_gray() {
    let gray = scene(&mut Rng::with_seed(6), Size::new(40, 30), PixelFormat::Gray);
    let options = Encoder::new();
    assert_eq!(options.encode(&gray.to_format(PixelFormat::Bgra)).unwrap(), options.encode(&gray).unwrap());
}

#[test]
fn impossible_requests_are_refused() {
    let (options, blank) = (Encoder::new(), |width| Image::zeroed(Size::new(width, 1), PixelFormat::Gray));
    for (result, cause) in [
        (options.encode(&blank(0)), "0x1"),
        (options.encode(&blank(65536)), "65536x1"),
        (Encoder::new().quality(101).encode(&blank(5)), "not 101"),
        (Encoder::new().bytes(8).encode(&blank(5)), "8 bytes"),
        (Encoder::new().chroma_weight(f32::NAN).encode(&blank(5)), "chroma weight"),
        (options.encode_masked(&blank(5), &Bitmap::new(Size::new(4, 1))), "mask of 4x1"),
    ] {
        let error = result.unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidInput && error.message().contains(cause), "{error}");
    }
}

/// If the one direction is the synthesis's inverse and the other its transpose, the dot product of
/// their results is that of their inputs.
#[test]
fn the_transpose_is_dual_to_the_inverse() {
    let rng = &mut Rng::with_seed(7);
    for (width, height) in [(1, 1), (5, 7), (23, 50), (97, 45), (200, 3)] {
        let mut samples: Vec<f32> = (0..width * height).map(|_| rng.f32() - 0.5).collect();
        let expected: f32 = samples.iter().map(|sample| sample * sample).sum();
        let (mut inverse, mut transpose) = (Vec::<f32>::new(), Vec::<f32>::new());
        analyze(&mut samples.clone(), width, Direction::Inverse, |row| inverse.extend(&*row.values));
        analyze(&mut samples, width, Direction::Transpose, |row| transpose.extend(&*row.values));
        let product: f32 = inverse.iter().zip(transpose).map(|(a, b)| a * b).sum();
        assert!((product / expected - 1.0).abs() < 1e-4, "{width}x{height}");
    }
}

/// The transpose of white noise has, in each coefficient, that coefficient's energy.
#[test]
fn the_energies_are_those_of_the_wavelets() {
    let rng = &mut Rng::with_seed(8);
    let mut noise: Vec<f32> = (0..1 << 20).map(|_| if rng.bool() { 1.0 } else { -1.0 }).collect();
    let mut sums = [[0.0; 4]; 5];
    analyze(&mut noise, 1024, Direction::Transpose, |row| {
        let squares: f32 = row.values.iter().map(|value| value * value).sum();
        let count = (512 / row.scale).pow(2) as f32;
        sums[row.scale.ilog2() as usize][row.phase as usize] += squares / count / energy(row.scale, row.phase);
    });
    assert!(sums.iter().flat_map(|phases| &phases[1..]).all(|ratio| (ratio - 1.0).abs() < 0.15), "{sums:?}");
}

#[test]
fn strips_give_the_coefficients_of_the_whole() {
    let mut rng = fastrand::Rng::with_seed(3);
    for (width, height) in [(1, 1), (5, 129), (6, 130), (33, 137), (40, 256), (9, 391)] {
        let samples: Vec<f32> = (0..width * height).map(|_| rng.f32() * 1000.0).collect();
        let [mut whole, mut in_strips] = [Vec::new(), Vec::new()];
        analyze(&mut samples.clone(), width, Direction::Inverse, |row| whole.extend(&*row.values));
        let load = |first: usize, strip: &mut [f32]| strip.copy_from_slice(&samples[first * width..][..strip.len()]);
        let size = Size::new(width as u32, height as u32);
        super::analysis::analyze_in_strips(size, load, |row| in_strips.extend(row.values.iter().copied()));
        let expected: Vec<f32> = whole;
        assert!(expected == in_strips, "{size}");
    }
}
