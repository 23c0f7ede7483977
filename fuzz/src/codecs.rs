//! The codecs.

use std::io::{Read, Write};
use std::sync::Arc;

use djvukit::codec::{bzz, iw44, jb2, lz};
use djvukit::{Image, PixelFormat};

use super::documents::draw;
use super::wrap::{self, Dice, LIMITS};

/// The start of what a decoder gives, up to its first error.
fn drain(decoder: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    _ = decoder.take(1 << 18).read_to_end(&mut bytes);
    bytes
}

/// The input as a stream, and as data to compress.
pub fn bzz(data: &[u8]) {
    drain(bzz::Decoder::new(data));
    assert_eq!(drain(bzz::Decoder::new(&wrap::compress(data)[..])), data);
}

/// The input as a stream, and now and then as data to compress: the encoder's tables are slow to set up.
pub fn lz(data: &[u8]) {
    drain(lz::Decoder::new(data));
    if Dice::new(data).below(4) > 0 {
        return;
    }
    let mut encoder = lz::Encoder::new(Vec::new());
    encoder.write_all(data).unwrap();
    assert_eq!(drain(lz::Decoder::new(&encoder.finish().unwrap()[..])), data);
}

/// Two parts: a dictionary, which may be empty, and a mask.
pub fn jb2(data: &[u8]) {
    let mut parts = wrap::parts(data);
    let dictionary = parts.next().and_then(|part| jb2::Dictionary::decode(part, &LIMITS).ok()).map(Arc::new);
    let Ok(mask) = jb2::Mask::decode(parts.next().unwrap_or_default(), dictionary, &LIMITS) else { return };
    for shape in (0..mask.shape_count().min(50)).map(|index| mask.shape(index).unwrap()) {
        assert_eq!(shape.to_bitmap().size(), shape.size());
    }
    let bitmap = mask.to_bitmap();
    // The decoder takes longer sides than the encoder does.
    let size = bitmap.size();
    if (1..100_000).contains(&size.area()) && size.width <= 65_531 && size.height <= 65_535 {
        let coded = jb2::Encoder::new().fast(data.len().is_multiple_of(2)).encode(&bitmap).unwrap();
        assert_eq!(jb2::Mask::decode(&coded, None, &Default::default()).unwrap().to_bitmap(), bitmap);
    }
}

/// Each part is a chunk. They are decoded alone and as a document, and a small picture is coded again.
pub fn iw44(data: &[u8]) {
    let (mut decoder, dice) = (iw44::Decoder::new(), &mut Dice::new(data));
    let sound: Vec<_> = wrap::parts(data).take_while(|part| decoder.decode_chunk(part, &LIMITS).is_ok()).collect();
    let image = decoder.to_image();
    if sound.is_empty() {
        return;
    }
    let id = if decoder.is_color() { b"PM44" } else { b"BM44" };
    let chunks: Vec<_> = sound.iter().map(|part| wrap::chunk(id, part)).collect();
    if let Ok(page) = wrap::open(&wrap::form(id, &chunks)).page(0) {
        draw(&page, dice);
    }
    if image.size().area() <= 2000 {
        encode_within_budget(&image, dice);
    }
}

fn encode_within_budget(image: &Image, dice: &mut Dice) {
    let budget = 9 + dice.below(1000) as usize;
    let options = iw44::Encoder::new().bytes(budget).fast(dice.below(4) > 0);
    let chunks = options.encode_masked(image, &image.to_format(PixelFormat::Bitonal).into()).unwrap();
    assert!(chunks.iter().map(Vec::len).sum::<usize>() <= budget);
    let mut decoder = iw44::Decoder::new();
    chunks.iter().for_each(|chunk| decoder.decode_chunk(chunk, &LIMITS).unwrap());
    assert_eq!(decoder.size(), image.size());
}
