//! Each way of storing a picture gives the plain picture.

mod formats;
mod oracles;
mod profiles;
mod tiff_file;
mod tiff_layouts;

use image::ImageFormat;

use super::Frame;
use super::stored::Scan;
use crate::error::{Error, Result};
use crate::geometry::Size;
use crate::limits::{Budget, Limits};
use crate::raster::{Image, PixelFormat};

const RGB: [u8; 12] = [255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255];

fn picture(width: u32, format: PixelFormat, bytes: &[u8]) -> Image {
    Image::from_bytes(Size::new(width, (bytes.len() / format.row_bytes(width)) as u32), format, bytes.into()).unwrap()
}

fn load(file: &[u8], limits: Limits) -> Result<Vec<Scan>> {
    Frame::all_in_bytes(file.into())?.iter().map(|frame| frame.load(&Budget::new(&limits, None))).collect()
}

/// The first picture, and the warnings about it.
#[track_caller]
fn read(file: &[u8]) -> (Image, Vec<String>) {
    let scan = load(file, Limits::new()).unwrap().remove(0);
    (scan.image, scan.warnings.iter().map(ToString::to_string).collect())
}

#[track_caller]
fn assert_reads_as(file: &[u8], pictures: &[Image]) -> Vec<Scan> {
    let scans = load(file, Limits::new()).unwrap();
    assert_eq!(scans.len(), pictures.len());
    for (scan, picture) in scans.iter().zip(pictures) {
        assert_eq!((&scan.image, scan.image.as_bytes()), (picture, picture.as_bytes()));
    }
    scans
}

#[track_caller]
fn failure(file: &[u8]) -> Error {
    load(file, Limits::new()).err().expect("the file is refused")
}

fn saved(image: impl Into<image::DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    image.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

fn jpeg(image: &Image, prepare: impl FnOnce(&mut jpeg_encoder::Encoder<&mut Vec<u8>>)) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = jpeg_encoder::Encoder::new(&mut file, 90);
    prepare(&mut encoder);
    let (width, height) = (image.width() as u16, image.height() as u16);
    encoder.encode(image.as_bytes(), width, height, jpeg_encoder::ColorType::Rgb).unwrap();
    file
}

/// The mean and the greatest difference between the samples of two pictures of one size.
#[track_caller]
fn difference(a: &Image, b: &Image) -> (f32, u8) {
    assert_eq!(a.size(), b.size());
    let [a, b] = [a, b].map(|image| image.to_format(PixelFormat::Rgb).into_bytes());
    let errors = a.iter().zip(&b).map(|(a, b)| a.abs_diff(*b));
    (errors.clone().map(f32::from).sum::<f32>() / a.len() as f32, errors.max().unwrap())
}
