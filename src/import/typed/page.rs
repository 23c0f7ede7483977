//! The ways in which people spell a page.

/// Those with a full stop can hardly be the end of a title.
const PREFIXES: [&str; 22] = [
    "pp.", "p.", "pg.", "pag.", "pág.", "s.", "str.", "blz.", "стр.", "с.", "pages", "page", "pagina", "página",
    "seiten", "seite", "стр", "pp", "pg", "p", "第", "ص",
];
const SUFFIXES: [&str; 6] = ["ff", "f", "页", "頁", "ページ", "쪽"];
const DASHES: [char; 7] = ['-', '‐', '–', '—', '~', '～', '－'];
/// The zeros of ASCII, Arabic, Persian, Devanagari, Bengali, Thai and full-width digits.
const ZEROS: [char; 7] = ['0', '\u{660}', '\u{6f0}', '\u{966}', '\u{9e6}', '\u{e50}', '０'];

/// A page as it is typed: `12`, `p. 12`, `(pp. 12-14)`, `１２页` or `iv`.
pub(super) struct Page {
    /// In ASCII.
    pub(super) first: String,
    /// The end of a range.
    pub(super) last: Option<String>,
    /// Whether an abbreviation or a counter says that it is a page.
    pub(super) is_announced: bool,
    pub(super) is_bracketed: bool,
}

impl Page {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let brackets = [('(', ')'), ('[', ']'), ('（', '）'), ('"', '"')];
        let inner = brackets.into_iter().find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close));
        let text = inner.unwrap_or(text).trim().trim_end_matches(['.', ';', ',']);
        // As a spreadsheet may write a whole number.
        let text = text.strip_suffix(".0").unwrap_or(text);
        let (prefix, text) =
            PREFIXES.into_iter().find_map(|prefix| Some((prefix, after(text, prefix)?))).unwrap_or(("", text));
        let counted = SUFFIXES.into_iter().find_map(|suffix| text.strip_suffix(suffix));
        let range = counted.unwrap_or(text);
        let (first, last) = range.split_once(DASHES).map_or((range, None), |(first, last)| (first, Some(last)));
        let last = match last {
            Some(last) => Some(numeral(last.trim_start_matches(DASHES))?),
            None => None,
        };
        let is_counted = counted.is_some() && !text.ends_with('f');
        let is_announced = prefix.ends_with('.') || is_counted || (inner.is_some() && !prefix.is_empty());
        let page = Self { first: numeral(first)?, last, is_announced, is_bracketed: inner.is_some() };
        // `pic` and `if` are words.
        let is_glued = counted.is_some() || (!prefix.is_empty() && !text.starts_with(' ') && !prefix.ends_with('.'));
        (page.number().is_some() || !is_glued).then_some(page)
    }

    pub(super) fn number(&self) -> Option<u32> {
        self.first.parse().ok()
    }

    /// What a link to it says. `has_folios` is whether any page of the file [`runs_backwards`](Self::runs_backwards).
    pub(super) fn label(&self, has_folios: bool) -> String {
        self.last
            .as_ref()
            .filter(|_| has_folios)
            .map_or_else(|| self.first.clone(), |last| format!("{}-{last}", self.first))
    }

    /// Whether it is a label such as `3-1`, the first page of chapter 3, which no range could be.
    pub(super) fn runs_backwards(&self) -> bool {
        self.last
            .as_ref()
            .is_some_and(|last| self.number().is_some() && last.len() == self.first.len() && *last <= self.first)
    }
}

fn after<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len()).filter(|(start, _)| start.to_lowercase() == prefix).map(|(_, rest)| rest)
}

fn numeral(text: &str) -> Option<String> {
    let text = text.trim();
    let is_roman = ["ivxlc", "IVXLC"].iter().any(|digits| text.chars().all(|digit| digits.contains(digit)));
    let digit = |digit: char| {
        ZEROS.into_iter().find_map(|zero| char::from_digit(u32::from(digit).checked_sub(zero.into())?, 10))
    };
    (if is_roman { Some(text.to_owned()) } else { text.chars().map(digit).collect() }).filter(|_| !text.is_empty())
}
