//! Encoding a BZZ stream.

use super::MAX_BLOCK_KIB;
use super::model::{BlockState, Model, SortedBlock, code_size};
use crate::entropy::zp::Writer;

/// The same bytes as DjVuLibre's `bzz -eK`. `block_kib` is brought within 10 to 4096.
pub(crate) fn encode(data: &[u8], block_kib: u32) -> Vec<u8> {
    let (mut writer, mut model) = (Writer::new(), Model::new());
    for data in data.chunks(1024 * block_kib.clamp(10, MAX_BLOCK_KIB) as usize - 1) {
        let mut block = sort(data);
        let size = code_size(&mut writer, block.bytes.len());
        let mut state = BlockState::code(&mut writer, size);
        model.code(&mut writer, &mut state, &mut block, 0..size);
    }
    code_size(&mut writer, 0);
    writer.finish()
}

/// The Burrows-Wheeler transform.
fn sort(data: &[u8]) -> SortedBlock {
    // The empty suffix sorts first.
    let mut suffixes = vec![data.len() as i32; data.len() + 1];
    divsufsort::sort_in_place(data, &mut suffixes[1..]);
    let marker = suffixes.iter().position(|&start| start == 0).unwrap_or(0);
    let preceding = |&start: &i32| data.get((start as usize).wrapping_sub(1)).copied().unwrap_or(0);
    SortedBlock { bytes: suffixes.iter().map(preceding).collect(), marker }
}
