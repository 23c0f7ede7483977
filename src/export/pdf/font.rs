//! The fonts of the invisible text: one for each plane of Unicode, all with the same blank glyphs.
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
const USUAL_WIDTH: i16 = 500;
/// Glyph N is N times this wide.
const WIDTH_STEP: i16 = 50;
const GLYPHS: i16 = 1000 / WIDTH_STEP + 1;

const NAME: Name<'_> = Name(b"Invisible");

pub(super) fn plane(character: char) -> u8 {
    (u32::from(character) >> 16) as u8
}

/// Code 0 means a missing glyph, which PDF/A forbids. So a plane's first character takes the code of a noncharacter.
pub(super) fn code(character: char) -> u16 {
    match u32::from(character) as u16 {
        0 => 0xFFFE,
        code => code,
    }
}

/// About as in a book's typeface. Then the words of a line need much the same stretch, and a selection within a word
/// falls on the right letters.
pub(super) fn width(code: u16) -> i16 {
    match char::from_u32(code.into()).unwrap_or_default() {
        ' ' | '.' | ',' | ':' | ';' | '\'' | '|' | '‘' | '’' | 'i' | 'j' | 'l' | 'í' | 'ì' | 'і' => 250,
        '!' | 'f' | 't' => 300,
        '(' | ')' | '[' | ']' | '-' | 'I' | 'r' => 350,
        'J' | 's' | 'г' | 'з' => 400,
        'a' | 'c' | 'e' | 'z' | 'á' | 'à' | 'ä' | 'é' | 'è' | 'а' | 'е' | 'с' | 'т' | 'ь' | 'э' => 450,
        'E' | 'F' | 'L' | 'P' | 'S' | 'T' | 'Z' => 600,
        'M' | 'W' | 'Ж' | 'М' | 'Ш' | 'Щ' | 'Ю' | '—' => 900,
        'm' | 'ш' | 'щ' | '%' | '&' | '+' | '=' => 750,
        'A'..='Z' | 'А'..='Я' | 'w' | 'ж' | 'м' | 'ф' | 'ы' | 'ю' => 700,
        _ => USUAL_WIDTH,
    }
}

/// In ems.
pub(super) fn natural_width(text: &str) -> f64 {
    text.chars().map(|character| f64::from(width(code(character)))).sum::<f64>() / 1000.0
}

pub(super) fn resource_name(plane: u8) -> String {
    format!("F{plane}")
}

/// Writes the fonts that `characters` need, as the resource dictionary `id`.
pub(super) fn write_fonts(file: &mut File<impl Write>, id: Ref, characters: &BTreeSet<char>) -> Result<()> {
    let characters: Vec<char> = characters.iter().copied().collect();
    let mut fonts = Vec::new();
    if !characters.is_empty() {
        let glyphs = write_glyphs(file, &characters)?;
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

fn write_glyphs(file: &mut File<impl Write>, characters: &[char]) -> Result<Ref> {
    let codes: BTreeSet<u16> = characters.iter().map(|&character| code(character)).collect();
    let program = true_type();
    let program = file.add_deflated(&program, |stream| {
        stream.pair(Name(b"Length1"), program.len() as i32);
    })?;
    let glyphs = (0..=codes.last().copied().unwrap_or(0)).flat_map(|code| (width(code) / WIDTH_STEP).to_be_bytes());
    let glyph_of_each_code = file.add_deflated(&glyphs.collect::<Vec<_>>(), |_| {})?;
    let descriptor = file.add(|object| {
        let (ascent, descent) = (f32::from(ASCENT), f32::from(-DESCENT));
        let mut descriptor = object.start::<FontDescriptor>();
        descriptor.name(NAME).flags(FontFlags::SYMBOLIC).bbox(Rect::new(0.0, descent, 1000.0, ascent));
        descriptor.ascent(ascent).descent(descent).cap_height(ascent).italic_angle(0.0).stem_v(80.0);
        descriptor.font_file2(program);
    })?;
    file.add(|object| {
        let mut font = object.start::<CidFont>();
        font.subtype(CidFontType::Type2).base_font(NAME).system_info(system(b"Identity"));
        font.font_descriptor(descriptor).cid_to_gid_map_stream(glyph_of_each_code).default_width(USUAL_WIDTH.into());
        let (unusual, mut widths) =
            (Vec::from_iter(codes.into_iter().filter(|&code| width(code) != USUAL_WIDTH)), font.widths());
        for codes in unusual.chunk_by(|code, next| code + 1 == *next) {
            widths.consecutive(codes[0], codes.iter().map(|&code| width(code).into()));
        }
    })
}

/// The tables of a TrueType font. Each glyph but the first is two lone points at opposite corners:
/// it has no ink, but viewers that select by a glyph's box find one.
fn tables() -> [(&'static [u8; 4], Vec<i16>); 6] {
    let bounds = |width: i16| [0, -DESCENT, width, ASCENT];
    // Contours, bounds, each contour's last point, no hints, two on-curve flags, the steps in x and in y.
    let glyph =
        |width: i16| [&[2][..], &bounds(width), &[0, 1, 0, 0x0101, 0, width, -DESCENT, ASCENT + DESCENT]].concat();
    let widths = (0..GLYPHS).map(|index| index * WIDTH_STEP);
    // Versions, checksum, magic, flags, units to the em, two dates; after the bounds: style, least size, formats.
    let head = [&[1, 0, 1, 0, 0, 0, 0x5F0F, 0x3CF5, 3, 1000][..], &[0; 8], &bounds(1000), &[0, 8, 2, 0, 0]].concat();
    [
        (b"glyf", widths.clone().skip(1).flat_map(glyph).collect()),
        (b"head", head),
        (b"hhea", vec![1, 0, ASCENT, -DESCENT, 0, 1000, 0, 0, 1000, 1, 0, 0, 0, 0, 0, 0, 0, GLYPHS]),
        (b"hmtx", widths.flat_map(|width| [width, 0]).collect()),
        (b"loca", [0].into_iter().chain((0..GLYPHS).map(|index| index * glyph(0).len() as i16)).collect()),
        (b"maxp", vec![1, 0, GLYPHS, 2, 2, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0]),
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
