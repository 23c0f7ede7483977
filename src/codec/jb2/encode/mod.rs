//! The JB2 encoder.
//!
//! A page is cut into marks (`components`, `grouping`, `reshape`, `pairs`) and put in reading order
//! (`lines`). The `plan` then finds what each mark is cheapest to refine from: an earlier mark
//! (`sheet`), an average of several (`prototypes`) or a `sketch` of itself. `write` turns the plan
//! into records. `lossy` is a filter before all this, and `recode` starts from decoded masks.

mod block;
mod components;
mod costs;
mod fitting;
mod glyph;
mod grouping;
mod lines;
mod lossy;
mod pairs;
mod plan;
mod prototypes;
mod recode;
mod reshape;
mod retouch;
mod search;
mod sheet;
mod sketch;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use self::recode::{Original, recode};

use self::block::{Block, Mark};
use self::components::Components;
use self::plan::{Freedom, Page, Plan};
use super::mask::{CURRENT_VERSION, Mask, cut};
use super::stream::LARGEST_SHAPE;
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::parallel;
use crate::raster::Bitmap;

/// So many specks close together are noise or a fine halftone, and too many to code one by one.
const CROWD: u32 = 200;

/// Codes black-and-white pages as `Sjbz` chunks.
///
/// ```
/// use djvukit::codec::jb2::{Encoder, Mask};
/// use djvukit::{Bitmap, Limits, Size};
///
/// let mut page = Bitmap::new(Size::new(40, 30));
/// page.set(5, 7, true);
/// let chunk = Encoder::new().encode(&page)?;
/// assert_eq!(Mask::decode(&chunk, None, &Limits::new())?.to_bitmap(), page);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Encoder {
    lossy: bool,
    fast: bool,
}

/// A page to encode.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source<'a> {
    pub(crate) bitmap: &'a Bitmap,
    /// Whether each island of ink is to be a blit of its own, to be given a colour. Only large
    /// islands whose boxes cover the page many times over are joined then.
    pub(crate) colored: bool,
}

/// The chunks of pages that were encoded together.
#[derive(Debug)]
pub(crate) struct Batch {
    /// The `Djbz` chunk, if the pages have shapes in common.
    pub(crate) dictionary: Option<Vec<u8>>,
    pub(crate) pages: Vec<Encoded>,
}

#[derive(Debug)]
pub(crate) struct Encoded {
    /// The `Sjbz` chunk.
    pub(crate) data: Vec<u8>,
    pub(crate) uses_dictionary: bool,
    /// For a coloured page, a pixel of each blit that is ink in the source.
    pub(crate) seeds: Vec<Point>,
}

impl Batch {
    fn bytes(&self) -> usize {
        self.dictionary.iter().chain(self.pages.iter().map(|page| &page.data)).map(Vec::len).sum()
    }
}

impl Encoder {
    /// An encoder that changes no pixel and works for a small result.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether pixels may change. Specks of up to 4 pixels aside, no edge then moves by more than
    /// one pixel, no hole or gap opens or closes, and at most 15% of a page's ink changes.
    pub fn lossy(self, lossy: bool) -> Self {
        Self { lossy, ..self }
    }

    /// Whether to give up some bytes for speed.
    pub fn fast(self, fast: bool) -> Self {
        Self { fast, ..self }
    }

    /// The payload of an `Sjbz` chunk that needs no dictionary.
    pub fn encode(&self, bitmap: &Bitmap) -> Result<Vec<u8>> {
        Ok(self.encode_batch(&[Source { bitmap, colored: false }])?.pages.swap_remove(0).data)
    }

    pub(crate) fn encode_batch(&self, sources: &[Source<'_>]) -> Result<Batch> {
        let mut pages = parallel::map(sources.to_vec(), |source| Ok((unpack(source.bitmap)?, source.colored)))
            .into_iter()
            .collect::<Result<_>>()?;
        if self.lossy {
            pages = lossy::simplify(pages);
        }
        let drafts = parallel::map(pages.iter().collect(), |(page, colored): &(Block, bool)| {
            let freedom = if *colored { Freedom::Reorder } else { Freedom::Any };
            Page { size: page.size, version: CURRENT_VERSION, marks: marks_of(page, *colored), freedom }
        });
        let plan = Plan::new(drafts, self.fast)?;
        let mut batch = write::batch(&plan, self.fast, |page, mask| {
            if sources[page].colored { seeds(mask, sources[page].bitmap) } else { Vec::new() }
        })?;
        // Noise, hatching and some halftones are cheapest as one bitmap.
        let uncolored = batch.pages.iter_mut().zip(pages).filter(|(_, (_, colored))| !colored && !self.fast);
        let tried = parallel::map(uncolored.collect(), |(encoded, (page, _))| {
            let data = write::in_one_piece(page)?;
            if data.len() < encoded.data.len() {
                *encoded = Encoded { data, uses_dictionary: false, seeds: Vec::new() };
            }
            Ok(())
        });
        tried.into_iter().collect::<Result<()>>()?;
        batch.dictionary.take_if(|_| !batch.pages.iter().any(|page| page.uses_dictionary));
        Ok(batch)
    }
}

fn unpack(bitmap: &Bitmap) -> Result<Block> {
    let size = bitmap.size();
    if size.area() == 0 || size.width >= LARGEST_SHAPE.width || size.height > LARGEST_SHAPE.height {
        return Err(Error::invalid_input(format!(
            "a mask of {size} cannot be coded: it must be from 1x1 to 65531x65535"
        )));
    }
    Ok(Block { size, words: cut(bitmap, size.into()).collect() })
}

fn marks_of(page: &Block, colored: bool) -> Vec<Mark> {
    let mut components = Components::of(page);
    if !colored {
        grouping::join_pictures(&mut components, page.size, CROWD);
        grouping::join_letters(&mut components, page.size);
    }
    grouping::join_sprawl(&mut components, page.size.area() * if colored { 16 } else { 2 });
    components.into_marks()
}

fn seeds(mask: &Mask, source: &Bitmap) -> Vec<Point> {
    let seed = |placement: &super::Placement| {
        let (bits, at) = (mask.shape_at(placement.shape).bits(), placement.position());
        let words = (0..bits.size.height as i32)
            .flat_map(|y| bits.row(y).iter().zip((0..).step_by(64)).map(move |(&word, x)| (word, x, y)));
        let mut ink = words
            .flat_map(|(word, x, y)| block::ones(word).map(move |bit| Point::new(at.x + x + bit as i32, at.y + y)));
        ink.find(|pixel| source.get(pixel.x as u32, pixel.y as u32)).unwrap_or(at)
    };
    mask.placements().iter().map(seed).collect()
}
