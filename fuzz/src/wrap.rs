//! Small limits, and the least document around a payload.

use std::io::Write;

use djvukit::codec::bzz;
use djvukit::{Document, Limits, OpenOptions};

/// So low that no input should take long. One that does has found work that nothing charges for.
pub const LIMITS: Limits =
    Limits::new().page_pixels(1 << 19).decode_bytes(32 << 20).decode_work(1 << 21).bzz_bytes(1 << 18);

pub fn options() -> OpenOptions {
    OpenOptions::new().limits(LIMITS)
}

pub fn chunk(id: &[u8; 4], payload: &[u8]) -> Vec<u8> {
    [id, &(payload.len() as u32).to_be_bytes(), payload, &[0][..payload.len() % 2]].concat()
}

pub fn form(kind: &[u8; 4], chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"FORM", &[kind, &chunks.concat()[..]].concat())
}

/// A page of 323x241 pixels. `flags` holds its rotation.
pub fn page(flags: u8, chunks: &[Vec<u8>]) -> Vec<u8> {
    let info = chunk(b"INFO", &[1, 67, 0, 241, 26, 0, 44, 1, 22, flags]);
    form(b"DJVU", &[info, chunks.concat()])
}

/// A bundle of one blank page, with `chunk` after its directory.
pub fn bundle(extra: &[u8]) -> Vec<u8> {
    let page = page(1, &[]);
    let entries = compress(&[&(page.len() as u32).to_be_bytes()[1..], b"\x01p1\0"].concat());
    let directory =
        |offset: usize| chunk(b"DIRM", &[&[0x81, 0, 1][..], &(offset as u32).to_be_bytes(), &entries].concat());
    form(b"DJVM", &[directory(16 + directory(0).len() + extra.len()), extra.to_vec(), page])
}

pub fn file(form: &[u8]) -> Vec<u8> {
    [b"AT&T", form].concat()
}

/// Opens a form whose structure is sound.
pub fn open(form: &[u8]) -> Document {
    options().from_bytes(file(form)).expect("only a payload is damaged")
}

pub fn compress(data: &[u8]) -> Vec<u8> {
    let mut encoder = bzz::Encoder::with_block_kib(Vec::new(), 10).unwrap();
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

/// Splits off parts that each follow a length of two bytes. A length past the end takes the rest.
pub fn parts(mut data: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (&length, rest) = data.split_first_chunk()?;
        let part;
        (part, data) = rest.split_at(rest.len().min(u16::from_be_bytes(length).into()));
        Some(part)
    })
}

/// Arbitrary numbers that follow from the input, so that they need no room in it.
pub struct Dice(u64);

impl Dice {
    pub fn new(data: &[u8]) -> Self {
        Self(data.iter().fold(0, |hash: u64, &byte| hash.wrapping_mul(31).wrapping_add(byte.into())))
    }

    pub fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (((self.0 >> 32) * u64::from(bound)) >> 32) as u32
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }
}
