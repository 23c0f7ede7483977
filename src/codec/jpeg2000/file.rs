//! The markers of the codestream (T.800, Annex A) and the boxes of a JP2 file around it (Annex I).

use super::rate::Step;
use super::{BLOCK, LEVELS};
use crate::geometry::Size;

/// Unsigned samples of 8 bits.
const DEPTH: u8 = 7;

pub(super) fn write(size: Size, is_color: bool, step: Step, packets: &[u8]) -> Vec<u8> {
    const WAVELET_CODED: u8 = 7;
    const ENUMERATED: u8 = 1;
    let (components, srgb_or_gray) = if is_color { (3, 16) } else { (1, 17) };
    let picture = [&words([size.height, size.width])[..], &[0, components, DEPTH, WAVELET_CODED, 0, 0]].concat();
    let header = [boxed(b"ihdr", &picture), boxed(b"colr", &[ENUMERATED, 0, 0, 0, 0, 0, srgb_or_gray])];
    let boxes = [
        boxed(b"jP  ", b"\r\n\x87\n"),
        boxed(b"ftyp", b"jp2 \0\0\0\0jp2 "),
        boxed(b"jp2h", &header.concat()),
        boxed(b"jp2c", &codestream(size, components, step, packets)),
    ];
    boxes.concat()
}

fn codestream(Size { width, height }: Size, components: u8, step: Step, packets: &[u8]) -> Vec<u8> {
    const START: [u8; 2] = [0xFF, 0x4F];
    const DATA: [u8; 2] = [0xFF, 0x93];
    const END: [u8; 2] = [0xFF, 0xD9];
    const SIZE: u8 = 0x51;
    const CODING: u8 = 0x52;
    const QUANTIZATION: u8 = 0x5C;
    const TILE: u8 = 0x90;
    // No profile; the picture and its only tile, both at the origin; no component is subsampled.
    let grid = words([width, height, 0, 0, width, height, 0, 0]);
    let size = [&[0, 0][..], &grid, &[0, components], &[DEPTH, 1, 1].repeat(components.into())].concat();
    // Whole precincts, in order of resolution, one layer; after the blocks' sides: no options, the 9/7 wavelet.
    let side = BLOCK.ilog2() as u8 - 2;
    let coding = [0, 0, 0, 1, u8::from(components == 3), LEVELS as u8, side, side, 0, 0];
    // The other subbands' steps are derived from this one.
    let [high, low] = step.to_field().to_be_bytes();
    let quantization = [(Step::GUARD_BITS as u8) << 5 | 1, high, low];
    // Tile 0, its length with these markers, and part 0 of 1.
    let tile = [&[0, 0][..], &words([14 + packets.len() as u32]), &[0, 1]].concat();
    let markers =
        [marker(SIZE, &size), marker(CODING, &coding), marker(QUANTIZATION, &quantization), marker(TILE, &tile)];
    [&START[..], &markers.concat(), &DATA, packets, &END].concat()
}

fn words<const N: usize>(values: [u32; N]) -> Vec<u8> {
    values.map(u32::to_be_bytes).concat()
}

fn marker(code: u8, fields: &[u8]) -> Vec<u8> {
    [&[0xFF, code][..], &(2 + fields.len() as u16).to_be_bytes(), fields].concat()
}

fn boxed(kind: &[u8; 4], content: &[u8]) -> Vec<u8> {
    [&words([8 + content.len() as u32])[..], kind, content].concat()
}
