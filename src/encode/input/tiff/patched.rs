//! A view of a file in which some bytes read differently.

use std::io::{Read, Result, Seek, SeekFrom};

pub(super) struct Patched<R> {
    inner: R,
    position: u64,
    /// Offsets, and the bytes that are read there.
    patches: Vec<(u64, Vec<u8>)>,
    reversed: bool,
}

impl<R> Patched<R> {
    /// The caller seeks before the first read.
    pub(super) fn new(inner: R, patches: Vec<(u64, Vec<u8>)>) -> Self {
        Self { inner, position: 0, patches, reversed: false }
    }

    /// Whether to mirror the bits of each byte from now on.
    pub(super) fn reverse_bits(&mut self, reversed: bool) {
        self.reversed = reversed;
    }
}

impl<R: Read> Read for Patched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        let length = self.inner.read(buffer)?;
        for (start, bytes) in &self.patches {
            for (offset, &byte) in (*start..=u64::MAX).zip(bytes) {
                if let Some(index) = offset.checked_sub(self.position).filter(|&index| index < length as u64) {
                    buffer[index as usize] = byte;
                }
            }
        }
        if self.reversed {
            buffer[..length].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        self.position += length as u64;
        Ok(length)
    }
}

impl<R: Seek> Seek for Patched<R> {
    fn seek(&mut self, target: SeekFrom) -> Result<u64> {
        self.position = self.inner.seek(target)?;
        Ok(self.position)
    }
}
