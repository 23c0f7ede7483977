//! Colour profiles, in each file type that can hold one.

use image::codecs::png::PngEncoder;
use image::codecs::webp::WebPEncoder;
use image::{ExtendedColorType, ImageEncoder};
use moxcms::ColorProfile;

use super::tiff_file::*;
use super::*;

fn with_profile(mut encoder: impl ImageEncoder, image: &Image, profile: &[u8]) {
    let color = if image.format() == PixelFormat::Gray { ExtendedColorType::L8 } else { ExtendedColorType::Rgb8 };
    encoder.set_icc_profile(profile.into()).unwrap();
    encoder.write_image(image.as_bytes(), image.width(), image.height(), color).unwrap();
}

fn png(image: &Image, profile: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    with_profile(PngEncoder::new(&mut file), image, profile);
    file
}

/// A single pixel, after a header of version 5.
fn bmp([red, green, blue]: [u8; 3], profile: &[u8]) -> Vec<u8> {
    let mut header = [0u32; 31];
    header[..4].copy_from_slice(&[124, 1, 1, 24 << 16 | 1]);
    (header[14], header[28], header[29]) = (u32::from_be_bytes(*b"MBED"), 128, profile.len() as u32);
    [b"BM\0\0\0\0\0\0\0\0\x8A\0\0\0", header.map(u32::to_le_bytes).as_flattened(), &[blue, green, red, 0], profile]
        .concat()
}

#[test]
fn every_file_type_has_its_profile_applied() {
    // Little CMS gives this colour for that one of Adobe RGB.
    let (stored, shown) = ([180, 120, 60], picture(1, PixelFormat::Rgb, &[199, 121, 52]));
    let (image, profile) = (picture(1, PixelFormat::Rgb, &stored), ColorProfile::new_adobe_rgb().encode().unwrap());
    let mut webp = Vec::new();
    with_profile(WebPEncoder::new_lossless(&mut webp), &image, &profile);
    // It takes two segments.
    let long_profile = [&profile[..], &[0; 70_000]].concat();
    let map = stored.map(|value| [0, u16::from(value) * 257]);
    let rgb: &[(u16, &[u16])] = &[(PHOTOMETRIC, &[2]), (BITS, &[8]), (SAMPLES, &[3])];
    let indexed: &[(u16, &[u16])] = &[(PHOTOMETRIC, &[3]), (COLOR_MAP, map.as_flattened())];
    let files = [
        png(&image, &profile),
        webp,
        bmp(stored, &profile),
        jpeg(&image, |encoder| encoder.add_icc_profile(&long_profile).unwrap()),
        with_bytes(one_page([1, 1], &[rgb], &[&stored]), ICC_PROFILE, &profile),
        with_bytes(one_page([1, 1], &[indexed], &[&[0x80]]), ICC_PROFILE, &profile),
    ];
    for (index, file) in files.iter().enumerate() {
        let (found, warnings) = read(file);
        assert!(difference(&found, &shown).1 <= 2 && warnings.is_empty(), "{index}: {:?}", found.as_bytes());
    }
}

#[test]
fn deep_linear_grey_keeps_its_shadows() {
    let profile = ColorProfile::new_gray_with_gamma(1.0).encode().unwrap();
    let strip = [0u16, 100, 32_896, 65_535].map(u16::to_be_bytes);
    let tags: &[(u16, &[u16])] = &[(PHOTOMETRIC, &[1]), (BITS, &[16])];
    let file = with_bytes(one_page([4, 1], &[tags], &[strip.as_flattened()]), ICC_PROFILE, &profile);
    assert_reads_as(&file, &[picture(4, PixelFormat::Gray, &[0, 5, 188, 255])]);
}

#[test]
fn srgb_and_pure_black_and_white_stay_exactly_as_they_are() {
    let ramp = Vec::from_iter((0..768u32).map(|at| (at * at / 5) as u8));
    let (srgb, wide) = (ColorProfile::new_srgb(), ColorProfile::new_pro_photo_rgb());
    let cases = [
        (picture(16, PixelFormat::Rgb, &ramp), &srgb),
        (picture(16, PixelFormat::Gray, &ramp), &srgb),
        (picture(2, PixelFormat::Rgb, &[0, 0, 0, 255, 255, 255]), &wide),
    ];
    for (image, profile) in cases {
        assert!(assert_reads_as(&png(&image, &profile.encode().unwrap()), &[image])[0].warnings.is_empty());
    }
}

#[test]
fn a_profile_that_is_of_no_use_costs_only_a_warning() {
    let (image, sound) = (picture(2, PixelFormat::Rgb, &RGB), ColorProfile::new_adobe_rgb().encode().unwrap());
    let gray = ColorProfile::new_gray_with_gamma(1.0).encode().unwrap();
    for (profile, words) in [(&sound[..200], "damaged"), (&gray, "another kind")] {
        let (found, warnings) = read(&png(&image, profile));
        assert!(found == image && warnings[0].contains(words), "{warnings:?}");
    }
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..100 {
        let mut profile = sound.clone();
        (0..4).for_each(|_| profile[random.usize(..sound.len())] = random.u8(..));
        assert_eq!(read(&png(&image, &profile)).0.size(), image.size());
    }
}
