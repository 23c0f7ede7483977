//! From bitmaps to chunks.

use super::account::{Account, if_affordable};
use super::batch::{Batch, Encoded};
use super::block::{self, Block};
use super::marking::{Freedom, MarkedPage, marks_of};
use super::pieces::{Piece, marks_of_pieces};
use super::planning::plan;
use super::{lossy, write};
use crate::cancel::CancelToken;
use crate::codec::jb2::mask::{CURRENT_VERSION, Mask, Placement, cut};
use crate::codec::jb2::stream::LARGEST_SHAPE;
use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::job::Job;
use crate::limits::{Budget, Limits};
use crate::raster::Bitmap;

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
    pub(super) fast: bool,
    cancel: CancelToken,
}

/// A page to encode.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MaskInput<'a> {
    pub(crate) bitmap: &'a Bitmap,
    /// Whether each island of ink is to be a blit of its own, to be given a colour. Only large
    /// islands whose boxes cover the page many times over are joined then.
    pub(crate) colored: bool,
    /// The blits of a coloured page, if they are not its islands. They lose nothing, even in lossy coding.
    pub(crate) pieces: Option<&'a [Piece]>,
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

    /// Lets `job` cancel the encoding. A single page has no progress to report.
    pub fn job(self, job: &Job) -> Self {
        Self { cancel: job.token().clone(), ..self }
    }

    /// The payload of an `Sjbz` chunk that needs no dictionary.
    pub fn encode(&self, bitmap: &Bitmap) -> Result<Vec<u8>> {
        let budget = Budget::new(&Limits::new(), Some(&self.cancel));
        Ok(self.encode_alone(MaskInput { bitmap, colored: false, pieces: None }, &budget)?.data)
    }

    /// What does not fit in `decode_bytes` is coded in a thriftier way: the pages one by one, and an
    /// uncoloured page of too many specks as a single bitmap.
    pub(crate) fn encode_batch(&self, inputs: &[MaskInput<'_>], budget: &Budget) -> Result<Batch> {
        if inputs.len() > 1
            && let Some(batch) = if_affordable(self.encode_together(inputs, &Account::new(budget)))?
        {
            return Ok(batch);
        }
        let pages = inputs.iter().map(|&input| self.encode_alone(input, budget));
        Ok(Batch { dictionary: None, pages: pages.collect::<Result<_>>()? })
    }

    fn encode_alone(&self, input: MaskInput<'_>, budget: &Budget) -> Result<Encoded> {
        let as_marks = self.encode_together(&[input], &Account::new(budget));
        let as_marks = if input.colored { Some(as_marks?) } else { if_affordable(as_marks)? };
        if let Some(mut batch) = as_marks {
            return Ok(batch.pages.swap_remove(0));
        }
        let account = Account::new(budget);
        write::in_one_piece(unpack(input.bitmap, &account)?, &account)
    }

    fn encode_together(&self, inputs: &[MaskInput<'_>], account: &Account) -> Result<Batch> {
        let mut pages = account.map(inputs.to_vec(), |input| Ok((unpack(input.bitmap, account)?, input.colored)))?;
        if self.lossy {
            pages = lossy::simplify(pages, account)?;
        }
        let marked = account.map(
            pages.iter().zip(inputs).collect(),
            |((page, colored), input): (&(Block, bool), &MaskInput<'_>)| {
                let freedom = if *colored { Freedom::Reorder } else { Freedom::Any };
                let marks = match input.pieces {
                    Some(pieces) => {
                        marks_of_pieces(pieces.iter().map(|(bounds, runs)| (*bounds, runs.iter().cloned())), account)?
                    }
                    None => marks_of(page, *colored, account)?,
                };
                Ok(MarkedPage { size: page.size, version: CURRENT_VERSION, marks, freedom })
            },
        )?;
        let mut batch = write::batch(&plan(marked, self.fast, account)?, self.fast, account, |page, mask| {
            if inputs[page].colored { seeds(mask, inputs[page].bitmap) } else { Vec::new() }
        })?;
        // Noise, hatching and some halftones are cheapest as one bitmap.
        let uncolored = batch.pages.iter_mut().zip(pages).filter(|(_, (_, colored))| !colored && !self.fast);
        account.map(uncolored.collect(), |(encoded, (page, _))| {
            let whole = write::in_one_piece(page, account)?;
            if whole.data.len() < encoded.data.len() {
                *encoded = whole;
            }
            Ok(())
        })?;
        batch.dictionary.take_if(|_| !batch.pages.iter().any(|page| page.uses_dictionary));
        Ok(batch)
    }
}

pub(super) fn unpack(bitmap: &Bitmap, account: &Account) -> Result<Block> {
    let size = bitmap.size();
    if size.area() == 0 || size.width >= LARGEST_SHAPE.width || size.height > LARGEST_SHAPE.height {
        return Err(Error::invalid_input(format!(
            "a mask of {size} cannot be coded: it must be from 1x1 to 65531x65535"
        )));
    }
    account.keep(Block::bytes(size))?;
    let mut words = Vec::with_capacity(Block::bytes(size) as usize / size_of::<u64>());
    words.extend(cut(bitmap, size.into()));
    Ok(Block { size, words })
}

pub(super) fn seeds(mask: &Mask, source: &Bitmap) -> Vec<Point> {
    let seed = |placement: &Placement| {
        let (bits, at) = (mask.shape_at(placement.shape).bits(), placement.position());
        let words = (0..bits.size.height as i32)
            .flat_map(|y| bits.row(y).iter().zip((0..).step_by(64)).map(move |(&word, x)| (word, x, y)));
        let mut ink = words
            .flat_map(|(word, x, y)| block::ones(word).map(move |bit| Point::new(at.x + x + bit as i32, at.y + y)));
        ink.find(|pixel| source.get(pixel.x as u32, pixel.y as u32)).unwrap_or(at)
    };
    mask.placements().iter().map(seed).collect()
}
