//! The compressions that know nothing of pictures.

use std::io::{self, Read};

use weezl::{BitOrder, LzwStatus};

use crate::encode::input::reading::{cut_short, damaged};
use crate::error::Result;
use crate::limits::Budget;

/// So much is decompressed between two polls.
const STEP_BYTES: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lossless {
    Uncompressed,
    PackBits,
    Lzw,
    Deflate,
    Xz,
    Zstandard,
}

/// Fills `out`. What the data holds beyond that, such as a tile's rows below the picture, is not looked at.
pub(super) fn expand(scheme: Lossless, data: &[u8], out: &mut [u8], budget: &mut Budget) -> Result<()> {
    match scheme {
        Lossless::Uncompressed => fill(&mut &*data, out, budget),
        Lossless::PackBits => unpack_bits(data, out).ok_or_else(cut_short),
        Lossless::Lzw => expand_lzw(data, out, budget),
        Lossless::Deflate => inflate(data, out, budget),
        Lossless::Xz => expand_xz(data, out, budget),
        Lossless::Zstandard => {
            // The decoder's window.
            budget.charge_bytes(out.len() as u64)?;
            fill(&mut ruzstd::decoding::StreamingDecoder::new(data).map_err(damaged)?, out, budget)
        }
    }
}

fn fill(stream: &mut dyn Read, out: &mut [u8], budget: &Budget) -> Result<()> {
    let failure = |error: io::Error| if is_cut(&error) { cut_short() } else { damaged(error) };
    out.chunks_mut(STEP_BYTES)
        .try_for_each(|step| budget.poll().and_then(|()| stream.read_exact(step).map_err(failure)))
}

fn is_cut(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::UnexpectedEof
}

fn inflate(data: &[u8], out: &mut [u8], budget: &Budget) -> Result<()> {
    let mut stream = flate2::bufread::ZlibDecoder::new(data);
    fill(&mut stream, out, budget)?;
    // If the data ends here, reading on verifies its checksum. Some writers leave that out.
    stream.read(&mut [0]).err().filter(|error| !is_cut(error)).map_or(Ok(()), |error| Err(damaged(error)))
}

/// libtiff writes a single block of LZMA2, perhaps after a delta filter. A reader of every xz file
/// would bring nine more crates along, for a checksum that no TIFF has.
fn expand_xz(data: &[u8], out: &mut [u8], budget: &mut Budget) -> Result<()> {
    let (distance, coded) = xz_block(data).ok_or_else(|| damaged("its LZMA data has a strange header"))?;
    let window = out.len().clamp(1 << 12, 1 << 30) as u32;
    budget.charge_bytes(window.into())?;
    fill(&mut lzma_rust2::Lzma2Reader::new(coded, window, None), out, budget)?;
    if let Some(distance) = distance {
        (distance..out.len()).for_each(|at| out[at] = out[at].wrapping_add(out[at - distance]));
    }
    Ok(())
}

/// The distance of the first block's delta filter, and its coded data.
fn xz_block(data: &[u8]) -> Option<(Option<usize>, &[u8])> {
    const DELTA: u8 = 0x03;
    const LZMA2: u8 = 0x21;
    let block = data.strip_prefix(b"\xFD7zXZ\0")?.get(6..)?;
    let (header, coded) = block.split_at_checked(4 * (usize::from(*block.first()?) + 1))?;
    let mut filters = &header[2..];
    // Two flags announce sizes, whose last bytes are the ones below 128.
    for _ in 0..(header[1] >> 6).count_ones() {
        filters = &filters[filters.iter().position(|&byte| byte < 128)? + 1..];
    }
    match *filters {
        [LZMA2, ..] => Some((None, coded)),
        [DELTA, 1, distance, LZMA2, ..] => Some((Some(usize::from(distance) + 1), coded)),
        _ => None,
    }
}

fn expand_lzw(mut data: &[u8], mut out: &mut [u8], budget: &Budget) -> Result<()> {
    // Early versions of libtiff packed codes from the lowest bit, as the opening clear code betrays.
    let configuration = match data {
        [0, second, ..] if second & 1 == 1 => weezl::decode::Configuration::new(BitOrder::Lsb, 8),
        _ => weezl::decode::Configuration::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    let mut decoder = configuration.with_yield_on_full_buffer(true).build();
    while !out.is_empty() {
        budget.poll()?;
        let length = out.len().min(STEP_BYTES);
        let step = decoder.decode_bytes(data, &mut out[..length]);
        (data, out) = (&data[step.consumed_in..], &mut out[step.consumed_out..]);
        let is_stuck = step.consumed_in + step.consumed_out == 0;
        if !out.is_empty() && (matches!(step.status.map_err(damaged)?, LzwStatus::Done) || is_stuck) {
            return Err(cut_short());
        }
    }
    Ok(())
}

fn unpack_bits(mut data: &[u8], mut out: &mut [u8]) -> Option<()> {
    while !out.is_empty() {
        match usize::from(*data.split_off_first()?) {
            128 => {}
            count @ ..128 => {
                let run = out.split_off_mut(..out.len().min(count + 1))?;
                run.copy_from_slice(data.split_off(..run.len())?);
            }
            count => out.split_off_mut(..out.len().min(257 - count))?.fill(*data.split_off_first()?),
        }
    }
    Some(())
}
