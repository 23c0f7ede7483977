//! Annotations as `PARAM` and `AREA` elements. DjVuXML has none for notes, arrows and metadata.

use std::io::{self, Write};

use djvukit::{Annotations, Point, Zoom};
use djvulibre::expression::Expr;

use super::escape;

const USUAL_BORDER_COLOR: u32 = 0x0000FF;
/// The names in annotations and in DjVuXML.
const BORDERS: [(&str, &str); 7] = [
    ("none", "none"),
    ("xor", "xor"),
    ("border", "solid"),
    ("shadow_in", "shadowin"),
    ("shadow_out", "shadowout"),
    ("shadow_ein", "etchedin"),
    ("shadow_eout", "etchedout"),
];

pub fn view_settings(annotations: &Annotations) -> [(&'static str, Option<String>); 5] {
    let zoom = |zoom| if let Zoom::Percent(percent) = zoom { percent.to_string() } else { zoom.to_string() };
    [
        ("zoom", annotations.zoom.map(zoom)),
        ("mode", annotations.mode.map(|it| it.to_string())),
        ("halign", annotations.horizontal_align.map(|it| it.to_string())),
        ("valign", annotations.vertical_align.map(|it| it.to_string())),
        ("background", annotations.background.map(|it| it.to_string())),
    ]
}

/// Writes nothing for any other annotation. It reads the expression itself, so that strings keep their bytes.
pub fn write_area(annotation: &Expr, page_height: u32, out: &mut Vec<u8>) -> io::Result<()> {
    let Some((b"maparea", [link, Expr::String(comment), shape, options @ ..])) = form(annotation) else {
        return Ok(());
    };
    let (address, window): (&[u8], &[u8]) = match (link, form(link)) {
        (Expr::String(address), _) => (address, b"_self"),
        (_, Some((b"url", [Expr::String(address), Expr::String(window)]))) => (address, window),
        _ => return Ok(()),
    };
    let Some((name, points)) = outline(shape) else { return Ok(()) };
    let row = |point: &Point| i64::from(page_height) - 1 - i64::from(point.y);
    let coords = Vec::from_iter(points.iter().map(|point| format!("{},{}", point.x, row(point)))).join(",");
    write!(out, r#"<AREA coords="{coords}" shape="{}" alt=""#, name.escape_ascii())?;
    escape(comment, out);
    out.extend(if address.is_empty() { &br#"" nohref="nohref"#[..] } else { br#"" href=""# });
    // An apostrophe, which is common in addresses, needs no escape here.
    address.iter().for_each(|&byte| if byte == b'\'' { out.push(byte) } else { escape(&[byte], out) });
    if !window.is_empty() {
        out.extend(br#"" target=""#);
        escape(window, out);
    }
    out.extend(b"\" ");
    write_looks(options, out)?;
    writeln!(out, "/>")
}

fn write_looks(options: &[Expr], out: &mut Vec<u8>) -> io::Result<()> {
    let (mut highlight, mut kind, mut color, mut width, mut is_visible) = (None, "none", USUAL_BORDER_COLOR, 1, false);
    for (name, arguments) in options.iter().filter_map(form) {
        kind = BORDERS.iter().find(|(known, _)| known.as_bytes() == name).map_or(kind, |&(_, kind)| kind);
        match (name, arguments) {
            (b"hilite", [value]) => highlight = color_of(value),
            (b"border", [value]) => color = color_of(value).unwrap_or(color),
            (b"border_avis", _) => is_visible = true,
            (_, &[Expr::Integer(thickness)]) if name.starts_with(b"shadow_") => width = thickness,
            _ => {}
        }
    }
    highlight.map_or(Ok(()), |color| write!(out, r##"highlight="#{color:06X}" "##))?;
    write!(out, r#"bordertype="{kind}" "#)?;
    if kind != "none" {
        write!(out, r##"bordercolor="#{color:06X}" border="{width}" "##)?;
    }
    write!(out, "{}", if is_visible { r#"visible="visible" "# } else { "" })
}

/// The name and the arguments of `(name arguments...)`.
fn form(expression: &Expr) -> Option<(&[u8], &[Expr])> {
    let Expr::List(items) = expression else { return None };
    let (Expr::Symbol(name), arguments) = items.split_first()? else { return None };
    Some((name, arguments))
}

fn color_of(expression: &Expr) -> Option<u32> {
    let Expr::Symbol(name) = expression else { return None };
    u32::from_str_radix(str::from_utf8(name).ok()?.strip_prefix('#')?, 16).ok()
}

/// The shape's name, and its points with rows from the bottom: of a box, the top left and the bottom right corner.
fn outline(shape: &Expr) -> Option<(&[u8], Vec<Point>)> {
    let (name, arguments) = form(shape)?;
    let numbers = arguments.iter().map(|it| if let Expr::Integer(number) = *it { Some(number) } else { None });
    match (name, &numbers.collect::<Option<Vec<_>>>()?[..]) {
        (b"rect" | b"oval", &[x, y, width, height]) => {
            Some((name, vec![Point::new(x, y + height), Point::new(x + width, y)]))
        }
        (b"poly", numbers) => {
            Some((name, corners(numbers.as_chunks().0.iter().map(|&[x, y]| Point::new(x, y)).collect())))
        }
        _ => None,
    }
}

/// Without the points that are repeated, or that lie on a straight line between their neighbours.
fn corners(mut kept: Vec<Point>) -> Vec<Point> {
    kept.dedup();
    if kept.len() > 1 && kept.first() == kept.last() {
        kept.remove(0);
    }
    let is_corner = |&index: &usize| {
        let [before, point, after] = [kept.len() - 1, 0, 1].map(|step| kept[(index + step) % kept.len()]);
        let side = |to: Point| (i128::from(to.x) - i128::from(point.x), i128::from(to.y) - i128::from(point.y));
        side(before).0 * side(after).1 != side(before).1 * side(after).0
    };
    let corners = Vec::from_iter((0..kept.len()).filter(is_corner).map(|index| kept[index]));
    if corners.len() < 3 { kept } else { corners }
}
