//! DjVuXML, in which every level from the column down to the finest zone has an element.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use super::escape::Xml;
use crate::document::Page;
use crate::format::text::{PageText, StoredText, StoredZone, ZoneKind};
use crate::geometry::Size;

pub(super) const HEADER: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE DjVuXML>
<DjVuXML>
<BODY>
"#;
pub(super) const FOOTER: &str = "</BODY>\n</DjVuXML>\n";
pub(super) const NO_TEXT: &str = "<OBJECT type=\"image/x.djvu\">\n<HIDDENTEXT/>\n</OBJECT>\n";

/// In the order of `ZoneKind`.
const TAGS: [&str; 7] = ["HIDDENTEXT", "PAGECOLUMN", "REGION", "PARAGRAPH", "LINE", "WORD", "CHARACTER"];
const WORD: usize = ZoneKind::Word as usize;
const CHARACTER: usize = ZoneKind::Character as usize;

/// As the Internet Archive has it: the boxes are those of the displayed page, from its top.
pub(super) fn write(out: &mut String, page: &Page, text: &PageText) -> fmt::Result {
    let (Size { width, height }, id) = (text.page_size(), page.id());
    writeln!(out, r#"<OBJECT type="image/x.djvu" height="{height}" width="{width}">"#)?;
    writeln!(out, r#"<PARAM name="PAGE" value="{}"/>"#, Xml(&id))?;
    writeln!(out, r#"<PARAM name="DPI" value="{}"/>"#, page.dpi())?;
    let mut root = StoredZone::of(text.root());
    if text.is_empty() {
        return out.write_str("<HIDDENTEXT/>\n</OBJECT>\n");
    } else if root.children.is_empty() || root.kind != ZoneKind::Page {
        let inner = StoredZone { kind: root.kind.max(ZoneKind::Paragraph), ..root.clone() };
        root = StoredZone { kind: ZoneKind::Page, children: vec![inner], ..root };
    }
    let content = |zone: &StoredZone, out: &mut dyn Write| {
        write!(out, "{}", Xml(text.as_str()[zone.range.clone()].trim_matches(crate::format::text::is_blank)))
    };
    let mut xml = Vec::new();
    HiddenText { last_row: 0, content: &content, out: &mut xml }.zone(&root).map_err(|_| fmt::Error)?;
    writeln!(out, "{}</OBJECT>", String::from_utf8_lossy(&xml))
}

impl StoredText {
    /// Writes the zones as DjVuXML's `HIDDENTEXT` element, with the layout and the rows of `djvutoxml`. `content`
    /// writes the bytes of a zone that holds no other, and must escape them.
    ///
    /// [`TextFormat::DjvuXml`](crate::export::TextFormat::DjvuXml) writes whole files, and serves most needs better.
    #[doc(hidden)]
    pub fn write_xml(
        &self,
        page_height: u32,
        content: impl Fn(&[u8], &mut dyn Write) -> io::Result<()>,
        mut out: impl Write,
    ) -> io::Result<()> {
        let Some(root) = self.root.as_ref().filter(|root| !root.children.is_empty()) else { return Ok(()) };
        let content = |zone: &StoredZone, out: &mut dyn Write| {
            content(self.bytes.get(zone.range.clone()).unwrap_or_default(), out)
        };
        HiddenText { last_row: i64::from(page_height) - 1, content: &content, out: &mut out }.zone(root)
    }
}

struct HiddenText<'a> {
    last_row: i64,
    content: &'a dyn Fn(&StoredZone, &mut dyn Write) -> io::Result<()>,
    out: &'a mut dyn Write,
}

impl HiddenText<'_> {
    fn zone(&mut self, zone: &StoredZone) -> io::Result<()> {
        let level = zone.kind as usize;
        if zone.children.is_empty() {
            let [left, bottom, right, top] = zone.edges.map(i64::from);
            self.open(
                level,
                &format!(r#" coords="{left},{},{right},{}""#, self.last_row - bottom, self.last_row - top),
            )?;
            (self.content)(zone, self.out)?;
            return self.close(level);
        }
        self.open(level, "")?;
        // The levels that the zones skip are made up, and shared by neighbours.
        let mut deepest = level;
        for child in &zone.children {
            let parent = (child.kind as usize).saturating_sub(1).max(level);
            (parent + 1..=deepest).rev().try_for_each(|level| self.close(level))?;
            (deepest + 1..=parent).try_for_each(|level| self.open(level, ""))?;
            deepest = parent;
            self.zone(child)?;
        }
        (level..=deepest).rev().try_for_each(|level| self.close(level))
    }

    fn open(&mut self, level: usize, attributes: &str) -> io::Result<()> {
        let (indent, end) = (if level == CHARACTER { 0 } else { 2 * level + 4 }, if level < WORD { "\n" } else { "" });
        write!(self.out, "{:indent$}<{}{attributes}>{end}", "", TAGS[level])
    }

    fn close(&mut self, level: usize) -> io::Result<()> {
        let (indent, end) = (if level < WORD { 2 * level + 4 } else { 0 }, if level == CHARACTER { "" } else { "\n" });
        write!(self.out, "{:indent$}</{}>{end}", "", TAGS[level])
    }
}
