//! djvused's s-expressions, bare or inside the scripts that its `output-all` command writes.

use std::collections::BTreeMap;

use super::input::{Input, excerpt};
use super::pages::{Frame, ImportedAnnotations, ImportedText};
use crate::error::{Error, Result};
use crate::format::annotation::Annotations;
use crate::format::code_page::CodePage;
use crate::format::outline::{Bookmark, Outline};
use crate::format::sexpr::{Dialect, Node, Reader};
use crate::format::text::{TextBuilder, ZoneKind};
use crate::geometry::{Rect, Size};
use crate::limits::Limits;

const SETTERS: [&str; 5] = ["set-txt", "set-ant", "set-outline", "set-meta", "set-xmp"];

pub(super) fn is_script(input: &Input) -> bool {
    let first = input.lines().map(|(_, line)| line.trim()).find(|line| !line.starts_with('#')).unwrap_or_default();
    let command = first.split([' ', '\t', ';']).next().unwrap_or_default();
    let is_command = ["select", "remove-", "set-", "create-shared"].iter().any(|start| command.starts_with(start));
    is_command && SETTERS.iter().any(|setter| input.text().contains(setter))
}

/// What a script has selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Selection {
    Nothing,
    Page(usize),
    /// A component that is not known to be a page, and the offset of the command.
    Component(usize),
}

/// Hands `take` each expression that is bare or belongs to one of the `commands`.
fn read_all<'a>(
    input: &'a Input,
    commands: &[&str],
    mut take: impl FnMut(Selection, Node<'a>) -> Result<()>,
) -> Result<()> {
    let text = input.text().as_bytes();
    let mut reader = Reader::new(text, Dialect::New, Limits::new().outline_depth + 1);
    let (is_script, mut selection) = (is_script(input), Selection::Nothing);
    let mut setter = None;
    while let Some(node) = reader.next() {
        let node = node.map_err(|fault| input.error_at(fault.offset, fault.cause))?;
        match (node.symbol().map(|word| word.trim_matches(';')), setter) {
            (Some("."), _) => setter = None,
            (Some(word), _) if word.starts_with('#') => drop(reader.rest_of_line()),
            (Some(word), None) if is_script && (word.starts_with("select") || word.starts_with("create-shared")) => {
                let rest = String::from_utf8_lossy(reader.rest_of_line());
                let statement = &input.text()[node.offset..][..node.symbol().map_or(0, str::len) + rest.len()];
                selection = select(statement, node.offset);
                setter = SETTERS.into_iter().find(|setter| statement.split(';').any(|part| part.trim() == *setter));
            }
            (Some(word), None) if is_script => setter = SETTERS.into_iter().find(|&setter| setter == word),
            _ if !is_script || setter.is_some_and(|setter| commands.contains(&setter)) => take(selection, node)?,
            _ => {}
        }
    }
    Ok(())
}

/// Reads `select 3`, or `select "id" # page 3`.
fn select(statement: &str, offset: usize) -> Selection {
    let argument = statement.split(';').next().unwrap_or_default().trim_start_matches("select").trim();
    let number = statement.rsplit_once("# page ").map_or(argument, |(_, number)| number).split_whitespace().next();
    match number.map(str::parse::<usize>) {
        None => Selection::Nothing,
        Some(Ok(number @ 1..)) => Selection::Page(number - 1),
        Some(_) => Selection::Component(offset),
    }
}

fn expected(input: &Input, node: &Node<'_>, what: &str) -> Error {
    let found = input.text()[node.offset..].lines().next().unwrap_or_default();
    input.error_at(node.offset, format!("expected {what}, found {}", excerpt(found)))
}

fn no_page_number(input: &Input, offset: usize) -> Error {
    input.error_at(offset, "select must give a page number, counting from 1")
}

pub(super) fn text(input: &Input) -> Result<Vec<ImportedText>> {
    let mut pages = Vec::new();
    read_all(input, &["set-txt"], |selection, node| {
        let page = match selection {
            Selection::Nothing => None,
            Selection::Page(index) => Some(index),
            Selection::Component(offset) => return Err(no_page_number(input, offset)),
        };
        let mut builder = TextBuilder::new(Size::default());
        // djvutxt prints () for a page without text.
        if node.list().is_none_or(|items| !items.is_empty()) {
            add_zone(input, builder.begin(ZoneKind::Page, None), &node, node.sample().guess(), 0)?;
        }
        pages.push(ImportedText::new(page, builder.finish(), Frame::Stored));
        Ok(())
    })?;
    Ok(pages)
}

/// Zones keep their nesting even where it is wrong, as in a line inside a line: files have that, and we print it.
fn add_zone(
    input: &Input,
    builder: &mut TextBuilder,
    node: &Node<'_>,
    code_page: CodePage,
    depth: usize,
) -> Result<()> {
    let malformed = || expected(input, node, "a zone such as (word LEFT BOTTOM RIGHT TOP \"text\")");
    let (name, arguments) = node.form().ok_or_else(malformed)?;
    let kind = ZoneKind::ALL.into_iter().find(|kind| kind.name() == name).ok_or_else(malformed)?;
    let depth = depth + usize::from(depth == 0 && kind != ZoneKind::Page);
    if depth >= Limits::new().text_depth {
        return Err(input.error_at(node.offset, "the zones nest too deep"));
    }
    let (edges, content) = arguments.split_first_chunk::<4>().ok_or_else(malformed)?;
    let [Some(x0), Some(y0), Some(x1), Some(y1)] = edges.each_ref().map(Node::decimal) else { return Err(malformed()) };
    let bounds = Rect::from_edges(x0.min(x1), y0.min(y1), x0.max(x1), y0.max(y1));
    if depth == 0 {
        builder.begin(kind, Some(bounds));
    } else {
        builder.enter(kind, Some(bounds));
    }
    match content {
        [only] if let Some(text) = only.string_in(code_page) => builder.write(&text),
        _ => content.iter().try_for_each(|child| add_zone(input, builder, child, code_page, depth + 1))?,
    }
    builder.leave();
    Ok(())
}

pub(super) fn outline(input: &Input) -> Result<Outline> {
    let mut outline = None;
    read_all(input, &["set-outline"], |_, node| {
        let Some(("bookmarks", entries)) = node.form() else { return Err(expected(input, &node, "(bookmarks ...)")) };
        outline.get_or_insert_with(Outline::default).bookmarks.extend(bookmarks(
            input,
            entries,
            node.sample().guess(),
        )?);
        Ok(())
    })?;
    outline.ok_or_else(|| Error::invalid_input("the script sets no outline"))
}

fn bookmarks(input: &Input, entries: &[Node<'_>], code_page: CodePage) -> Result<Vec<Bookmark>> {
    let bookmark = |entry: &Node<'_>| {
        let malformed = || expected(input, entry, "a bookmark such as (\"Title\" \"#12\")");
        let Some([title, target, children @ ..]) = entry.list() else { return Err(malformed()) };
        let (title, target) = title.string_in(code_page).zip(target.address()).ok_or_else(malformed)?;
        Ok(Bookmark { children: bookmarks(input, children, code_page)?, ..Bookmark::new(title, target) })
    };
    entries.iter().map(bookmark).collect()
}

/// A script's shared annotations go to each of its pages.
pub(super) fn annotations(input: &Input) -> Result<Vec<ImportedAnnotations>> {
    let (mut shared, mut own) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    read_all(input, &["set-ant"], |selection, node| {
        check_annotation(input, &node)?;
        match selection {
            Selection::Nothing => own.entry(None).or_default().push(node),
            Selection::Page(index) => own.entry(Some(index)).or_default().push(node),
            Selection::Component(offset) if is_shared(input, offset) => shared.push(node),
            Selection::Component(offset) => return Err(no_page_number(input, offset)),
        }
        Ok(())
    })?;
    if own.is_empty() {
        return Err(Error::invalid_input("the script sets no annotations of a page"));
    }
    let page = |(page, nodes): (Option<usize>, Vec<Node<'_>>)| {
        let mut annotations = Annotations::default();
        shared.iter().chain(&nodes).for_each(|node| annotations.add(node, 0));
        ImportedAnnotations::new(page, annotations, Frame::Stored)
    };
    Ok(own.into_iter().map(page).collect())
}

/// Pages have ids that end in `.djvu` or `.djv`; what they include has not.
fn is_shared(input: &Input, select_offset: usize) -> bool {
    !input.text()[select_offset..].lines().next().is_some_and(|line| line.to_ascii_lowercase().contains(".djv"))
}

/// Unknown forms are kept, but a known one that makes no sense is a slip that its writer wants to hear of.
fn check_annotation(input: &Input, node: &Node<'_>) -> Result<()> {
    let example = match node.form() {
        None | Some(("bookmarks" | "page", _)) => return Err(expected(input, node, "an annotation")),
        Some(("maparea", _)) => "(maparea \"URL\" \"comment\" (rect X Y WIDTH HEIGHT) ...)",
        Some(("background", _)) => "(background #RRGGBB)",
        Some(("zoom", _)) => "(zoom stretch|one2one|width|page|d150)",
        Some(("mode", _)) => "(mode color|bw|fore|back)",
        Some(("align", _)) => "(align left|center|right top|center|bottom)",
        Some(("metadata", _)) => "(metadata (Key \"value\") ...)",
        Some(_) => return Ok(()),
    };
    let mut alone = Annotations::default();
    alone.add(node, 0);
    if alone.unknown.is_empty() { Ok(()) } else { Err(expected(input, node, example)) }
}

/// Of a script, the metadata that belongs to no one page.
pub(super) fn metadata(input: &Input) -> Result<BTreeMap<String, String>> {
    let (mut annotations, mut key) = (Annotations::default(), None);
    read_all(input, &["set-ant", "set-meta"], |selection, node| {
        match (key.take(), node.symbol(), node.string()) {
            _ if matches!(selection, Selection::Page(_)) => {}
            (None, Some(name), _) => key = Some(name),
            (Some(name), _, Some(value)) => drop(annotations.metadata.insert(name.to_owned(), value)),
            (Some(_), ..) => return Err(expected(input, &node, "a value in quotation marks")),
            (None, ..) => check_annotation(input, &node).map(|()| annotations.add(&node, 0))?,
        }
        Ok(())
    })?;
    if annotations.metadata.is_empty() && !input.starts_with_form("metadata") {
        return Err(Error::invalid_input("the file holds no metadata of the document"));
    }
    Ok(annotations.metadata)
}
