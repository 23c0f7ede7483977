//! Transparency groups and soft masks.

use std::rc::Rc;

use hayro_interpret::{BlendMode, CacheKey, DrawProps, MaskType, SoftMask};

use super::group::Group;
use super::painter::{Brush, Painter};
use super::pixel::{Pixel, Role, brightness, coarse, level};
use super::region::Clip;
use crate::error::Result;
use crate::geometry::Rect;

/// How a group is laid on what is under it.
pub(super) struct Compositing<'a> {
    pub(super) opacity: f32,
    pub(super) mask: Option<SoftMask<'a>>,
    pub(super) blend: BlendMode,
}

/// A soft mask, drawn.
pub(super) struct Veil {
    group: Group,
    /// What a mask by luminosity is drawn over. None for one by alpha.
    backdrop: Option<Pixel>,
    transfer: [u8; 256],
}

impl Veil {
    fn apply(&self, pixel: Pixel, x: i32, y: i32) -> Pixel {
        let drawn = self.group.get(x, y);
        let value = self.backdrop.map_or(drawn.alpha, |under| brightness(drawn.over(under, BlendMode::Normal).color));
        match (self.transfer[usize::from(value)], pixel.role) {
            (u8::MAX, _) => pixel,
            (opacity, Role::Line | Role::Glyph) => pixel.faded(coarse(opacity)),
            (opacity, _) => Pixel { role: Role::Picture, ..pixel.faded(opacity) },
        }
    }
}

impl<'a> Painter<'a> {
    /// Draws through the soft mask of `props`, if there is one.
    pub(super) fn veiled(
        &mut self,
        props: &DrawProps<'a>,
        draw: impl FnOnce(&mut Self, Brush<'_, 'a>) -> Result<()>,
    ) -> Result<()> {
        let brush = Brush { paint: &props.paint, blend: props.blend_mode, role: Role::Area, strokes: false };
        if props.soft_mask.is_none() {
            return draw(self, brush);
        }
        self.begin_group(Compositing { opacity: 1.0, mask: props.soft_mask.clone(), blend: brush.blend })?;
        draw(self, Brush { blend: BlendMode::Normal, ..brush })?;
        self.end_group()
    }

    pub(super) fn begin_group(&mut self, ending: Compositing<'a>) -> Result<()> {
        let is_apart = ending.opacity < 1.0 || ending.mask.is_some() || ending.blend != BlendMode::Normal;
        if is_apart {
            self.open(self.clip.bounds)?;
        }
        self.endings.push(is_apart.then_some(ending));
        Ok(())
    }

    fn open(&mut self, bounds: Rect) -> Result<()> {
        self.admit(Group::bytes(bounds))?;
        self.meter.budget.charge_work(bounds.height().into())?;
        self.groups.push(Group::new(bounds));
        Ok(())
    }

    pub(super) fn end_group(&mut self) -> Result<()> {
        let Some(Compositing { opacity, mask, blend }) = self.endings.pop().flatten() else { return Ok(()) };
        let veil = mask.map(|mask| self.veil(&mask)).transpose()?;
        for (span, mut pixels) in self.groups.pop().into_iter().flat_map(Group::into_rows) {
            for (x, pixel) in (span.left..).zip(&mut pixels).filter(|(_, pixel)| pixel.alpha > 0) {
                *pixel = veil.as_ref().map_or(*pixel, |veil| veil.apply(*pixel, x, span.y)).faded(level(opacity));
            }
            self.paint(span, &pixels, blend)?;
        }
        Ok(())
    }

    /// What `interpret` draws on a clear sheet.
    pub(super) fn apart(&mut self, bounds: Rect, interpret: impl FnOnce(&mut Self)) -> Result<Group> {
        self.open(bounds)?;
        self.nest(Clip::new(bounds), interpret)?;
        Ok(self.groups.pop().unwrap_or_else(|| Group::new(bounds)))
    }

    fn veil(&mut self, mask: &SoftMask<'a>) -> Result<Rc<Veil>> {
        let key = mask.cache_key();
        if let Some((_, veil)) = self.veil.take().filter(|(known, _)| *known == key) {
            return Ok(self.veil.insert((key, veil)).1.clone());
        }
        let page = Rect::from(self.sheet.size);
        let bounds = self.groups.last().map_or(page, |group| group.bounds().union(page));
        let group = self.apart(bounds, |painter| mask.interpret(painter))?;
        let backdrop = (mask.mask_type() == MaskType::Luminosity)
            .then(|| Pixel::new(mask.background_color().to_rgba().to_rgba8(), Role::Area));
        let mut transfer = std::array::from_fn(|value| value as u8);
        mask.transfer_function().into_iter().for_each(|function| function.apply_to(&mut transfer));
        Ok(self.veil.insert((key, Rc::new(Veil { group, backdrop, transfer }))).1.clone())
    }
}
