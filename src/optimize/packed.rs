//! Packing text, annotations, palettes and the outline more tightly.

use crate::codec::bzz;
use crate::error::Result;
use crate::format::palette::Palette;
use crate::iff::ChunkId;
use crate::limits::{Budget, Limits};

pub(super) const PACKABLE: [ChunkId; 5] = [ChunkId::TXTZ, ChunkId::ANTZ, ChunkId::FGBZ, ChunkId::TXTA, ChunkId::ANTA];

/// A smaller chunk with the same content, if one can be made.
pub(super) fn repack(id: ChunkId, payload: &[u8], limits: &Limits) -> Result<Option<(ChunkId, Vec<u8>)>> {
    let budget = || Budget::new(limits, None);
    let pack = |plain: &[u8]| {
        let packed = bzz::encode_smallest(plain);
        bzz::decode(&packed, &mut budget()).is_ok_and(|back| back == plain).then_some(packed)
    };
    let (id, packed) = match id {
        ChunkId::TXTA => (ChunkId::TXTZ, pack(payload)),
        ChunkId::ANTA => (ChunkId::ANTZ, pack(payload)),
        ChunkId::FGBZ => {
            let palette = Palette::parse(payload, &mut budget())?;
            let packed = palette.to_bytes();
            (id, Palette::parse(&packed, &mut budget()).is_ok_and(|back| back == palette).then_some(packed))
        }
        _ => (id, pack(&bzz::decode(payload, &mut budget())?)),
    };
    Ok(packed.filter(|packed| (1..payload.len()).contains(&packed.len())).map(|packed| (id, packed)))
}
