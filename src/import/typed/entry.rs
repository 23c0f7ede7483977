//! One line of a typed outline, and what in it may be the target.

use super::page::Page;

/// What a leader is drawn with.
const DOTS: [char; 9] = ['.', '…', '·', '‥', '⋯', '・', '．', '_', '-'];
/// Each may part titles from pages, and may be part of a title.
const MARKS: [char; 11] = [';', ',', '|', ':', '/', '=', '–', '—', '；', '，', '：'];
/// No spelling of a page has more characters.
const LONGEST_PAGE: usize = 24;

/// What stands between a title and its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Separator {
    Space,
    /// Punctuation, or `(` for brackets around the page.
    Mark(char),
    Spaces,
    /// Or a tab.
    Leader,
    /// Any, since the target shows what it is: a URL, or `p. 5`.
    Needless,
}

pub(super) enum TypedTarget<'a> {
    Page(Page),
    /// A label, a URL, or `#` and whatever follows.
    Verbatim(&'a str),
}

/// One way to read a line.
pub(super) struct TypedEntry<'a> {
    pub(super) title: &'a str,
    pub(super) separator: Separator,
    pub(super) target: TypedTarget<'a>,
}

/// The indented title and the target of a line that `djvukit outline` printed.
pub(super) fn as_printed(line: &str) -> Option<(&str, &str)> {
    let (rest, page) = line.strip_suffix(')')?.rsplit_once("\t(page ")?;
    Page::parse(page).and(rest.rsplit_once('\t'))
}

impl<'a> TypedEntry<'a> {
    /// `None` if the line ends in nothing that could be a target.
    pub(super) fn of(line: &'a str) -> Option<Self> {
        let verbatim = |title: &'a str, separator, target: &'a str| Self {
            title: title.trim(),
            separator,
            target: TypedTarget::Verbatim(target.trim()),
        };
        if let Some((title, target)) = as_printed(line) {
            return Some(verbatim(title, Separator::Leader, target));
        }
        if let Some((title, last)) = line.rsplit_once('\t')
            && is_address(last.trim())
        {
            return Some(verbatim(title, Separator::Leader, last));
        }
        let (before, last_word) = line.rsplit_once(char::is_whitespace).unwrap_or(("", line));
        if is_address(last_word) && !before.is_empty() {
            return Some(verbatim(split_off_separator(before).0, Separator::Needless, last_word));
        }
        let page = Self::ending_in_page(line);
        let column = line.rsplit_once('\t').filter(|(title, _)| !is_section_number(title));
        match (page, column) {
            (Some(entry), _) if entry.separator >= Separator::Leader => Some(entry),
            (_, Some((title, label))) => Some(verbatim(title, Separator::Leader, label)),
            (page, None) => Self::ending_in_label(line).or(page),
        }
    }

    /// The longest spelling that is well set off: in `Title page 1`, the page is `1`.
    fn ending_in_page(line: &'a str) -> Option<Self> {
        let starts: Vec<_> = line.char_indices().rev().take(LONGEST_PAGE).map(|(start, _)| start).collect();
        starts.into_iter().rev().find_map(|start| {
            let (before, typed) = line.split_at(start);
            let page =
                Page::parse(typed).filter(|_| !typed.starts_with(char::is_whitespace) && !typed.contains('\t'))?;
            let (title, separator) = split_off_separator(before);
            let separator = match separator {
                Some(Separator::Leader) => Separator::Leader,
                _ if page.is_announced && (separator.is_some() || page.is_bracketed) => Separator::Needless,
                None | Some(Separator::Space) if page.is_bracketed => Separator::Mark('('),
                Some(Separator::Space)
                    if typed.contains(char::is_whitespace) || typed.ends_with(".0") || page.number().is_none() =>
                {
                    return None;
                }
                separator => separator?,
            };
            (!title.is_empty()).then_some(Self { title, separator, target: TypedTarget::Page(page) })
        })
    }

    /// `Appendix ..... A-1`.
    fn ending_in_label(line: &'a str) -> Option<Self> {
        let start = line.rfind("..").map(|dots| dots + 2).max(line.rfind('…').map(|dots| dots + '…'.len_utf8()))?;
        let label = line[start..].trim();
        let (title, _) = split_off_separator(&line[..start]);
        let is_label = label.contains(char::is_numeric) && !label.contains(char::is_whitespace) && !title.is_empty();
        is_label.then_some(Self { title, separator: Separator::Leader, target: TypedTarget::Verbatim(label) })
    }
}

/// The title at the start of `text`, and what follows it.
fn split_off_separator(text: &str) -> (&str, Option<Separator>) {
    let bare = text.trim_end();
    let blanks = &text[bare.len()..];
    let undotted = text.trim_end_matches(|last: char| last.is_whitespace() || DOTS.contains(&last));
    let dots = bare.get(undotted.len()..).unwrap_or_default();
    // One full stop is the title's own.
    if dots.chars().filter(|dot| !dot.is_whitespace()).count() > 1 || dots.contains(['…', '‥', '⋯']) {
        return (undotted, Some(Separator::Leader));
    }
    let mark = bare.chars().next_back().filter(|&last| MARKS.contains(&last) || (last == '-' && dots.starts_with(' ')));
    match mark {
        _ if blanks.contains('\t') => (bare, Some(Separator::Leader)),
        _ if blanks.chars().count() > 1 => (bare, Some(Separator::Spaces)),
        Some(mark) => (bare[..bare.len() - mark.len_utf8()].trim_end(), Some(Separator::Mark(mark))),
        None => (bare, (!blanks.is_empty()).then_some(Separator::Space)),
    }
}

/// Word processors put a tab after the `2.1` of a heading.
fn is_section_number(text: &str) -> bool {
    let is_numeral = |part: &str| part.chars().all(|digit| digit.is_ascii_digit() || "IVX".contains(digit));
    let parts = || text.trim().trim_end_matches(')').split('.');
    parts().all(|part| part.len() < 4 && (is_numeral(part) || (part.len() == 1 && text.contains('.'))))
}

pub(super) fn is_address(word: &str) -> bool {
    word.starts_with('#') || word.starts_with("mailto:") || word.contains("://") || word.starts_with("?page")
}
