//! What the streaming compressors share to honour the contracts of `Read` and `Write`.

use std::io::{self, Read};

use crate::error::{Error, Result};

/// Hands out data that is decoded a piece at a time.
#[derive(Debug, Default)]
pub(super) struct Delivery {
    data: Vec<u8>,
    delivered: usize,
    /// A decoder cannot resume in the middle of a piece, so the first error stands.
    outcome: Option<Result<(), Error>>,
}

impl Delivery {
    /// `decode` puts the next piece at the end of the data and says where it starts, or `None` if there is no more.
    pub(super) fn read(
        &mut self,
        buffer: &mut [u8],
        mut decode: impl FnMut(&mut Vec<u8>) -> Result<Option<usize>>,
    ) -> io::Result<usize> {
        while self.outcome.is_none() && self.delivered == self.data.len() {
            match decode(&mut self.data) {
                Ok(Some(start)) => self.delivered = start,
                end => self.outcome = Some(end.map(drop)),
            }
        }
        if let Some(outcome) = &self.outcome {
            return Ok(outcome.clone().map(|()| 0)?);
        }
        let count = (&self.data[self.delivered..]).read(buffer)?;
        self.delivered += count;
        Ok(count)
    }
}

/// Appends `count` bytes, or fewer at the end of the input, and says how many.
pub(super) fn read_up_to(input: &mut impl Read, count: usize, bytes: &mut Vec<u8>) -> io::Result<usize> {
    input.take(count as u64).read_to_end(bytes)
}

/// Writes `unsent` and empties it. After an error it holds what is left, so that the call can be repeated.
#[cfg(any(feature = "edit", feature = "coders"))]
pub(super) fn send(unsent: &mut Vec<u8>, output: &mut impl io::Write) -> io::Result<()> {
    let mut rest = &unsent[..];
    let mut result = Ok(());
    while !rest.is_empty() && result.is_ok() {
        match output.write(rest) {
            Ok(0) => result = Err(io::ErrorKind::WriteZero.into()),
            Ok(count) => rest = &rest[count..],
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => result = Err(error),
        }
    }
    unsent.drain(..unsent.len() - rest.len());
    result
}
