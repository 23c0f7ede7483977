//! Prefix codes of limited length.

/// A code for each of `N` symbols, with its first bit lowest.
pub(super) struct Codes<const N: usize> {
    pub(super) bits: [u64; N],
    /// 0 for a symbol that has no code.
    pub(super) lengths: [u8; N],
}

impl<const N: usize> Codes<N> {
    /// Every symbol that has been counted gets a code of at most `longest` bits, which is below 16.
    pub(super) fn new(counts: &[u32; N], longest: u8) -> Self {
        let lengths = lengths(counts, longest);
        let mut next = [0_u16; 17];
        lengths.iter().filter(|&&length| length > 0).for_each(|&length| next[usize::from(length) + 1] += 1);
        (2..=usize::from(longest)).for_each(|length| next[length] = (next[length - 1] + next[length]) << 1);
        let bits = lengths.map(|length| {
            let code = next[usize::from(length)];
            next[usize::from(length)] += 1;
            u64::from(code.reverse_bits()) >> (16 - length)
        });
        Self { bits, lengths }
    }
}

/// Huffman's, with rare symbols counted as commoner until no code is too long.
fn lengths<const N: usize>(counts: &[u32; N], longest: u8) -> [u8; N] {
    let key = |symbol: usize| u64::from(counts[symbol]) << 16 | symbol as u64;
    let mut leaves: Vec<u64> = (0..N).filter(|&symbol| counts[symbol] > 0).map(key).collect();
    // Some readers refuse a code with a single word.
    let missing = 2_usize.saturating_sub(leaves.len());
    leaves.extend((0..N).filter(|&symbol| counts[symbol] == 0).take(missing).map(key));
    leaves.sort_unstable();

    let mut floor = (leaves.iter().map(|leaf| leaf >> 16).sum::<u64>() >> longest).max(1);
    loop {
        let depths = depths(leaves.iter().map(|leaf| (leaf >> 16).max(floor)).collect());
        if depths.iter().all(|&depth| depth <= longest) {
            let mut lengths = [0; N];
            leaves.iter().zip(depths).for_each(|(leaf, depth)| lengths[*leaf as u16 as usize] = depth);
            return lengths;
        }
        floor *= 2;
    }
}

/// The weights ascend. So do those of the nodes that are made from them, which makes the lightest easy to find.
fn depths(mut weights: Vec<u64>) -> Vec<u8> {
    let leaves = weights.len();
    let mut parents = vec![0; 2 * leaves - 1];
    let (mut leaf, mut node) = (0, leaves);
    for parent in leaves..parents.len() {
        let mut weight = 0;
        for _ in 0..2 {
            let takes_leaf = leaf < leaves && (node == parent || weights[leaf] <= weights[node]);
            let child = if takes_leaf { &mut leaf } else { &mut node };
            (parents[*child], weight) = (parent, weight + weights[*child]);
            *child += 1;
        }
        weights.push(weight);
    }
    let mut depths = vec![0; parents.len()];
    (0..parents.len() - 1).rev().for_each(|node| depths[node] = depths[parents[node]] + 1);
    depths.truncate(leaves);
    depths
}
