//! A checked cursor over the fields of a chunk. Integers are big-endian unless named otherwise.

use byteorder::{BigEndian, ByteOrder, LittleEndian};

use crate::error::{Error, Result};

#[derive(Clone, Debug)]
pub(crate) struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    /// What has not been read yet.
    pub(crate) fn rest(&self) -> &'a [u8] {
        self.0
    }

    #[inline]
    pub(crate) fn bytes(&mut self, count: usize) -> Result<&'a [u8]> {
        self.0.split_off(..count).ok_or_else(truncated)
    }

    /// The bytes before the next NUL, which is skipped.
    pub(crate) fn until_nul(&mut self) -> Result<&'a [u8]> {
        let length = self.0.iter().position(|&byte| byte == 0).ok_or_else(truncated)?;
        Ok(&self.bytes(length + 1)?[..length])
    }

    #[inline]
    pub(crate) fn u8(&mut self) -> Result<u8> {
        Ok(self.bytes(1)?[0])
    }

    #[inline]
    pub(crate) fn u16(&mut self) -> Result<u16> {
        self.bytes(2).map(BigEndian::read_u16)
    }

    #[inline]
    pub(crate) fn u16_little_endian(&mut self) -> Result<u16> {
        self.bytes(2).map(LittleEndian::read_u16)
    }

    #[inline]
    pub(crate) fn u24(&mut self) -> Result<u32> {
        self.bytes(3).map(BigEndian::read_u24)
    }

    #[inline]
    pub(crate) fn u32(&mut self) -> Result<u32> {
        self.bytes(4).map(BigEndian::read_u32)
    }
}

#[cold]
fn truncated() -> Error {
    Error::damaged("the data is truncated")
}
