//! Packets: for one resolution of one component, which blocks are there and how long, and then their bytes (T.800, B.10).

use super::LEVELS;
use super::passes::Cut;
use super::rate::Step;
use super::subband::CodedSubband;

/// `subbands` holds those of each component in turn. Packets go by resolution, and then by component.
pub(super) fn write_all(subbands: &[CodedSubband], step: Step) -> Vec<u8> {
    let mut bytes = Vec::new();
    for resolution in 0..=LEVELS {
        for component in subbands.chunks(3 * LEVELS + 1) {
            write(&component[(3 * resolution).saturating_sub(2)..=3 * resolution], step, &mut bytes);
        }
    }
    bytes
}

fn write(subbands: &[CodedSubband], step: Step, bytes: &mut Vec<u8>) {
    let blocks = subbands.iter().flat_map(|subband| &subband.blocks);
    let bodies: Vec<_> = blocks.filter_map(|block| Some(&block.bytes[..block.cuts.last()?.length])).collect();
    let mut header = Header::default();
    header.push(!bodies.is_empty());
    if !bodies.is_empty() {
        subbands.iter().filter(|subband| !subband.blocks.is_empty()).for_each(|subband| header.describe(subband, step));
    }
    bytes.extend(&header.bytes);
    if header.bytes.ends_with(&[0xFF]) {
        bytes.push(0);
    }
    bodies.into_iter().for_each(|body| bytes.extend(body));
}

#[derive(Default)]
struct Header {
    bytes: Vec<u8>,
    free_bits: u32,
}

impl Header {
    fn describe(&mut self, CodedSubband { level, columns, blocks }: &CodedSubband, step: Step) {
        let planes = step.planes(*level);
        let mut first_layers = TagTree::new(*columns, blocks.iter().map(|block| usize::from(block.cuts.is_empty())));
        let empty_planes =
            blocks.iter().map(|block| if block.cuts.is_empty() { planes } else { planes - block.planes });
        let mut empty_planes = TagTree::new(*columns, empty_planes);
        for (index, block) in blocks.iter().enumerate() {
            let (x, y) = (index % columns, index / columns);
            first_layers.code(self, x, y, 1);
            if let Some(&cut) = block.cuts.last() {
                empty_planes.code(self, x, y, usize::MAX);
                self.push_cut(cut);
            }
        }
    }

    /// Table B.4, and B.10.7.
    fn push_cut(&mut self, Cut { passes, length, .. }: Cut) {
        match passes {
            1 => self.push_number(0, 1),
            2 => self.push_number(0b10, 2),
            3..=5 => self.push_number(0b11 << 2 | (passes - 3), 4),
            6..=36 => self.push_number(0b1111 << 5 | (passes - 6), 9),
            _ => self.push_number(0x1FF << 7 | (passes - 37), 16),
        }
        let mut bits = 3 + passes.ilog2();
        while length >> bits != 0 {
            self.push(true);
            bits += 1;
        }
        self.push(false);
        self.push_number(length, bits);
    }

    fn push_number(&mut self, number: usize, bits: u32) {
        (0..bits).rev().for_each(|bit| self.push(number >> bit & 1 != 0));
    }

    /// The top bit after 0xFF stays clear, so that no marker appears.
    fn push(&mut self, bit: bool) {
        if self.free_bits == 0 {
            self.free_bits = if self.bytes.ends_with(&[0xFF]) { 7 } else { 8 };
            self.bytes.push(0);
        }
        self.free_bits -= 1;
        let last = self.bytes.len() - 1;
        self.bytes[last] |= u8::from(bit) << self.free_bits;
    }
}

/// A grid of numbers under coarser grids of their minima, each coded by how far it exceeds the one above.
struct TagTree {
    /// From the leaves up: the width, and the nodes row by row.
    grids: Vec<(usize, Vec<TagNode>)>,
}

#[derive(Clone, Copy)]
struct TagNode {
    value: usize,
    /// What the decoder knows it to be at least.
    floor: usize,
    is_known: bool,
}

impl TagTree {
    fn new(width: usize, values: impl Iterator<Item = usize>) -> Self {
        let node = |value| TagNode { value, floor: 0, is_known: false };
        let coarser = |(width, nodes): &(usize, Vec<TagNode>)| {
            let half = width.div_ceil(2);
            let mut parents = vec![node(usize::MAX); half * (nodes.len() / width).div_ceil(2)];
            for (index, child) in nodes.iter().enumerate() {
                let parent = &mut parents[index / width / 2 * half + index % width / 2];
                parent.value = parent.value.min(child.value);
            }
            (nodes.len() > 1).then_some((half, parents))
        };
        Self { grids: std::iter::successors(Some((width, values.map(node).collect())), coarser).collect() }
    }

    /// Tells the decoder a leaf's value, or else that it is not below `limit`.
    fn code(&mut self, header: &mut Header, x: usize, y: usize, limit: usize) {
        let mut floor = 0;
        for (height, (width, nodes)) in self.grids.iter_mut().enumerate().rev() {
            let node = &mut nodes[(y >> height) * *width + (x >> height)];
            node.floor = node.floor.max(floor);
            while node.floor < limit && !node.is_known {
                node.is_known = node.floor == node.value;
                node.floor += usize::from(!node.is_known);
                header.push(node.is_known);
            }
            floor = node.floor;
        }
    }
}
