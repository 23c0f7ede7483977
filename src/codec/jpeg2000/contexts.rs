//! Which context codes each decision of a block (T.800, D.3).

use super::subband::Orientation;
use crate::entropy::mq::Context;

/// The first nine are for significance.
const SIGN: usize = 9;
/// For a first refinement alone, a first one beside a significant coefficient, and a later one.
pub(super) const REFINEMENT: usize = 14;
pub(super) const RUN: usize = 17;
pub(super) const UNIFORM: usize = 18;

pub(super) type Contexts = [Context; 19];

/// Table D.7.
pub(super) fn initial() -> Contexts {
    let mut contexts = Contexts::default();
    for (index, state) in [(0, 4), (RUN, 3), (UNIFORM, 46)] {
        contexts[index] = Context::with_state(state, false).expect("the state exists");
    }
    contexts
}

/// The bit that a significant coefficient sets in each of the three by three around it.
pub(super) const NEIGHBOR_BITS: [[u8; 3]; 3] = [[0x10, 0x04, 0x20], [0x01, 0, 0x02], [0x40, 0x08, 0x80]];
const BESIDE: u8 = 0x03;
const ABOVE_OR_BELOW: u8 = 0x0C;
const DIAGONAL: u8 = 0xF0;

/// The context for each byte of such bits.
pub(super) fn significance(orientation: Orientation) -> &'static [u8; 256] {
    static TABLES: [[u8; 256]; 3] = [
        table(BESIDE, ABOVE_OR_BELOW, false),
        table(ABOVE_OR_BELOW, BESIDE, false),
        table(BESIDE, ABOVE_OR_BELOW, true),
    ];
    &TABLES[usize::from(orientation.across) * (1 + usize::from(orientation.down))]
}

/// Table D.1. The neighbours `along` an edge say most.
const fn table(along: u8, athwart: u8, is_diagonal: bool) -> [u8; 256] {
    let (mut table, mut index) = ([0; 256], 0);
    while index < table.len() {
        let bits = index as u8;
        let (along, athwart) = ((bits & along).count_ones() as u8, (bits & athwart).count_ones() as u8);
        let diagonal = (bits & DIAGONAL).count_ones() as u8;
        table[index] = if is_diagonal {
            match (diagonal, along + athwart) {
                (3.., _) => 8,
                (2, 1..) => 7,
                (_, 2..) => 3 * diagonal + 2,
                (_, straight) => 3 * diagonal + straight,
            }
        } else {
            match (along, athwart, diagonal) {
                (2, _, _) => 8,
                (1, 1.., _) => 7,
                (1, 0, 1..) => 6,
                (1, 0, 0) => 5,
                (_, 1.., _) => 2 + athwart,
                (_, _, 2..) => 2,
                _ => diagonal,
            }
        };
        index += 1;
    }
    table
}

/// Tables D.2 and D.3: the context, and whether the sign is coded inverted. The arguments are the sums
/// of the signs beside the coefficient, and above and below it.
#[inline]
pub(super) fn sign(beside: i8, above_and_below: i8) -> (usize, bool) {
    let leaning = 3 * beside.signum() + above_and_below.signum();
    (SIGN + usize::from(leaning.unsigned_abs()), leaning < 0)
}
