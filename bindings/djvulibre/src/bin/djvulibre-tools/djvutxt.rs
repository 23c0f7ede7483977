//! `djvutxt`.

use std::io::Write;

use djvukit::chunks::Form;
use djvukit::{DocumentKind, Pipeline, ZoneKind};
use djvulibre::expression::Style;
use djvulibre::{content, pages};

use crate::arguments::Arguments;
use crate::failure::Result;
use crate::files;

pub const USAGE: &str = "\
Prints the text layer.

Usage: djvutxt [OPTION]... DOCUMENT [OUTPUT]
  --page=LIST     these pages, such as 1,3-5 (default: all)
  --detail=ZONE   as s-expressions with boxes, down to page, column, region, para, line, word or char
  --escape        bytes that are not printable ASCII as octal escapes";

const LINE_WIDTH: usize = 72;

pub fn run(mut arguments: Arguments) -> Result {
    let (mut list, mut detail, mut escapes) = (None, None, false);
    while let Some(flag) = arguments.next_flag() {
        match flag.parts() {
            ("page" | "pages", _) => list = Some(arguments.text(&flag)?),
            ("detail" | "details", name) => detail = Some(content::detail(name.unwrap_or_default().as_bytes())),
            ("escape", None) => escapes = true,
            _ => return flag.unknown(),
        }
    }
    let [from, to] = arguments.files_or_dashes(1)?;
    let document = files::document(&from)?;
    let indices = pages::parse(list.as_deref().unwrap_or("1-$"), document.page_count())?;
    let mut out = files::output(&to, &from)?;
    let print = |index: usize| {
        let form = document.form(document.page_entries()[index]);
        let text = match (&form, detail) {
            (Ok(form), Some(detail)) => expression(form, detail, escapes),
            (Ok(form), None) => plain(form, escapes),
            (Err(error), _) => Err(error.clone()),
        };
        (index, form.is_ok() || document.kind() == DocumentKind::Indirect, text)
    };
    Pipeline::new(indices).run(print, |(index, is_there, text)| -> Result {
        let text = text.unwrap_or_else(|error| {
            eprintln!("djvutxt: page {}: {error}", index + 1);
            detail.map_or("", |_| if is_there { "failed\n" } else { "()\n" }).into()
        });
        Ok(out.write_all(&text)?)
    })?;
    Ok(out.flush()?)
}

fn expression(page: &Form, detail: ZoneKind, ascii: bool) -> djvukit::Result<Vec<u8>> {
    let mut text = content::page_text(page, detail)?.pretty(LINE_WIDTH, Style { ascii, ..Style::default() });
    text.push(b'\n');
    Ok(text)
}

fn plain(page: &Form, escapes: bool) -> djvukit::Result<Vec<u8>> {
    let Some(text) = page.text()? else { return Ok(Vec::new()) };
    let bytes = text.root.as_ref().map_or(&text.bytes[..], |root| text.content(root));
    let mut out = Vec::with_capacity(bytes.len() + 2);
    for &byte in bytes.iter().take_while(|&&byte| byte != 0) {
        match byte {
            _ if !escapes => out.push(byte),
            // The separators of zones stay as they are.
            0x0B | 0x1D | 0x1F | b'\n' | b' '..=b'[' | b']'..=b'~' => out.push(byte),
            _ => write!(out, "\\{byte:03o}")?,
        }
    }
    out.extend(b"\n\x0C");
    Ok(out)
}
