//! The output intent that PDF/A asks for: what the file's colours mean.

use std::io::Write;

use pdf_writer::{Name, Ref, TextStr};

use super::file::File;
use crate::error::Result;

const NAME: &str = "sRGB IEC61966-2.1";

pub(super) fn write_output_intent(file: &mut File<impl Write>) -> Result<Ref> {
    let profile = file.add_deflated(&srgb_profile(), |stream| {
        stream.pair(Name(b"N"), 3);
    })?;
    file.add(|object| {
        let mut intent = object.dict();
        intent.pair(Name(b"Type"), Name(b"OutputIntent")).pair(Name(b"S"), Name(b"GTS_PDFA1"));
        intent.pair(Name(b"OutputConditionIdentifier"), TextStr(NAME)).pair(Name(b"DestOutputProfile"), profile);
    })
}

/// A display profile of ICC version 4.2, with sRGB's primaries adapted to D50 and its curve.
fn srgb_profile() -> Vec<u8> {
    const D50: [f64; 3] = [0.964_2, 1.0, 0.824_905];
    const FROM_D65: [f64; 9] =
        [1.047_882, 0.022_919, -0.050_201, 0.029_587, 0.990_479, -0.017_059, -0.009_232, 0.015_076, 0.751_678];
    let xyz = |color: [f64; 3]| [&b"XYZ \0\0\0\0"[..], &fixed(&color)].concat();
    let curve =
        [&b"para\0\0\0\0\0\x03\0\0"[..], &fixed(&[2.4, 1.0 / 1.055, 0.055 / 1.055, 1.0 / 12.92, 0.040_45])].concat();
    let tags = [
        (b"desc", text(NAME)),
        (b"cprt", text("No copyright")),
        (b"wtpt", xyz(D50)),
        (b"chad", [&b"sf32\0\0\0\0"[..], &fixed(&FROM_D65)].concat()),
        (b"rXYZ", xyz([0.436_035, 0.222_488, 0.013_916])),
        (b"gXYZ", xyz([0.385_117, 0.716_904, 0.097_076])),
        (b"bXYZ", xyz([0.143_051, 0.060_608, 0.713_913])),
        (b"rTRC", curve.clone()),
        (b"gTRC", curve.clone()),
        (b"bTRC", curve),
    ];
    let mut profile = vec![0; 128];
    let date = [2026u16, 1, 1].map(u16::to_be_bytes).concat();
    for (offset, field) in [(8, &b"\x04\x20\0\0mntrRGB XYZ "[..]), (24, &date), (36, b"acsp"), (68, &fixed(&D50))] {
        profile[offset..][..field.len()].copy_from_slice(field);
    }
    profile.extend((tags.len() as u32).to_be_bytes());
    let (start, mut data) = (profile.len() + 12 * tags.len(), Vec::new());
    for (tag, content) in tags {
        profile
            .extend([*tag, ((start + data.len()) as u32).to_be_bytes(), (content.len() as u32).to_be_bytes()].concat());
        data.extend(content);
        data.resize(data.len().next_multiple_of(4), 0);
    }
    profile.extend(data);
    let length = profile.len() as u32;
    profile[..4].copy_from_slice(&length.to_be_bytes());
    profile
}

/// Numbers with 16 bits of fraction.
fn fixed(numbers: &[f64]) -> Vec<u8> {
    numbers.iter().flat_map(|number| ((number * 65_536.0).round() as i32).to_be_bytes()).collect()
}

/// One record of 12 bytes, in English, whose string starts at byte 28.
fn text(text: &str) -> Vec<u8> {
    let string: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let fields =
        [*b"mluc", [0; 4], [0, 0, 0, 1], [0, 0, 0, 12], *b"enUS", (string.len() as u32).to_be_bytes(), [0, 0, 0, 28]];
    [fields.as_flattened(), &string].concat()
}
