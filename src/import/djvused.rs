//! djvused's s-expressions, bare or inside the scripts that its `output-all` command writes.

use std::collections::BTreeMap;
use std::ops::Range;

use super::input::{Input, error_on_line, excerpt};
use super::pages::{Frame, ImportedAnnotations, ImportedText};
use super::script::{Command, Script, Statement, Subject};
use crate::error::{Error, Result};
use crate::format::annotation::Annotations;
use crate::format::code_page::CodePage;
use crate::format::outline::{Bookmark, Outline};
use crate::format::sexpr::{Dialect, Node, Reader};
use crate::format::text::{TextBuilder, ZoneKind};
use crate::geometry::{Rect, Size};
use crate::limits::Limits;

pub(super) fn is_script(input: &Input) -> bool {
    // A list of titles may start with a word such as "help", so a command alone does not tell.
    let mut statements = Script::new(input.text().as_bytes()).peekable();
    statements.peek().is_some_and(Result::is_ok)
        && statements.flatten().any(|it| matches!(it.command, Command::Set(..)))
}

/// What a script has selected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Selection {
    Nothing,
    Page(usize),
    /// What pages include.
    Shared,
    /// A page of which only the id is known, and the line of the command.
    Named(usize),
}

/// Hands `take` each expression that is bare, or that a script leaves set for one of the `subjects`.
fn read_all<'a>(
    input: &'a Input,
    subjects: &[Subject],
    mut take: impl FnMut(Selection, Node<'a>) -> Result<()>,
) -> Result<()> {
    let text = input.text().as_bytes();
    let parts = if is_script(input) { settings(text, subjects)? } else { vec![(Selection::Nothing, 0..text.len())] };
    for (selection, range) in parts {
        let reader = Reader::new(&text[..range.end], Dialect::New, Limits::new().outline_depth + 1);
        for node in reader.starting_at(range.start).without_comments() {
            take(selection, node.map_err(|fault| input.error_at(fault.offset, fault.cause))?)?;
        }
    }
    Ok(())
}

/// Where the data lies that is still in force at a script's end. A command whose effect cannot be imported is an
/// error; those that only print or save, or that concern other subjects, are left to others.
fn settings(script: &[u8], subjects: &[Subject]) -> Result<Vec<(Selection, Range<usize>)>> {
    let statements = Script::new(script).collect::<Result<Vec<_>>>()?;
    let numbers_pages = statements.iter().any(|it| page_in_comment(it).is_some());
    let (mut selection, mut found) = (Selection::Nothing, Vec::new());
    for statement in &statements {
        let refuse = |cause| Err(error_on_line(statement.line, cause));
        match &statement.command {
            Command::Select(None) => selection = Selection::Nothing,
            Command::Select(Some(name)) => selection = select(name, statement, numbers_pages),
            Command::SelectShared | Command::CreateShared => selection = Selection::Shared,
            Command::Set(subject, data) if subjects.contains(subject) => {
                if data.file().is_some() {
                    return refuse("the data must follow the command: import the file that it names instead");
                }
                found.push((selection, *subject, data.offset..data.offset + data.as_bytes().len()));
            }
            Command::Remove(subject) if subjects.contains(subject) => {
                let is_all = selection == Selection::Nothing || *subject == Subject::Outline;
                found.retain(|(place, other, _)| other != subject || !(is_all || *place == selection));
            }
            Command::SetRotation(_)
            | Command::Rotate(_)
            | Command::SetDpi(_)
            | Command::SetPageTitle(_)
            | Command::SetThumbnails(_)
            | Command::RemoveThumbnails => {
                return refuse("this command cannot be imported: run the script with djvused");
            }
            _ => {}
        }
    }
    Ok(found.into_iter().map(|(selection, _, range)| (selection, range)).collect())
}

/// `output-all` writes `select "id" # page 3` for every page, so what it selects otherwise is no page. In other
/// scripts, only the extension tells.
fn select(name: &[u8], statement: &Statement, numbers_pages: bool) -> Selection {
    let name = String::from_utf8_lossy(name).to_ascii_lowercase();
    match page_in_comment(statement).or(name.parse().ok()) {
        Some(number @ 1..) => Selection::Page(number - 1),
        None if numbers_pages || !(name.ends_with(".djvu") || name.ends_with(".djv")) => Selection::Shared,
        _ => Selection::Named(statement.line),
    }
}

fn page_in_comment(statement: &Statement) -> Option<usize> {
    let comment = statement.comment.as_ref().filter(|_| matches!(statement.command, Command::Select(Some(_))))?;
    str::from_utf8(comment).ok()?.strip_prefix("page ")?.split_whitespace().next()?.parse().ok()
}

fn expected(input: &Input, node: &Node<'_>, what: &str) -> Error {
    let found = input.text()[node.offset..].lines().next().unwrap_or_default();
    input.error_at(node.offset, format!("expected {what}, found {}", excerpt(found)))
}

const NO_PAGE_NUMBER: &str = "select must give a page number, counting from 1";

pub(super) fn text(input: &Input) -> Result<Vec<ImportedText>> {
    let mut pages = Vec::new();
    read_all(input, &[Subject::Text], |selection, node| {
        let page = match selection {
            Selection::Nothing => None,
            Selection::Page(index) => Some(index),
            Selection::Shared => return Err(input.error_at(node.offset, NO_PAGE_NUMBER)),
            Selection::Named(line) => return Err(error_on_line(line, NO_PAGE_NUMBER)),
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
    read_all(input, &[Subject::Outline], |_, node| {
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
    read_all(input, &[Subject::Annotations], |selection, node| {
        check_annotation(input, &node)?;
        match selection {
            Selection::Nothing => own.entry(None).or_default().push(node),
            Selection::Page(index) => own.entry(Some(index)).or_default().push(node),
            Selection::Shared => shared.push(node),
            Selection::Named(line) => return Err(error_on_line(line, NO_PAGE_NUMBER)),
        }
        Ok(())
    })?;
    if own.is_empty() {
        return Err(Error::invalid_input("the script sets no annotations of a page"));
    }
    super::pages::check_sharing(shared.len().saturating_mul(own.len()), input.text())?;
    let page = |(page, nodes): (Option<usize>, Vec<Node<'_>>)| {
        let mut annotations = Annotations::default();
        shared.iter().chain(&nodes).for_each(|node| annotations.add(node, 0));
        ImportedAnnotations::new(page, annotations, Frame::Stored)
    };
    Ok(own.into_iter().map(page).collect())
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
    read_all(input, &[Subject::Annotations, Subject::Metadata], |selection, node| {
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
