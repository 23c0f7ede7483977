//! The known coefficients of one band. Empty blocks and buckets take next to no room.

use std::ops::Range;

use super::layout::{Bucket, ones};

/// Methods take the band's buckets per block as `N`.
#[derive(Clone)]
pub(super) struct Band {
    /// For each block, its group of `N` entries in `masks` and `slots`. Group 0 stays empty.
    groups: Vec<u32>,
    /// For each bucket, a bit for each coefficient that is not 0.
    masks: Vec<u16>,
    /// For each bucket, its place in `buckets`. Place 0 stays empty.
    slots: Vec<u32>,
    buckets: Vec<Bucket>,
}

impl Band {
    pub(super) const BYTES_PER_BLOCK: usize = size_of::<u32>();

    pub(super) fn new(blocks: usize, buckets_per_block: usize) -> Self {
        Self {
            groups: vec![0; blocks],
            masks: vec![0; buckets_per_block],
            slots: vec![0; buckets_per_block],
            buckets: vec![[0; 16]],
        }
    }

    pub(super) fn memory(&self) -> usize {
        4 * (self.groups.capacity() + self.slots.capacity()) + 2 * self.masks.capacity() + 32 * self.buckets.capacity()
    }

    /// Whether no bucket of the block has been opened.
    #[inline(always)]
    pub(super) fn is_untouched(&self, block: usize) -> bool {
        self.groups[block] == 0
    }

    #[inline(always)]
    pub(super) fn masks<const N: usize>(&self, block: usize) -> [u16; N] {
        self.masks.as_chunks().0[self.groups[block] as usize]
    }

    /// A bucket's mask and coefficients, for which room is made if need be.
    #[inline(always)]
    pub(super) fn open<const N: usize>(&mut self, block: usize, bucket: usize) -> (&mut u16, &mut Bucket) {
        let group = &mut self.groups[block];
        if *group == 0 {
            *group = (self.masks.len() / N) as u32;
            self.masks.extend([0; N]);
            self.slots.extend([0; N]);
        }
        let entry = *group as usize * N + bucket;
        let slot = &mut self.slots[entry];
        if *slot == 0 {
            *slot = self.buckets.len() as u32;
            self.buckets.push([0; 16]);
        }
        (&mut self.masks[entry], &mut self.buckets[*slot as usize])
    }

    /// In a band that has one bucket for each block: those of these blocks, unless none has been opened.
    #[inline(always)]
    pub(super) fn single_buckets(&self, blocks: Range<usize>) -> Option<impl Iterator<Item = &Bucket>> {
        let groups = self.groups.get(blocks).filter(|groups| groups.iter().fold(0, |any, group| any | group) != 0)?;
        // There a group and its bucket are made together, and so have the same number.
        Some(groups.iter().map(|&group| &self.buckets[group as usize]))
    }

    /// Each of the block's buckets that has been opened, with its number.
    #[inline(always)]
    pub(super) fn buckets<const N: usize>(&self, block: usize) -> impl Iterator<Item = (usize, &Bucket)> {
        let slots: &[u32; N] = &self.slots.as_chunks().0[self.groups[block] as usize];
        let opened = (0..N).fold(0, |opened, bucket| opened | u32::from(slots[bucket] != 0) << bucket);
        ones(opened).map(|bucket| (bucket, &self.buckets[slots[bucket % N] as usize]))
    }

    /// Visits the index and value of each coefficient of the block that has a bit in `masks`.
    #[inline(always)]
    pub(super) fn visit<const N: usize>(&self, block: usize, masks: [u16; N], mut visit: impl FnMut(usize, i16)) {
        let slots: &[u32; N] = &self.slots.as_chunks().0[self.groups[block] as usize];
        for (word, masks) in masks.chunks(4).enumerate() {
            for index in ones(join(masks)).map(|bit| 64 * word + bit) {
                visit(index, self.buckets[slots[index / 16 % N] as usize][index % 16]);
            }
        }
    }

    /// As [`visit`](Self::visit), and replaces each value.
    #[inline(always)]
    pub(super) fn update<const N: usize>(
        &mut self,
        block: usize,
        masks: [u16; N],
        mut update: impl FnMut(usize, i16) -> i16,
    ) {
        let slots: &[u32; N] = &self.slots.as_chunks().0[self.groups[block] as usize];
        let buckets = &mut self.buckets[..];
        for (word, masks) in masks.chunks(4).enumerate() {
            for index in ones(join(masks)).map(|bit| 64 * word + bit) {
                let value = &mut buckets[slots[index / 16 % N] as usize][index % 16];
                *value = update(index, *value);
            }
        }
    }
}

/// Up to four masks as one word, so that a loop over their bits ends less often.
#[inline(always)]
pub(super) fn join(masks: &[u16]) -> u64 {
    masks.iter().rev().fold(0, |word, &mask| word << 16 | u64::from(mask))
}
