//! `djvutoxml`.

mod map;
mod text;

use std::io::Write;
use std::path::{Component, Path, PathBuf};

use djvukit::{DocumentKind, Page, Pipeline};
use djvulibre::content;
use djvulibre::expression::Expr;

use crate::arguments::Arguments;
use crate::failure::Result;
use crate::files;

pub const USAGE: &str = "\
Prints text layers, links and view settings as DjVuXML.

Usage: djvutoxml [OPTION]... DOCUMENT [OUTPUT]
  --page NUMBER                   only this page
  --with-text, --without-text     with one of these four, the other part goes the other way
  --with-anno, --without-anno";

const PROLOGUE: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE DjVuXML PUBLIC "-//W3C//DTD DjVuXML 1.1//EN" "pubtext/DjVuXML-s.dtd">
<DjVuXML>"#;

pub fn run(mut arguments: Arguments) -> Result {
    let (mut number, mut text, mut map) = (None, None, None);
    while let Some(flag) = arguments.next_flag() {
        match flag.parts() {
            ("page", _) => number = Some(arguments.number(&flag, 1..=usize::from(u16::MAX))?),
            (name @ ("with-text" | "without-text"), None) => text = Some(name == "with-text"),
            (name @ ("with-anno" | "without-anno"), None) => map = Some(name == "with-anno"),
            _ => return flag.unknown(),
        }
    }
    let (has_text, has_map) = (text.unwrap_or(map != Some(true)), map.unwrap_or(text != Some(true)));
    let [from, to] = arguments.files_or_dashes(1)?;
    let (document, url) = (files::document(&from)?, file_url(&from)?);
    let mut out = files::output(&to, &from)?;
    writeln!(out, "{PROLOGUE}\n<HEAD>{url}</HEAD>\n<BODY>")?;
    Pipeline::new(number.map_or(0..document.page_count(), |number| number - 1..number)).run(
        |index| object(&document.page(index)?, &url, has_text, has_map),
        |xml| -> Result { Ok(out.write_all(&xml?)?) },
    )?;
    writeln!(out, "</BODY>\n</DjVuXML>")?;
    Ok(out.flush()?)
}

fn object(page: &Page, url: &str, has_text: bool, has_map: bool) -> Result<Vec<u8>> {
    let (document, size, mut out) = (page.document(), page.size(), Vec::new());
    let entry = document.page_entries()[page.index()];
    let forms = document.forms_with_includes(entry)?;
    let own = forms.last().ok_or("the page is lost")?;
    let (id, annotations) = (attribute(&page.id()), page.annotations()?);
    let media = if own.kind() == b"DJVU" { "image/x.djvu" } else { "image/x-iw44" };
    writeln!(
        out,
        r#"<OBJECT data="{url}" type="{media}" height="{}" width="{}" usemap="{id}" >"#,
        size.height, size.width
    )?;
    let is_listed = matches!(document.kind(), DocumentKind::Bundled | DocumentKind::Indirect);
    let page_settings = [
        ("ROTATE", Some(page.rotation().degrees()).filter(|&degrees| degrees != 0).map(|it| it.to_string())),
        ("DPI", Some(page.dpi().to_string())),
        ("GAMMA", Some(format!("{:.1}00000", page.gamma()))),
        ("PAGE", is_listed.then(|| id.clone())),
    ];
    for (name, value) in
        page_settings.into_iter().chain(map::view_settings(&annotations).into_iter().filter(|_| has_map))
    {
        value.map_or(Ok(()), |value| writeln!(out, r#"<PARAM name="{name}" value="{value}" />"#))?;
    }
    if has_text {
        text::write(own.text()?.as_ref(), size.height, &mut out)?;
    }
    writeln!(out, "</OBJECT>")?;
    if has_map && forms.iter().all(|form| form.annotation_data().is_ok_and(|data| data.is_empty())) {
        writeln!(out, r#"<MAP name="{id}"/>"#)?;
    } else if has_map {
        writeln!(out, r#"<MAP name="{id}" >"#)?;
        if let Expr::List(all) = content::annotations(document, entry)? {
            all.iter().try_for_each(|annotation| map::write_area(annotation, size.height, &mut out))?;
        }
        writeln!(out, "</MAP>")?;
    }
    Ok(out)
}

fn file_url(path: &Path) -> Result<String> {
    let mut absolute = PathBuf::new();
    for component in std::path::absolute(path)?.components() {
        if component == Component::ParentDir { _ = absolute.pop() } else { absolute.push(component) }
    }
    let spell = |&byte: &u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"/$-_.+!*'(),~:=".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    Ok(format!("file://localhost{}", String::from_iter(absolute.as_os_str().as_encoded_bytes().iter().map(spell))))
}

fn escape(text: &[u8], out: &mut Vec<u8>) {
    for &byte in text {
        match byte {
            b'<' => out.extend(b"&lt;"),
            b'>' => out.extend(b"&gt;"),
            b'&' => out.extend(b"&amp;"),
            b'\'' => out.extend(b"&apos;"),
            b'"' => out.extend(b"&quot;"),
            _ if byte.is_ascii_control() => out.extend(format!("&#{byte};").bytes()),
            _ => out.push(byte),
        }
    }
}

fn attribute(text: &str) -> String {
    let mut bytes = Vec::new();
    escape(text.as_bytes(), &mut bytes);
    String::from_utf8_lossy(&bytes).into()
}
