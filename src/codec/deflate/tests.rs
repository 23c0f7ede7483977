use std::io::Read;

use fastrand::Rng;

use super::*;
use crate::simd::for_each_level;

/// Runs, repeats and noise, of lengths around each limit of the format.
fn band(rng: &mut Rng) -> Vec<u8> {
    let (mut bytes, spread) = (Vec::new(), [1, 3, 255][rng.usize(..3)]);
    for _ in 0..[0, 1, 3, 40, 600][rng.usize(..5)] {
        let length = [rng.usize(..20), rng.usize(250..270), rng.usize(510..530), rng.usize(..3000)][rng.usize(..4)];
        match rng.u8(..4) {
            0 => bytes.resize(bytes.len() + length, rng.u8(..=spread)),
            1 if !bytes.is_empty() => {
                let distance = [rng.usize(1..9), rng.usize(32_760..32_776), rng.usize(1..70_000)][rng.usize(..3)];
                let distance = distance.min(bytes.len());
                (0..length).for_each(|_| bytes.push(bytes[bytes.len() - distance]));
            }
            // Counts that halve from one symbol to the next would make Huffman's codes too long.
            2 => bytes.extend((0..length).map(|_| rng.u32(..).leading_zeros() as u8)),
            _ => bytes.extend((0..length).map(|_| rng.u8(..=spread))),
        }
    }
    bytes
}

#[test]
fn joined_bands_are_a_zlib_stream_of_their_bytes_on_every_instruction_set() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (mut whole, mut stream, mut checksum) = (Vec::new(), ZLIB_HEADER.to_vec(), Checksum::of(&[]));
        for compress in [compress_runs, |band: &[u8]| compress_repeats(band, 7, true), compress_runs] {
            let band = band(rng);
            let blocks = compress(&band);
            for_each_level(|| assert!(compress(&band) == blocks, "seed {seed}"));
            checksum.extend(Checksum::of(&band));
            stream.extend(blocks);
            whole.extend(band);
        }
        stream.extend(checksum.zlib_trailer());
        let mut inflated = Vec::new();
        flate2::read::ZlibDecoder::new(&stream[..]).read_to_end(&mut inflated).unwrap();
        assert!(inflated == whole, "seed {seed}");
    }
}

#[test]
fn a_blank_band_takes_a_thousandth_of_its_bytes() {
    for compress in [compress_runs, |band: &[u8]| compress_repeats(band, 1000, false)] {
        assert!(compress(&vec![0; 1 << 20]).len() < 1100);
    }
}

#[test]
fn smoothed_type_in_colour_takes_about_what_a_general_compressor_does() {
    let (rng, mut shades) = (&mut Rng::with_seed(1), Vec::new());
    while shades.len() < 80_000 {
        shades.extend((0..rng.usize(2..9)).map(|_| rng.u8(..)));
        shades.resize(shades.len() + rng.usize(4..12), 255);
    }
    let band: Vec<u8> = shades.array_windows().flat_map(|[left, own]| [own.wrapping_sub(*left); 3]).collect();
    let mut rival = Vec::new();
    flate2::read::ZlibEncoder::new(&band[..], flate2::Compression::default()).read_to_end(&mut rival).unwrap();
    let own = compress_repeats(&band, 3600, true).len();
    assert!(own * 10 < rival.len() * 11, "{own} bytes against {}", rival.len());
}
