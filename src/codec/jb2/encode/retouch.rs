//! The only way in which lossy coding can change a page. Whatever is asked of it, it keeps the
//! guarantee: specks aside, no edge moves by more than a pixel, no hole or gap opens or closes, and
//! only so much of the ink changes.

use super::account::Account;
use super::block::Block;
use super::components::{Components, Island};
use super::grouping::join_pictures;
use crate::codec::jb2::shape::window;
use crate::error::Result;
use crate::geometry::{Point, Rect};

const LARGEST_SPECK: u32 = 4;
const CHANGED_PERCENT: u64 = 15;
/// So many specks close together are the tones of a picture, and stay.
const PICTURE_SPECKS: u32 = 20;

/// A square of 5 by 5 pixels has 8 bits a row, and these are its middle and the 3 by 3 there.
const MIDDLE: u64 = 1 << 18;
const INNER: u64 = grow(MIDDLE);
const WHOLE: u64 = grow(INNER);

const fn grow(pixels: u64) -> u64 {
    let across = pixels | pixels << 1 | pixels >> 1;
    across | across << 8 | across >> 8
}

fn square(page: &Block, at: Point) -> u64 {
    (-2..=2).fold(0, |square, down| square << 8 | window(page.bits().row(at.y + down), at.x - 2) >> 59)
}

/// Whether the middle pixel can change without joining, parting, making or removing an island of
/// either colour. That is so when the ink around it is in one piece, and paper touches a side.
fn is_simple(ink: u64) -> bool {
    const RING: [u32; 10] = [17, 25, 26, 27, 19, 11, 10, 9, 17, 25];
    let paper = |place: usize| ink >> RING[place] & 1 == 0;
    [0, 2, 4, 6].into_iter().filter(|&side| paper(side) && !(paper(side + 1) && paper(side + 2))).count() == 1
}

pub(super) struct Retouch {
    /// Without its specks.
    original: Block,
    page: Block,
    /// Where pixels may change. Near the border, a neighbourhood says too little.
    interior: Rect,
    /// How many more may.
    allowance: u64,
}

impl Retouch {
    /// Starts by removing specks of either colour, except where they crowd into a picture.
    /// `speck` is the size of the largest that is unwanted.
    pub(super) fn new(mut page: Block, speck: impl FnOnce(&[Island]) -> u32, account: &Account) -> Result<Self> {
        account.keep(2 * Block::bytes(page.size))?;
        let inverted = page.inverted();
        let _loan = account.borrow(Components::most_bytes(&page) + Components::most_bytes(&inverted))?;
        let mut allowance = u64::from(page.ink()) * CHANGED_PERCENT / 100;
        let interior = Rect::from_edges(2, 2, page.size.width as i32 - 2, page.size.height as i32 - 2);
        let sides = [Components::of(&page, account)?, Components::of(&inverted, account)?];
        let largest = speck(&sides[0].islands).min(LARGEST_SPECK);
        for mut components in sides {
            join_pictures(&mut components, page.size, PICTURE_SPECKS);
            let unwanted = |island: &Island| {
                let goes = island.ink <= largest
                    && u64::from(island.ink) <= allowance
                    && island.bounds.union(interior) == interior;
                allowance -= if goes { island.ink.into() } else { 0 };
                goes
            };
            let unwanted: Vec<bool> = components.islands.iter().map(unwanted).collect();
            components.for_each_pixel_of(&unwanted, |x, y| page.flip(x, y));
        }
        Ok(Self { original: page.clone(), page, interior, allowance })
    }

    pub(super) fn page(&self) -> &Block {
        &self.page
    }

    pub(super) fn into_page(self) -> Block {
        self.page
    }

    fn may_flip(&self, at: Point) -> bool {
        if self.allowance == 0 || !self.interior.contains(at) {
            return false;
        }
        let (was, is) = (square(&self.original, at), square(&self.page, at));
        // From here on, a one is the colour that the pixel would lose.
        let [had, has] = [was, is].map(|ink| if is & MIDDLE == 0 { ink ^ WHOLE } else { ink });
        let is_untouched = had & MIDDLE != 0;
        let was_on_edge = had & INNER != INNER;
        let leaves_none_far = had & INNER & !grow(has ^ MIDDLE) == 0;
        is_untouched && was_on_edge && leaves_none_far && is_simple(is)
    }

    /// Flips those of the pixels that may change, and says so. If more than `spared` may not, it
    /// flips none.
    pub(super) fn flip(&mut self, mut pixels: Vec<Point>, spared: usize) -> bool {
        let mut done = Vec::with_capacity(pixels.len());
        // One flip can make another legal.
        loop {
            let waiting = pixels.len();
            pixels.retain(|&at| {
                let legal = self.may_flip(at);
                if legal {
                    self.page.flip(at.x, at.y);
                    self.allowance -= 1;
                    done.push(at);
                }
                !legal
            });
            if pixels.len() == waiting {
                break;
            }
        }
        if pixels.len() > spared {
            done.iter().for_each(|at| self.page.flip(at.x, at.y));
            self.allowance += done.len() as u64;
        }
        pixels.len() <= spared
    }
}
