//! Page labels as people write them down: `Cover,i-xii,1-`.

use std::str::FromStr;

use super::editor::Editor;
use crate::error::{Error, Result};
use crate::format::directory::check_label;

/// Labels for runs of pages, parsed from a list such as `Cover,i-xii,1-`.
///
/// Each item labels the pages after those of the item before it.
///
/// | Item | Labels |
/// |---|---|
/// | `Cover` | One page |
/// | `i-xii`, `I-IV`, `1-200`, `A1-A8`, `Plate I-Plate IV` | As many pages as the range has numbers |
/// | `1-`, `v-`, `A1-` | Every page up to the next `N=`, or to the end |
/// | `13=1-` | The same, from page 13 on, counting from 1. `N=` may stand before any item |
/// | nothing | One page, which loses its label |
///
/// ```
/// let mut editor = djvukit::edit::Editor::new(&djvukit::Document::open("testdata/sample.djvu")?)?;
/// editor.set_labels(&"Cover,i-ii,1-,6=Back".parse()?)?;
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Labels(Vec<Item>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Item {
    start: Option<usize>,
    run: LabelRun,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum LabelRun {
    One(String),
    /// From this label on, for so many pages if that is given.
    Counting(Numeral, Option<usize>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Numeral {
    prefix: String,
    style: Style,
    value: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Style {
    /// With zeros before it, up to this width.
    Decimal(usize),
    LowerRoman,
    UpperRoman,
}

impl Editor {
    /// Labels the pages that `labels` covers. The others keep theirs.
    pub fn set_labels(&mut self, labels: &Labels) -> Result<()> {
        for (page, label) in labels.assign(self.page_count())? {
            self.set_label(page, Some(&label))?;
        }
        Ok(())
    }
}

impl Labels {
    pub(crate) fn assign(&self, page_count: usize) -> Result<Vec<(usize, String)>> {
        let (mut assigned, mut next) = (Vec::new(), 0);
        for (index, item) in self.0.iter().enumerate() {
            let start = item.start.unwrap_or(next);
            if start < next {
                return Err(Error::invalid_input(format!("page {} is given two labels", start + 1)));
            }
            let open_end = self.0.get(index + 1).and_then(|following| following.start).unwrap_or(page_count);
            next = match item.run {
                LabelRun::One(_) => start + 1,
                LabelRun::Counting(_, Some(count)) => start.saturating_add(count),
                LabelRun::Counting(_, None) => open_end.max(start + 1),
            };
            if next > page_count {
                let message = format!("the labels reach page {next}, but the document ends at page {page_count}");
                return Err(Error::invalid_input(message));
            }
            assigned.extend((start..next).map(|page| (page, item.run.label(page - start))));
        }
        Ok(assigned)
    }
}

impl FromStr for Labels {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        check_label(text)?;
        let items: Vec<Item> = text.split(',').map(Item::parse).collect::<Result<_>>()?;
        let is_open = |item: &Item| matches!(item.run, LabelRun::Counting(_, None));
        if items.array_windows().any(|[item, next]| is_open(item) && next.start.is_none()) {
            return Err(Error::invalid_input("after an open range, say on which page the next starts, as in i-,13=1-"));
        }
        Ok(Self(items))
    }
}

impl Item {
    fn parse(text: &str) -> Result<Self> {
        let numbered = text.split_once('=').and_then(|(page, rest)| Some((page.trim().parse::<u32>().ok()?, rest)));
        let start = match numbered {
            Some((0, _)) => return Err(Error::invalid_input("pages count from 1")),
            other => other.map(|(page, _)| page as usize - 1),
        };
        Ok(Self { start, run: LabelRun::parse(numbered.map_or(text, |(_, rest)| rest).trim())? })
    }
}

impl LabelRun {
    /// A prefix may hold a hyphen too, as in `A-1-A-8`, so each one is tried.
    fn parse(text: &str) -> Result<Self> {
        for (at, dash) in text.match_indices(['-', '–']) {
            let (Some(first), rest) = (Numeral::parse(text[..at].trim()), text[at + dash.len()..].trim()) else {
                continue;
            };
            if rest.is_empty() {
                return Ok(Self::Counting(first, None));
            }
            let Some(last) = Numeral::parse(rest).filter(|last| last.prefix == first.prefix) else { continue };
            // C-1 is the first page of an appendix.
            if at == 1 && first.style == Style::UpperRoman && matches!(last.style, Style::Decimal(_)) {
                continue;
            }
            if last.value < first.value || first.spell(last.value) != rest {
                return Err(Error::invalid_input(format!("the range {text} must count upwards, in one style")));
            }
            let count = last.value - first.value + 1;
            return Ok(Self::Counting(first, Some(count)));
        }
        Ok(Self::One(text.into()))
    }

    fn label(&self, offset: usize) -> String {
        match self {
            Self::One(label) => label.clone(),
            Self::Counting(first, _) => first.spell(first.value + offset),
        }
    }
}

impl Numeral {
    const LARGEST: usize = 999_999;

    fn parse(text: &str) -> Option<Self> {
        let split_off = |is_part: fn(char) -> bool| text.split_at(text.trim_end_matches(is_part).len());
        let (prefix, digits) = split_off(|letter| letter.is_ascii_digit());
        if let Some(value) = digits.parse().ok().filter(|&value| value <= Self::LARGEST) {
            return Some(Self { prefix: prefix.into(), style: Style::Decimal(digits.len()), value });
        }
        let (prefix, word) = split_off(char::is_alphabetic);
        let style = if word.starts_with(char::is_uppercase) { Style::UpperRoman } else { Style::LowerRoman };
        let numeral = Self { prefix: prefix.into(), style, value: roman_value(&word.to_lowercase())? };
        (numeral.spell(numeral.value) == text).then_some(numeral)
    }

    fn spell(&self, value: usize) -> String {
        let number = match self.style {
            Style::Decimal(width) => format!("{value:0width$}"),
            Style::LowerRoman => roman(value),
            Style::UpperRoman => roman(value).to_uppercase(),
        };
        self.prefix.clone() + &number
    }
}

#[rustfmt::skip]
const ROMAN: [(usize, &str); 13] = [
    (1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l"), (40, "xl"),
    (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"),
];

pub(crate) fn roman(mut value: usize) -> String {
    let mut text = String::new();
    for (worth, letters) in ROMAN {
        text += &letters.repeat(value / worth);
        value %= worth;
    }
    text
}

fn roman_value(mut text: &str) -> Option<usize> {
    let mut value = 0;
    for (worth, letters) in ROMAN {
        while let Some(rest) = text.strip_prefix(letters) {
            (text, value) = (rest, value + worth);
        }
    }
    (text.is_empty() && value > 0).then_some(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(text: &str, page_count: usize) -> Result<String> {
        let mut labels = vec!["?".to_owned(); page_count];
        text.parse::<Labels>()?.assign(page_count)?.into_iter().for_each(|(page, label)| labels[page] = label);
        Ok(labels.join("|"))
    }

    #[test]
    fn items_label_one_run_after_another() {
        for (text, expected) in [
            ("Cover, iii–v ,1-", "Cover|iii|iv|v|1|2"),
            ("2=VIII-,5=08-", "?|VIII|IX|X|08|09"),
            ("A-9-A-10,,Plate I-Plate II", "A-9|A-10||Plate I|Plate II|?"),
            ("half-title,C-1,a=b,6=mix", "half-title|C-1|a=b|?|?|mix"),
        ] {
            assert_eq!(labels(text, 6).unwrap(), expected);
        }
    }

    #[test]
    fn mistakes_are_refused() {
        for text in ["i-12", "5-2", "i-V", "1-7", "1-,Back", "0=a", "7=1-", "1-3,2=a"] {
            assert!(labels(text, 6).is_err(), "{text}");
        }
    }
}
