//! The file, in the parts that spoolers look for, and the place of each page on its sheet.

use std::io::{self, Write};

use super::booklet::Spread;
use super::picture::PrintedPicture;
use super::{Converter, Level, Orientation, Sides};
use crate::document::Document;
use crate::error::{Result, tolerate};
use crate::export::pdf::Report;
use crate::pipeline::Pipeline;

/// What crop marks need beside a page, in points.
const MARK_ROOM: u32 = 16;

pub(super) fn write(settings: &Converter, document: &Document, pages: &[usize], out: &mut dyn Write) -> Result<Report> {
    let single = |&page: &usize| Spread { pages: [Some(page), None], fold: 0.0, shift: 0.0 };
    let sides = settings.booklet.map_or_else(|| pages.iter().map(single).collect(), |booklet| booklet.spreads(pages));
    let (mut report, mut number) = (Report::default(), 0);
    let draw = |spread: &Spread| {
        spread.pages.map(|page| page.map(|index| PrintedPicture::of(settings, &document.page(index)?)))
    };
    Pipeline::new(&sides).job(&settings.job).run(
        |spread| (spread, draw(spread)),
        |(spread, drawings)| -> Result<()> {
            let mut placed = Vec::new();
            for (column, drawing) in drawings.into_iter().enumerate() {
                match drawing.map(tolerate).transpose()? {
                    Some(Err(failure)) if settings.is_eps => return Err(failure),
                    Some(Err(failure)) => report.failures.push(failure),
                    Some(Ok(drawing)) => placed.push((column, drawing)),
                    None => {}
                }
            }
            report.warnings.extend(placed.iter().flat_map(|(_, drawing)| drawing.warnings.iter().cloned()));
            if number == 0 {
                write_head(settings, sides.len(), placed.first().map(|(_, drawing)| drawing), out)?;
            }
            number += 1;
            Ok(write_side(settings, number, spread, &placed, out)?)
        },
    )?;
    out.write_all(b"%%Trailer\n%%EOF\n")?;
    out.flush()?;
    Ok(report)
}

fn write_head(
    settings: &Converter,
    sides: usize,
    first: Option<&PrintedPicture>,
    out: &mut dyn Write,
) -> io::Result<()> {
    match first.filter(|_| settings.is_eps) {
        Some(figure) => {
            let [width, height] = figure.points.map(|side| side * settings.zoom.unwrap_or(1.0));
            writeln!(out, "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 {} {}", whole(width), whole(height))?;
            writeln!(out, "%%HiResBoundingBox: 0 0 {width:.3} {height:.3}")?;
        }
        None => writeln!(out, "%!PS-Adobe-3.0")?,
    }
    writeln!(out, "%%Creator: djvukit\n%%DocumentData: Clean7Bit\n%%LanguageLevel: {}", settings.level.name())?;
    writeln!(out, "%%Pages: {sides}\n%%PageOrder: {}", if settings.booklet.is_some() { "Special" } else { "Ascend" })?;
    match settings.orientation {
        Orientation::Auto | Orientation::Portrait if settings.booklet.is_none() => {}
        _ => writeln!(out, "%%Orientation: Landscape")?,
    }
    if settings.level == Level::One && !settings.is_gray {
        writeln!(out, "%%Extensions: CMYK")?;
    }

    write!(out, "%%EndComments\n%%BeginProlog\n/DjVuKit 60 dict def DjVuKit begin\n{}", include_str!("prolog.ps"))?;
    if settings.level > Level::One {
        out.write_all(include_bytes!("prolog2.ps"))?;
        if settings.device_gamma.is_none() && !settings.is_gray {
            out.write_all(include_bytes!("srgb.ps"))?;
        }
    }
    writeln!(out, "end\n%%EndProlog\n%%BeginSetup")?;
    // A printer that lacks a feature goes on without it.
    let mut ask = |feature: &str| writeln!(out, "mark {{ << {feature} >> setpagedevice }} stopped cleartomark");
    let copies = settings.copies.filter(|&copies| copies > 1);
    if settings.level > Level::One {
        copies.map_or(Ok(()), |copies| ask(&format!("/NumCopies {copies}")).and_then(|()| ask("/Collate true")))?;
        if settings.booklet.is_some_and(|booklet| booklet.sides == Sides::Both) {
            ask("/Duplex true /Tumble true")?;
        }
    } else if let Some(copies) = copies {
        writeln!(out, "/#copies {copies} def")?;
    }
    writeln!(out, "%%EndSetup")
}

/// Rounds up, but not for an error of arithmetic.
fn whole(points: f64) -> f64 {
    (points - 1e-6).ceil().max(1.0)
}

fn write_side(
    settings: &Converter,
    number: usize,
    spread: &Spread,
    placed: &[(usize, PrintedPicture)],
    out: &mut dyn Write,
) -> io::Result<()> {
    let [left, right] = spread.pages.map(|page| page.map_or(0, |index| index + 1));
    let label = if settings.booklet.is_some() { format!("({left},{right})") } else { left.to_string() };
    writeln!(out, "%%Page: {label} {number}\nDjVuKit begin /Side save def")?;
    if let Some(gamma) = settings.device_gamma.filter(|&gamma| gamma != 2.2) {
        writeln!(out, "[ {:.4} /exp load currenttransfer /exec load ] cvx settransfer", 2.2 / gamma)?;
    }
    for (column, drawing) in placed {
        writeln!(out, "gsave")?;
        place(settings, spread, *column, drawing.points, out)?;
        writeln!(out, "gsave Zoom Zoom scale")?;
        out.write_all(&drawing.program)?;
        let extras = [(settings.has_frame, "Frame "), (settings.has_crop_marks, "CropMarks ")];
        writeln!(
            out,
            "grestore {}grestore",
            extras.map(|(is_wanted, name)| if is_wanted { name } else { "" }).concat()
        )?;
    }
    writeln!(out, "Side restore end showpage")
}

/// Moves the origin to the page's corner, and defines its `Zoom`, `Width` and `Height`.
fn place(
    settings: &Converter,
    spread: &Spread,
    column: usize,
    [width, height]: [f64; 2],
    out: &mut dyn Write,
) -> io::Result<()> {
    if settings.is_eps {
        let zoom = settings.zoom.unwrap_or(1.0);
        return writeln!(out, "/Zoom {zoom:.6} def /Width {:.3} def /Height {:.3} def", width * zoom, height * zoom);
    }
    let turn = match settings.orientation {
        _ if settings.booklet.is_some() => "AreaWidth AreaHeight lt",
        Orientation::Auto if width > height => "AreaWidth AreaHeight lt",
        Orientation::Auto if width < height => "AreaWidth AreaHeight gt",
        Orientation::Auto | Orientation::Portrait => "false",
        Orientation::Landscape => "true",
    };
    let Spread { fold, shift, .. } = spread;
    let room = match settings.booklet {
        Some(_) => format!("AreaWidth {fold:.3} add 2 div {column} mul {shift:.3} add AreaWidth {fold:.3} sub 2 div"),
        None => "0 AreaWidth".into(),
    };
    let (margin, zoom) = (if settings.has_crop_marks { MARK_ROOM } else { 0 }, settings.zoom.unwrap_or(0.0));
    writeln!(out, "Area {turn} {{ Turn }} if\n{room} {margin} {width:.3} {height:.3} {zoom:.6} Place")
}
