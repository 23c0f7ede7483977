//! Decoding a BZZ stream.

use super::MAX_BLOCK_KIB;
use super::model::{BlockState, Model, SortedBlock, code_size};
use super::unsort::unsort;
use crate::entropy::zp::{Coder, Reader};
use crate::error::{Error, Result};
use crate::limits::Budget;

/// How many bytes are decoded between checks for truncation and cancellation.
const STRETCH: usize = 8192;

/// Decodes a whole chunk, holding the result to `limits.bzz_bytes`.
pub(crate) fn decode(data: &[u8], budget: &mut Budget) -> Result<Vec<u8>> {
    let (mut reader, mut model, mut out) = (Reader::new(data), Model::new(), Vec::new());
    loop {
        let size = code_size(&mut reader, 0);
        if size == 0 {
            return Ok(out);
        }
        if size > 1024 * MAX_BLOCK_KIB as usize {
            return Err(Error::damaged("a BZZ block is larger than the format allows"));
        }
        if (out.len() + size - 1) as u64 > budget.limits.bzz_bytes {
            return Err(Error::limit("the expanded BZZ data", "bzz_bytes", budget.limits.bzz_bytes));
        }
        budget.charge_bytes(size as u64)?;
        let mut state = BlockState::code(&mut reader, 0);
        let mut block = SortedBlock { bytes: vec![0; size], marker: 0 };
        for start in (0..size).step_by(STRETCH) {
            model.code(&mut reader, &mut state, &mut block, start..size.min(start + STRETCH));
            budget.poll()?;
            if reader.is_exhausted() {
                return Err(Error::damaged("the BZZ data is truncated"));
            }
        }
        unsort(&block, &mut out)?;
    }
}
