//! Bytes and numbers as paths through trees of contexts, written once for both directions.
//!
//! `decide` takes a context and the bit to write, and returns the bit that was read or written.

use std::ops::RangeInclusive;

use super::context::Context;
use crate::error::{Error, Result};

pub(super) fn code_byte<E>(
    tree: &mut [Context; 255],
    byte: u8,
    mut decide: impl FnMut(&mut Context, bool) -> Result<bool, E>,
) -> Result<u8, E> {
    let mut node = 1;
    for bit in (0..8).rev() {
        node = 2 * node + usize::from(decide(&mut tree[node - 1], byte >> bit & 1 != 0)?);
    }
    Ok(node as u8)
}

/// The contexts for one kind of number. Each decision halves the range, and the tree grows along
/// the paths taken, up to 65,536 contexts; beyond those a decision costs one bit.
///
/// ```
/// use djvukit::entropy::zp::{Decoder, Encoder, NumberTree};
///
/// let mut encoder = Encoder::new();
/// encoder.encode_number(&mut NumberTree::new(), -500..=500, -42)?;
/// let bytes = encoder.finish();
/// assert_eq!(Decoder::new(&bytes).decode_number(&mut NumberTree::new(), -500..=500)?, -42);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NumberTree(Vec<TreeNode>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct TreeNode {
    context: Context,
    /// 0 until the child is needed.
    children: [u16; 2],
}

impl NumberTree {
    /// A tree that knows nothing yet.
    pub fn new() -> Self {
        Self(vec![TreeNode::default()])
    }

    pub(super) fn code(
        &mut self,
        range: RangeInclusive<i64>,
        value: i64,
        mut decide: impl FnMut(&mut Context, bool) -> Result<bool>,
    ) -> Result<i64> {
        if !range.contains(&value) {
            let message = if range.is_empty() { "is empty".into() } else { format!("does not hold {value}") };
            return Err(Error::invalid_input(format!("the range {range:?} {message}")));
        }
        let (mut low, mut high) = range.into_inner();
        let mut node = Some(0);
        while low < high {
            let middle = low + (high.abs_diff(low) / 2) as i64;
            let upper = match node {
                Some(node) => decide(&mut self.0[node].context, value > middle)?,
                None => decide(&mut Context::new(), value > middle)?,
            };
            (low, high) = if upper { (middle + 1, high) } else { (low, middle) };
            node = node.filter(|_| low < high).and_then(|node| self.child(node, upper));
        }
        Ok(low)
    }

    fn child(&mut self, node: usize, upper: bool) -> Option<usize> {
        let side = usize::from(upper);
        if self.0[node].children[side] == 0 {
            self.0[node].children[side] = u16::try_from(self.0.len()).ok()?;
            self.0.push(TreeNode::default());
        }
        Some(self.0[node].children[side].into())
    }
}

impl Default for NumberTree {
    fn default() -> Self {
        Self::new()
    }
}
