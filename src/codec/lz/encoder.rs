//! Compressing a stream, a frame at a time.

use std::fmt;
use std::io::{self, Write};

use super::matcher::{Candidate, Matcher};
use super::model::{Block, Model};
use super::{FRAME, MAGIC, Progress, VERSION, forget_old};
use crate::codec::stream::send;
use crate::entropy::range::{self, Terminator};
use crate::error::Result;

/// Compresses what is written to it, in about 30 MiB of memory. See the [module](super) for an example.
///
/// Call [`finish`](Self::finish) at the end. [`flush`](Write::flush) ends a frame early, so that a
/// reader can decode all that was written; otherwise the bytes depend on the data alone.
pub struct Encoder<W, F = fn(Progress)> {
    output: W,
    on_progress: F,
    frames: Frames,
    /// Coded bytes that `output` has not accepted yet.
    unsent: Vec<u8>,
}

struct Frames {
    /// The window, then from `coded` on the data of the next frame.
    data: Vec<u8>,
    coded: usize,
    matcher: Matcher,
    model: Model,
    checksum: crc32fast::Hasher,
    progress: Progress,
}

impl<W: Write> Encoder<W> {
    /// An encoder that writes to `output`.
    pub fn new(output: W) -> Self {
        let unsent = [&MAGIC[..], &[VERSION]].concat();
        let frames = Frames {
            data: Vec::new(),
            coded: 0,
            matcher: Matcher::new(),
            model: Model::new(),
            checksum: crc32fast::Hasher::new(),
            progress: Progress { plain: 0, packed: unsent.len() as u64 },
        };
        Self { output, on_progress: |_| {}, frames, unsent }
    }

    /// Calls `on_progress` after each frame.
    pub fn on_progress<F: FnMut(Progress)>(self, on_progress: F) -> Encoder<W, F> {
        Encoder { output: self.output, on_progress, frames: self.frames, unsent: self.unsent }
    }
}

impl<W: Write, F: FnMut(Progress)> Encoder<W, F> {
    /// Ends the stream, and gives the output back.
    pub fn finish(mut self) -> Result<W> {
        self.code_frame(Block::EndOfStream)?;
        self.flush()?;
        Ok(self.output)
    }

    fn code_frame(&mut self, end: Block) -> Result<()> {
        self.frames.code(end, &mut self.unsent)?;
        (self.on_progress)(self.frames.progress);
        Ok(())
    }
}

impl<W: Write, F: FnMut(Progress)> Write for Encoder<W, F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.frames.waiting() == FRAME {
            self.code_frame(Block::EndOfFrame)?;
        }
        send(&mut self.unsent, &mut self.output)?;
        let count = bytes.len().min(FRAME - self.frames.waiting());
        self.frames.data.extend(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.frames.waiting() > 0 {
            self.code_frame(Block::EndOfFrame)?;
        }
        send(&mut self.unsent, &mut self.output)?;
        self.output.flush()
    }
}

impl<W, F> fmt::Debug for Encoder<W, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("progress", &self.frames.progress).finish_non_exhaustive()
    }
}

impl Frames {
    fn waiting(&self) -> usize {
        self.data.len() - self.coded
    }

    /// Appends a frame that holds the waiting data.
    fn code(&mut self, end: Block, out: &mut Vec<u8>) -> Result<()> {
        let mut coder = range::Encoder::new(Terminator::None);
        self.code_blocks(&mut coder)?;
        self.model.code_block(&mut coder, end)?;
        let payload = coder.finish()?;
        self.checksum.update(&self.data[self.coded..]);
        let checksum = self.checksum.clone().finalize();
        for field in [&payload.len().to_le_bytes()[..3], &payload, &checksum.to_le_bytes()] {
            out.extend(field);
            self.progress.packed += field.len() as u64;
        }
        self.progress.plain += self.waiting() as u64;
        self.matcher.forget(forget_old(&mut self.data));
        self.coded = self.data.len();
        Ok(())
    }

    /// Takes each match unless the next byte starts a better one.
    fn code_blocks(&mut self, coder: &mut range::Encoder) -> Result<()> {
        let Self { data, matcher, model, .. } = self;
        let (mut literals, mut at) = (self.coded, self.coded);
        let mut held = Candidate::default();
        while at < data.len() {
            let next = matcher.best(data, at, model.last_offset);
            if held.saving == 0 || next.saving > held.saving + Candidate::PATIENCE {
                (held, at) = (next, at + 1);
                continue;
            }
            code_literals(model, coder, &data[..at - 1], literals)?;
            model.code_block(coder, Block::Match(held.found))?;
            at += held.found.length - 1;
            (literals, held) = (at, Candidate::default());
        }
        code_literals(model, coder, data, literals)
    }
}

/// Codes `data[start..]`.
fn code_literals(model: &mut Model, coder: &mut range::Encoder, data: &[u8], start: usize) -> Result<()> {
    if start < data.len() {
        model.code_block(coder, Block::Literals(data.len() - start))?;
    }
    (start..data.len()).try_for_each(|at| model.code_literal(coder, &data[..at], data[at]).map(drop))
}
