//! The grammar of records, for both directions. A writer ends up with the mask that a reader gets.

use std::sync::Arc;

use super::layout::{Corner, Layout};
use super::mask::{Dictionary, Mask, Placement};
use super::numbers::{Field, Numbers};
use super::pixels::{Pixels, check_supply};
use super::record::{Kind, Record};
use super::shape::Bits;
use super::template::Reference;
use crate::entropy::zp::{Coder, Estimate};
use crate::error::{Error, Result};
use crate::geometry::{Rect, Size};
use crate::limits::Budget;

/// The largest bitmap that DjVuLibre takes in every kind of record.
pub(super) const LARGEST_SHAPE: Size = Size::new(65_532, 65_535);

/// What a record and a byte of comment cost, in the budget's pixels.
const RECORD_WORK: u64 = 256;
const COMMENT_WORK: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Dictionary,
    /// With the version from the page's `INFO` chunk.
    Page(u16),
}

pub(super) struct Stream<C> {
    pub(super) coder: C,
    pub(super) mask: Mask,
    pixels: Box<Pixels>,
    numbers: Numbers,
    layout: Layout,
    refinement_flag: Estimate,
    role: Role,
    /// The dictionary to use if the stream asks for one.
    offered: Option<Arc<Dictionary>>,
    /// The shapes that can be matched, after the dictionary's.
    library: Vec<u32>,
    started: bool,
}

impl<C: Coder> Stream<C> {
    pub(super) fn new(coder: C, role: Role, offered: Option<Arc<Dictionary>>) -> Self {
        Self {
            coder,
            mask: Mask::blank(Size::default()),
            pixels: Pixels::new(),
            numbers: Numbers::default(),
            layout: Layout::default(),
            refinement_flag: Estimate::INITIAL,
            role,
            offered,
            library: Vec::new(),
            started: false,
        }
    }

    /// Codes one record, and says what kind it was.
    pub(super) fn code(&mut self, given: &Record<'_>, budget: &mut Budget) -> Result<Kind> {
        budget.charge_work(RECORD_WORK)?;
        let kind = self.kind(given.kind);
        check_supply(&self.coder)?;
        if kind.is_placed() && self.role == Role::Dictionary {
            return Err(Error::damaged("a shape dictionary tries to draw a shape"));
        }
        if (kind.is_placed() || kind == Kind::End) && !self.started {
            return Err(Error::damaged("the start record is missing"));
        }
        match kind {
            Kind::Start => self.start(given.bits.size, budget)?,
            Kind::InheritOrReset if self.started => budget.charge_work(4 * self.numbers.reset() as u64)?,
            Kind::InheritOrReset => self.inherit()?,
            Kind::Comment => self.skip_comment(budget)?,
            Kind::End => {}
            Kind::Copy => self.copy(given, budget)?,
            _ => self.shape(kind, given, budget)?,
        }
        Ok(kind)
    }

    /// Reads as far as needed to tell whether the stream asks for a dictionary.
    pub(super) fn asks_for_dictionary(&mut self) -> bool {
        let mut budget = Budget::default();
        loop {
            match self.kind(Kind::default()) {
                Kind::InheritOrReset => return self.inherit().is_err(),
                Kind::Comment if self.skip_comment(&mut budget).is_ok() => {}
                _ => return false,
            }
        }
    }

    fn kind(&mut self, given: Kind) -> Kind {
        Kind::ALL[self.numbers.code(&mut self.coder, Field::RecordKind, 0, Kind::End as i32, given as i32) as usize]
    }

    fn size(&mut self, fields: [Field; 2], given: Size) -> Size {
        let width = self.numbers.count(&mut self.coder, fields[0], given.width);
        Size::new(width, self.numbers.count(&mut self.coder, fields[1], given.height))
    }

    fn start(&mut self, given: Size, budget: &Budget) -> Result<()> {
        let size = self.size([Field::PageSize; 2], given);
        self.coder.code(&mut self.refinement_flag, false);
        match self.role {
            Role::Dictionary if size != Size::default() => return Err(Error::damaged("a shape dictionary has a size")),
            Role::Page(_) if size.area() == 0 => return Err(Error::damaged("the mask has no size")),
            _ => budget.limits.check_pixels(size)?,
        }
        self.mask.size = size;
        self.layout.start(size);
        self.library.clear();
        self.started = true;
        Ok(())
    }

    fn inherit(&mut self) -> Result<()> {
        let offered = self.offered.as_ref().map(|dictionary| dictionary.shape_count() as u32);
        let needed = self.numbers.count(&mut self.coder, Field::InheritedShapes, offered.unwrap_or(0));
        match offered {
            _ if needed == 0 => Ok(()),
            _ if self.role == Role::Dictionary => Err(Error::unsupported("a shape dictionary needs another one")),
            _ if self.mask.shapes.len() > 0 => Err(Error::damaged("shapes come before the request for a dictionary")),
            None => Err(Error::damaged("the shape dictionary that the page needs is missing")),
            Some(count) if count != needed => {
                Err(Error::damaged(format!("the page needs a dictionary of {needed} shapes, but it has {count}")))
            }
            Some(_) => {
                self.mask.inherit(self.offered.clone());
                Ok(())
            }
        }
    }

    fn skip_comment(&mut self, budget: &mut Budget) -> Result<()> {
        let length = self.numbers.count(&mut self.coder, Field::CommentLength, 0);
        budget.charge_work(RECORD_WORK + COMMENT_WORK * u64::from(length))?;
        for _ in 0..length {
            self.numbers.code(&mut self.coder, Field::CommentByte, 0, 255, 0);
        }
        check_supply(&self.coder)
    }

    /// The number of shapes that can be matched.
    pub(super) fn library_len(&self) -> usize {
        self.mask.inherited + self.library.len()
    }

    /// The index in the mask of the shape at that place in the library.
    fn library_shape(&self, place: u32) -> u32 {
        (place as usize).checked_sub(self.mask.inherited).map_or(place, |own| self.library[own])
    }

    fn matched(&mut self, given: u32) -> Result<u32> {
        let last =
            self.library_len().checked_sub(1).ok_or_else(|| Error::damaged("a shape is used before it is defined"))?;
        let place = self.numbers.code(&mut self.coder, Field::Match, 0, last as i32, given as i32);
        Ok(self.library_shape(place as u32))
    }

    fn shape(&mut self, kind: Kind, given: &Record<'_>, budget: &mut Budget) -> Result<()> {
        let reference = if kind.is_refined() { Some(self.matched(given.matched)?) } else { None };
        let size = match reference {
            Some(index) => self.changed_size(self.mask.shape_at(index).ink_box().size(), given.bits.size),
            None => self.size([Field::Width, Field::Height], given.bits.size),
        };
        if size.width > LARGEST_SHAPE.width || size.height > LARGEST_SHAPE.height {
            return Err(Error::damaged("a shape has an impossible size"));
        }
        let index = self.mask.shape_count() as u32;
        // DjVuLibre codes no pixels for this kind in a page, against the specification.
        let blank = kind == Kind::RefinedForLibrary && self.role != Role::Dictionary;
        self.bitmap(Bits { size: if blank { Size::default() } else { size }, ..given.bits }, reference, budget)?;
        if kind.joins_library() {
            self.library.push(index);
        }
        let corner = match kind {
            Kind::Picture => self.absolute_corner(size, given.corner),
            _ if kind.is_placed() => self.relative_corner(size, given),
            _ => return Ok(()),
        };
        self.place(index, size, corner, budget)
    }

    /// A negative side comes out too large for any shape.
    fn changed_size(&mut self, old: Size, given: Size) -> Size {
        let mut side = |field, old: u32, new: u32| {
            old.wrapping_add_signed(self.numbers.offset(&mut self.coder, field, new as i32 - old as i32))
        };
        Size::new(side(Field::WidthChange, old.width, given.width), side(Field::HeightChange, old.height, given.height))
    }

    fn bitmap(&mut self, given: Bits<'_>, reference: Option<u32>, budget: &mut Budget) -> Result<()> {
        budget.charge_work(work(given.size))?;
        let Mask { shapes, dictionary, inherited, .. } = &mut self.mask;
        shapes.push(given.size, reference, budget, |earlier, words, budget| {
            let reference = reference.map(|index| match dictionary {
                Some(dictionary) if (index as usize) < *inherited => dictionary.shapes.get(index as usize),
                _ => earlier.get(index as usize - *inherited),
            });
            let reference = reference.map(|shape| Reference::centered(shape, given.size));
            self.pixels.code(&mut self.coder, given, reference, words, budget)
        })
    }

    fn copy(&mut self, given: &Record<'_>, budget: &mut Budget) -> Result<()> {
        let index = self.matched(given.matched)?;
        let shape = self.mask.shape_at(index);
        let (size, ink): (Size, Rect) = (shape.size(), shape.ink_box());
        let corner =
            self.relative_corner(if matches!(self.role, Role::Page(..=18)) { size } else { ink.size() }, given);
        let (left, bottom) =
            (corner.left.wrapping_sub(ink.left), corner.bottom.wrapping_sub(size.height as i32 - ink.bottom));
        self.place(index, size, Corner { left, bottom }, budget)
    }

    fn relative_corner(&mut self, size: Size, given: &Record<'_>) -> Corner {
        self.layout.code(&mut self.coder, &mut self.numbers, size, given.new_line, given.corner)
    }

    fn absolute_corner(&mut self, size: Size, given: Corner) -> Corner {
        let (page, rise) = (self.mask.size, size.height as i32 - 1);
        let left = self.numbers.code(&mut self.coder, Field::Column, 1, page.width as i32, given.left);
        let top = self.numbers.code(&mut self.coder, Field::Row, 1, page.height as i32, given.bottom + rise);
        Corner { left, bottom: top - rise }
    }

    fn place(&mut self, shape: u32, size: Size, corner: Corner, budget: &mut Budget) -> Result<()> {
        budget.charge_work(work(size))?;
        budget.charge_bytes(size_of::<Placement>() as u64)?;
        // DjVuLibre keeps 16 unsigned bits, so a shape that overhangs the left or the bottom is lost.
        let [left, bottom] = [corner.left, corner.bottom].map(|edge| edge.wrapping_sub(1) & 0xFFFF);
        let top = self.mask.size.height as i32 - bottom - size.height as i32;
        self.mask.placements.push(Placement { shape, left, top });
        Ok(())
    }
}

/// The work of coding or drawing a bitmap. However narrow, a row costs as much as a few pixels.
fn work(size: Size) -> u64 {
    u64::from(size.width.max(8)) * u64::from(size.height)
}
