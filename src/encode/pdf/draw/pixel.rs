//! A colour that remembers what drew it, and PDF's rules for laying one over another.

use hayro_interpret::BlendMode;

use crate::encode::coded::WHITE;

/// What a pixel is part of, which decides its layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::encode::pdf) enum Role {
    /// An image or a shading.
    Picture,
    /// The ink of a scan that was separated before: a picture, seen through a mask.
    Cutout,
    /// A broad patch of one colour.
    Area,
    Line,
    Glyph,
}

/// The colour is not premultiplied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pixel {
    pub(super) color: [u8; 3],
    pub(super) alpha: u8,
    pub(super) role: Role,
}

impl Pixel {
    pub(super) const CLEAR: Self = Self { color: WHITE, alpha: 0, role: Role::Area };

    pub(super) fn opaque(color: [u8; 3], role: Role) -> Self {
        Self { color, alpha: u8::MAX, role }
    }

    pub(super) fn new([red, green, blue, alpha]: [u8; 4], role: Role) -> Self {
        Self { color: [red, green, blue], alpha, role }
    }

    pub(super) fn faded(self, opacity: u8) -> Self {
        Self { alpha: ((u32::from(self.alpha) * u32::from(opacity) + 127) / 255) as u8, ..self }
    }

    #[inline]
    pub(super) fn hides_all(self, blend: BlendMode) -> bool {
        self.alpha == u8::MAX && blend == BlendMode::Normal
    }

    pub(super) fn over(self, under: Self, blend: BlendMode) -> Self {
        if self.alpha == 0 {
            return under;
        }
        if self.hides_all(blend) || under.alpha == 0 {
            return self;
        }
        let (source, backdrop) = (self.color.map(unit), under.color.map(unit));
        let (own, below) = (unit(self.alpha), unit(under.alpha));
        let (alpha, blended) = (own + below - own * below, mix(blend, backdrop, source));
        let color = std::array::from_fn(|channel| {
            let laid = source[channel] + below * (blended[channel] - source[channel]);
            level(backdrop[channel] + own / alpha * (laid - backdrop[channel]))
        });
        let (color, role) = match (under.role, self.role) {
            _ if color == under.color && under.role != Role::Area => (color, under.role),
            (Role::Area, role) => (color, role),
            (_, role) if color == self.color => (color, role),
            // Ink under a veil stays sharp, in few enough shades for a palette.
            (Role::Line | Role::Glyph, Role::Picture | Role::Cutout) => (color.map(coarse), under.role),
            // So does ink that a picture only tints.
            (Role::Picture, Role::Line | Role::Glyph) if self.alpha >= 128 => (color.map(coarse), self.role),
            (role, _) => (color, role),
        };
        Self { color, alpha: level(alpha), role }
    }
}

/// The nearest of 16 levels.
pub(super) fn coarse(level: u8) -> u8 {
    level.saturating_add(8) / 17 * 17
}

pub(super) fn level(share: f32) -> u8 {
    (share * 255.0 + 0.5) as u8
}

fn unit(level: u8) -> f32 {
    f32::from(level) / 255.0
}

pub(super) fn brightness(color: [u8; 3]) -> u8 {
    level(luminosity(color.map(unit)))
}

/// The blend functions of ISO 32000, 11.3.5.
fn mix(blend: BlendMode, backdrop: [f32; 3], source: [f32; 3]) -> [f32; 3] {
    let each = |mix: fn(f32, f32) -> f32| std::array::from_fn(|channel| mix(backdrop[channel], source[channel]));
    match blend {
        BlendMode::Normal => source,
        BlendMode::Multiply => each(|b, s| b * s),
        BlendMode::Screen => each(|b, s| b + s - b * s),
        BlendMode::Overlay => each(|b, s| hard_light(s, b)),
        BlendMode::Darken => each(f32::min),
        BlendMode::Lighten => each(f32::max),
        BlendMode::ColorDodge => each(|b, s| if b == 0.0 { 0.0 } else { (b / (1.0 - s)).min(1.0) }),
        BlendMode::ColorBurn => each(|b, s| if b == 1.0 { 1.0 } else { 1.0 - ((1.0 - b) / s).min(1.0) }),
        BlendMode::HardLight => each(hard_light),
        BlendMode::SoftLight => each(soft_light),
        BlendMode::Difference => each(|b, s| (b - s).abs()),
        BlendMode::Exclusion => each(|b, s| b + s - 2.0 * b * s),
        BlendMode::Hue => lit(saturated(source, saturation(backdrop)), luminosity(backdrop)),
        BlendMode::Saturation => lit(saturated(backdrop, saturation(source)), luminosity(backdrop)),
        BlendMode::Color => lit(source, luminosity(backdrop)),
        BlendMode::Luminosity => lit(backdrop, luminosity(source)),
    }
}

fn hard_light(b: f32, s: f32) -> f32 {
    if s <= 0.5 { 2.0 * b * s } else { 1.0 - 2.0 * (1.0 - b) * (1.0 - s) }
}

fn soft_light(b: f32, s: f32) -> f32 {
    let lighter = if b <= 0.25 { ((16.0 * b - 12.0) * b + 4.0) * b } else { b.sqrt() };
    b + (2.0 * s - 1.0) * if s <= 0.5 { b * (1.0 - b) } else { lighter - b }
}

fn luminosity([red, green, blue]: [f32; 3]) -> f32 {
    0.3 * red + 0.59 * green + 0.11 * blue
}

fn extremes([red, green, blue]: [f32; 3]) -> (f32, f32) {
    (red.min(green).min(blue), red.max(green).max(blue))
}

fn saturation(color: [f32; 3]) -> f32 {
    let (least, most) = extremes(color);
    most - least
}

fn saturated(color: [f32; 3], saturation: f32) -> [f32; 3] {
    let (least, most) = extremes(color);
    color.map(|value| if most > least { (value - least) * saturation / (most - least) } else { 0.0 })
}

fn lit(color: [f32; 3], wanted: f32) -> [f32; 3] {
    let offsets = color.map(|value| value - luminosity(color));
    let (least, most) = extremes(offsets);
    let room = |free: f32, needed: f32| if needed > free { free / needed } else { 1.0 };
    let share = room(wanted, -least).min(room(1.0 - wanted, most));
    offsets.map(|offset| wanted + offset * share)
}
