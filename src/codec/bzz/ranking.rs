//! BZZ's move-to-front list, whose first four places are kept in order of recent frequency.

use std::hint::select_unpredictable;

/// The list is held in words, first byte lowest, so that entries slide eight at a time.
#[derive(Clone, Debug)]
pub(super) struct Ranking {
    words: [u64; 32],
    /// Of the first four entries, in descending order.
    weights: [u32; 4],
    /// What an occurrence adds to a weight. It grows, so that older occurrences count for less.
    increment: u32,
    /// The increment grows by itself shifted right this far.
    slowness: u32,
}

impl Ranking {
    pub(super) fn new(slowness: u32) -> Self {
        let words = std::array::from_fn(|index| 0x0706_0504_0302_0100 + 0x0808_0808_0808_0808 * index as u64);
        Self { words, weights: [0; 4], increment: 4, slowness }
    }

    #[inline(always)]
    pub(super) fn rank_of(&self, byte: u8) -> usize {
        const ONES: u64 = u64::MAX / 255;
        let matches = self.words.iter().map(|word| {
            let difference = word ^ (ONES * u64::from(byte));
            difference.wrapping_sub(ONES) & !difference & ONES << 7
        });
        let found = matches.enumerate().find(|&(_, flags)| flags != 0);
        found.map_or(0, |(index, flags)| 8 * index + flags.trailing_zeros() as usize / 8)
    }

    /// Counts an occurrence of the byte at `rank`, moves it forward, and returns it.
    #[inline(always)]
    pub(super) fn promote(&mut self, rank: usize) -> u8 {
        self.age();
        let last = rank / 8 % 32;
        let byte = (self.words[last] >> (8 * (rank % 8))) as u8;
        let place = self.weigh(rank);
        let mut incoming = u64::from(byte) << (8 * place);
        let mut moving = u64::MAX << (8 * place);
        for word in &mut self.words[..last] {
            let outgoing = *word >> 56;
            *word = slide(*word, moving, incoming);
            (incoming, moving) = (outgoing, u64::MAX);
        }
        self.words[last] = slide(self.words[last], moving & u64::MAX >> (56 - 8 * (rank % 8)), incoming);
        byte
    }

    #[inline(always)]
    fn age(&mut self) {
        self.increment += self.increment >> self.slowness;
        if self.increment > 0x1000_0000 {
            std::hint::cold_path();
            self.increment >>= 24;
            self.weights = self.weights.map(|weight| weight >> 24);
        }
    }

    /// Gives the entry at `rank` its new weight, and returns the place that this earns it.
    #[inline(always)]
    fn weigh(&mut self, rank: usize) -> usize {
        let old = self.weights;
        let own = if rank < 4 { select_unpredictable(rank < 2, old[rank & 1], old[2 | rank & 1]) } else { 0 };
        let weight = self.increment + own;
        let mut place = 0;
        for index in 0..4 {
            let ahead = if index == 0 { u32::MAX } else { old[index - 1] };
            let stays_ahead = index < rank.min(3) && old[index] > weight;
            place += usize::from(stays_ahead);
            self.weights[index] = select_unpredictable(stays_ahead || index > rank, old[index], weight.min(ahead));
        }
        place
    }
}

/// Moves the bytes under the mask `moving` one place up. The last drops out, and `incoming` fills the gap.
#[inline(always)]
fn slide(word: u64, moving: u64, incoming: u64) -> u64 {
    word & !moving | (word & moving) << 8 & moving | incoming
}
