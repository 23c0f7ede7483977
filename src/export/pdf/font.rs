//! The fonts of the invisible text: one for each plane of Unicode, all with the same blank glyph.
//!
//! A character's code is its low 16 bits, so pages can be written side by side without agreeing on codes.

use std::collections::BTreeSet;
use std::io::Write;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::writers::{CidFont, FontDescriptor, Type0Font};
use pdf_writer::{Name, Rect, Ref, Str};

use super::file::File;
use crate::error::Result;

/// The metrics, in thousandths of the font's size.
pub(super) const DESCENT: i16 = 200;
const ASCENT: i16 = 1000 - DESCENT;
const WIDTH: i16 = 500;
/// Narrow, so that it fits between any two words.
const SPACE_WIDTH: i16 = 100;

const NAME: Name<'_> = Name(b"Invisible");

pub(super) fn plane(character: char) -> u8 {
    (u32::from(character) >> 16) as u8
}

pub(super) fn code(character: char) -> u16 {
    u32::from(character) as u16
}

pub(super) fn width(character: char) -> i16 {
    if code(character) == code(' ') { SPACE_WIDTH } else { WIDTH }
}

pub(super) fn resource_name(plane: u8) -> String {
    format!("F{plane}")
}

/// Writes the fonts that `characters` need, as the resource dictionary `id`.
pub(super) fn write_fonts(file: &mut File<impl Write>, id: Ref, characters: &BTreeSet<char>) -> Result<()> {
    let characters: Vec<char> = characters.iter().copied().collect();
    let mut fonts = Vec::new();
    if !characters.is_empty() {
        let glyphs = write_glyphs(file)?;
        for members in characters.chunk_by(|&a, &b| plane(a) == plane(b)) {
            fonts.push((resource_name(plane(members[0])), write_font(file, glyphs, members)?));
        }
    }
    file.put(id, |object| {
        object.dict().pairs(fonts.iter().map(|(name, font)| (Name(name.as_bytes()), *font)));
    })
}

fn system(ordering: &[u8]) -> SystemInfo<'_> {
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(ordering), supplement: 0 }
}

fn write_font(file: &mut File<impl Write>, glyphs: Ref, characters: &[char]) -> Result<Ref> {
    let mut meanings = UnicodeCmap::new(Name(b"Adobe-Identity-UCS"), system(b"UCS"));
    characters.iter().for_each(|&character| meanings.pair(code(character), character));
    let meanings = file.add_deflated(&meanings.finish(), |_| {})?;
    file.add(|object| {
        let mut font = object.start::<Type0Font>();
        font.base_font(NAME).encoding_predefined(Name(b"Identity-H")).descendant_font(glyphs).to_unicode(meanings);
    })
}

fn write_glyphs(file: &mut File<impl Write>) -> Result<Ref> {
    let program = true_type();
    let program = file.add_deflated(&program, |stream| {
        stream.pair(Name(b"Length1"), program.len() as i32);
    })?;
    let glyph_of_each_code = file.add_deflated(&[0, 1].repeat(1 << 16), |_| {})?;
    let descriptor = file.add(|object| {
        let (ascent, descent) = (f32::from(ASCENT), f32::from(-DESCENT));
        let mut descriptor = object.start::<FontDescriptor>();
        descriptor.name(NAME).flags(FontFlags::SYMBOLIC).bbox(Rect::new(0.0, descent, WIDTH.into(), ascent));
        descriptor.ascent(ascent).descent(descent).cap_height(ascent).italic_angle(0.0).stem_v(80.0);
        descriptor.font_file2(program);
    })?;
    file.add(|object| {
        let mut font = object.start::<CidFont>();
        font.subtype(CidFontType::Type2).base_font(NAME).system_info(system(b"Identity"));
        font.font_descriptor(descriptor).cid_to_gid_map_stream(glyph_of_each_code).default_width(WIDTH.into());
        font.widths().consecutive(code(' '), [SPACE_WIDTH.into()]);
    })
}

/// The tables of a TrueType font with two glyphs. Glyph 1 is two lone points at opposite corners:
/// it has no ink, but viewers that select by a glyph's box find one.
fn tables() -> [(&'static [u8; 4], Vec<i16>); 6] {
    let bounds = [0, -DESCENT, WIDTH, ASCENT];
    // Contours, bounds, each contour's last point, no hints, two on-curve flags, the steps in x and in y.
    let glyph = [&[2][..], &bounds, &[0, 1, 0, 0x0101, 0, WIDTH, -DESCENT, ASCENT + DESCENT]].concat();
    // Versions, checksum, magic, flags, units to the em, two dates; after the bounds: style, least size, formats.
    let head = [&[1, 0, 1, 0, 0, 0, 0x5F0F, 0x3CF5, 3, 1000][..], &[0; 8], &bounds, &[0, 8, 2, 0, 0]].concat();
    let offsets = vec![0, 0, glyph.len() as i16];
    [
        (b"glyf", glyph),
        (b"head", head),
        (b"hhea", vec![1, 0, ASCENT, -DESCENT, 0, WIDTH, 0, 0, WIDTH, 1, 0, 0, 0, 0, 0, 0, 0, 2]),
        (b"hmtx", vec![WIDTH, 0, WIDTH, 0]),
        (b"loca", offsets),
        (b"maxp", vec![1, 0, 2, 2, 2, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0]),
    ]
}

fn true_type() -> Vec<u8> {
    let tables = tables();
    // The version, the number of tables, and three numbers for a binary search among six.
    let mut directory = [1u16, 0, 6, 64, 2, 32].map(u16::to_be_bytes).concat();
    let (start, mut data) = (directory.len() + 16 * tables.len(), Vec::new());
    for (tag, fields) in tables {
        let mut table: Vec<u8> = fields.iter().flat_map(|field| field.to_be_bytes()).collect();
        let length = table.len();
        table.resize(length.next_multiple_of(4), 0);
        let checksum = table.as_chunks().0.iter().fold(0u32, |sum, word| sum.wrapping_add(u32::from_be_bytes(*word)));
        directory.extend(tag);
        directory.extend([checksum, (start + data.len()) as u32, length as u32].map(u32::to_be_bytes).concat());
        data.extend(table);
    }
    [directory, data].concat()
}
