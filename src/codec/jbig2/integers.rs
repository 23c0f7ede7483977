//! Integers and symbol ids as MQ decisions (T.88, Annex A).

use crate::entropy::mq::{Context, Encoder};

/// For each class of magnitudes: the first, and the bits that tell them apart.
const CLASSES: [(u32, u32); 6] = [(0, 2), (4, 4), (20, 6), (84, 8), (340, 12), (4436, 32)];

/// The contexts for one kind of integer.
pub(super) struct Integers([Context; 512]);

impl Default for Integers {
    fn default() -> Self {
        Self([Context::new(); 512])
    }
}

impl Integers {
    pub(super) fn encode(&mut self, encoder: &mut Encoder, value: i32) {
        self.encode_parts(encoder, value < 0, value.unsigned_abs());
    }

    /// The out-of-band value, which ends a list.
    pub(super) fn encode_end(&mut self, encoder: &mut Encoder) {
        self.encode_parts(encoder, true, 0);
    }

    fn encode_parts(&mut self, encoder: &mut Encoder, negative: bool, magnitude: u32) {
        let mut history = 1;
        let mut put = |bit: bool| {
            encoder.encode(&mut self.0[history], bit);
            history = (history << 1 | usize::from(bit)) & 511 | history & 256;
        };
        put(negative);
        let class = CLASSES[1..].iter().take_while(|(first, _)| magnitude >= *first).count();
        (0..CLASSES.len() - 1).take(class + 1).for_each(|passed| put(passed < class));
        let (first, bits) = CLASSES[class];
        (0..bits).rev().for_each(|bit| put((magnitude - first) >> bit & 1 != 0));
    }
}

/// The contexts for symbol ids: a binary tree.
pub(super) struct Ids(Vec<Context>);

impl Ids {
    pub(super) fn new(symbol_count: usize) -> Self {
        debug_assert!(!symbol_count.is_power_of_two(), "readers disagree on the length of these ids");
        Self(vec![Context::new(); symbol_count.next_power_of_two()])
    }

    pub(super) fn encode(&mut self, encoder: &mut Encoder, id: u32) {
        let leaf = self.0.len() + id as usize;
        for bit in (0..self.0.len().ilog2()).rev() {
            encoder.encode(&mut self.0[leaf >> (bit + 1)], leaf >> bit & 1 != 0);
        }
    }
}
