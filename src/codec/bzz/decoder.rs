//! Expanding a BZZ stream of any length.

use std::fmt;
use std::io::{self, Read};

use super::decode::{Input, STRETCH, decode_block, next_block_size};
use super::model::Model;
use crate::codec::stream::{Delivery, read_up_to};
use crate::entropy::zp::Reader;
use crate::error::{Error, Result};

/// A byte takes at most 16 decisions of 16 bits each, and the reader fetches a little ahead.
const LOOKAHEAD: usize = 32 * STRETCH + 16;

/// Expands what it reads, in less than 40 MiB of memory. See the [module](super) for an example.
///
/// It fails if other data follows the stream. To bound the output of untrusted data, use
/// [`Read::take`]. Its errors convert back to [`Error`] with `?`, and after one every read fails.
pub struct Decoder<R> {
    window: Window<R>,
    model: Model,
    delivery: Delivery,
}

/// The part of the input that the ZP reader is in.
struct Window<R> {
    input: R,
    bytes: Vec<u8>,
    ended: bool,
    /// The reader between loans, parted from its data.
    parked: Option<Reader<'static>>,
}

impl<R: Read> Decoder<R> {
    /// A decoder that reads from `input`.
    pub fn new(input: R) -> Self {
        let window = Window { input, bytes: Vec::new(), ended: false, parked: None };
        Self { window, model: Model::new(), delivery: Delivery::default() }
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.delivery.read(buffer, |data| {
            data.clear();
            match next_block_size(&mut self.window)? {
                Some(size) => decode_block(&mut self.window, &mut self.model, size, data).map(|()| Some(0)),
                None => self.window.check_end().map(|()| None),
            }
        })
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}

impl<R> Window<R> {
    fn position(&self) -> usize {
        self.parked.as_ref().map_or(0, Reader::position)
    }

    /// An encoder writes no more than the reader has fetched by the end.
    fn check_end(&self) -> Result<()> {
        if self.bytes.len() > self.position() {
            return Err(Error::damaged("other data follows the end of the BZZ stream"));
        }
        Ok(())
    }
}

impl<R: Read> Input for Window<R> {
    fn lend<T>(&mut self, work: impl FnOnce(&mut Reader<'_>) -> T) -> Result<T> {
        let mut dropped = 0;
        if !self.ended && self.bytes.len() < self.position() + LOOKAHEAD {
            dropped = self.position().saturating_sub(8);
            self.bytes.drain(..dropped);
            self.ended = read_up_to(&mut self.input, 2 * LOOKAHEAD, &mut self.bytes)? < 2 * LOOKAHEAD;
        }
        let mut reader = match self.parked {
            Some(parked) => parked.moved_to(&self.bytes, dropped),
            None => Reader::new(&self.bytes),
        };
        let result = work(&mut reader);
        self.parked = Some(reader.moved_to(&[], 0));
        Ok(result)
    }
}
