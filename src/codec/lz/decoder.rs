//! Expanding a stream, a frame at a time.

use std::fmt;
use std::io::{self, Read};

use byteorder::{ByteOrder, LittleEndian};

use super::model::{Block, Match, Model};
use super::{FRAME, MAGIC, Progress, VERSION, WINDOW, forget_old};
use crate::codec::stream::{Delivery, read_up_to};
use crate::entropy::range::{self, Terminator};
use crate::error::{Error, Result};

/// No frame of valid blocks is longer.
const LONGEST_PAYLOAD: usize = 4 * FRAME;

/// Expands what it reads, in about 15 MiB of memory. See the [module](super) for an example.
///
/// It hands out no byte before its frame's checksum has passed, and fails if anything follows the
/// stream. To bound the output of untrusted data, use [`Read::take`]. Its errors convert back to
/// [`Error`] with `?`, and after one every read fails.
pub struct Decoder<R, F = fn(Progress)> {
    frames: Frames<R>,
    on_progress: F,
    delivery: Delivery,
}

struct Frames<R> {
    input: R,
    model: Model,
    checksum: crc32fast::Hasher,
    progress: Progress,
    ended: bool,
}

impl<R: Read> Decoder<R> {
    /// A decoder that reads from `input`.
    pub fn new(input: R) -> Self {
        let checksum = crc32fast::Hasher::new();
        let frames = Frames { input, model: Model::new(), checksum, progress: Progress::default(), ended: false };
        Self { frames, on_progress: |_| {}, delivery: Delivery::default() }
    }

    /// Calls `on_progress` after each frame.
    pub fn on_progress<F: FnMut(Progress)>(self, on_progress: F) -> Decoder<R, F> {
        Decoder { frames: self.frames, on_progress, delivery: self.delivery }
    }
}

impl<R: Read, F: FnMut(Progress)> Read for Decoder<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.delivery.read(buffer, |data| {
            let start = self.frames.next(data)?;
            Ok(start.inspect(|_| (self.on_progress)(self.frames.progress)))
        })
    }
}

impl<R, F> fmt::Debug for Decoder<R, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("progress", &self.frames.progress).finish_non_exhaustive()
    }
}

impl<R: Read> Frames<R> {
    /// Appends a frame's data to the window, and says where it starts. `None` is the end of the stream.
    fn next(&mut self, data: &mut Vec<u8>) -> Result<Option<usize>> {
        if self.ended {
            return match read_up_to(&mut self.input, 1, &mut Vec::new())? {
                0 => Ok(None),
                _ => Err(Error::damaged("other data follows the end of the LZ stream")),
            };
        }
        if self.progress.packed == 0 {
            self.read_header()?;
        }
        let length = LittleEndian::read_u24(&self.field(3)?) as usize;
        if length > LONGEST_PAYLOAD {
            return Err(corrupt());
        }
        let (payload, checksum) = (self.field(length)?, LittleEndian::read_u32(&self.field(4)?));
        forget_old(data);
        let start = data.len();
        self.ended = decode_blocks(&mut self.model, &payload, data).map_err(|_| corrupt())? == Block::EndOfStream;
        self.checksum.update(&data[start..]);
        if self.checksum.clone().finalize() != checksum {
            return Err(Error::damaged("the LZ data is corrupt: its checksum is wrong"));
        }
        self.progress.plain += (data.len() - start) as u64;
        Ok(Some(start))
    }

    fn read_header(&mut self) -> Result<()> {
        if self.field(MAGIC.len())? != MAGIC {
            return Err(Error::unsupported("this is not an LZ stream of djvukit"));
        }
        match self.field(1)?[0] {
            VERSION => Ok(()),
            version => Err(Error::unsupported(format!("version {version} of the LZ format needs a newer djvukit"))),
        }
    }

    fn field(&mut self, length: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if read_up_to(&mut self.input, length, &mut bytes)? < length {
            return Err(Error::damaged("the LZ data is truncated"));
        }
        self.progress.packed += length as u64;
        Ok(bytes)
    }
}

/// Appends the data of one frame, and returns the block that ended it.
fn decode_blocks(model: &mut Model, payload: &[u8], data: &mut Vec<u8>) -> Result<Block> {
    let mut coder = range::Decoder::new(payload, Terminator::None)?;
    let end = data.len() + FRAME;
    loop {
        match model.code_block(&mut coder, Block::EndOfFrame)? {
            Block::Literals(count) if count <= end - data.len() => {
                for _ in 0..count {
                    data.push(model.code_literal(&mut coder, data, 0)?);
                }
            }
            Block::Match(found) if found.length <= end - data.len() && found.offset <= data.len().min(WINDOW) => {
                copy(data, found);
            }
            last @ (Block::EndOfFrame | Block::EndOfStream) if coder.is_finished() => return Ok(last),
            _ => return Err(corrupt()),
        }
    }
}

#[inline(always)]
fn copy(data: &mut Vec<u8>, Match { offset, length }: Match) {
    let (from, end) = (data.len() - offset, data.len() + length);
    // Copying a fixed size needs neither a call nor a branch on the length.
    if let Some(&chunk) = data[from..].first_chunk::<32>().filter(|chunk| length <= chunk.len()) {
        data.extend_from_slice(&chunk);
        return data.truncate(end);
    }
    while data.len() < end {
        data.extend_from_within(from..data.len().min(from + end - data.len()));
    }
}

fn corrupt() -> Error {
    Error::damaged("the LZ data is corrupt")
}
