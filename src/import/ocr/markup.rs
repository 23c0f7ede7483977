//! HTML and XML as trees of elements, a page at a time.

use std::fmt::Display;

use super::tokens::{MarkupToken, tokens};
use crate::error::{Error, Result};
use crate::import::input::{error_on_line, excerpt};

const MOST_DEPTH: usize = 512;
const VOID_ELEMENTS: [&str; 13] =
    ["area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "param", "source", "wbr"];
/// HTML lets these stay open: the next of their kind ends them, or the end of the file.
const OPTIONAL_ENDS: [&str; 11] = ["html", "head", "body", "p", "li", "dt", "dd", "tbody", "tr", "td", "th"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Html,
    Xml,
}

/// Names are in lower case, without their prefix.
#[derive(Default)]
pub(super) struct Element {
    pub(super) name: String,
    line: usize,
    attributes: Vec<(String, String)>,
    pub(super) content: Vec<Content>,
}

pub(super) enum Content {
    Element(Element),
    Text(String),
}

impl Element {
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub(super) fn number(&self, name: &str) -> Result<Option<f64>> {
        let parse = |value: &str| {
            let complaint =
                || self.error(format!("{} must be a number, and is {}", name.to_uppercase(), excerpt(value)));
            super::number(value).ok_or_else(complaint)
        };
        self.attribute(name).filter(|value| !value.trim().is_empty()).map(parse).transpose()
    }

    /// An attribute that lists numbers, with commas or spaces between them; empty if there is none.
    pub(super) fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        let value = self.attribute(name).unwrap_or_default();
        let items = value.split(|character: char| character == ',' || character.is_whitespace());
        let numbers: Option<_> = items.filter(|item| !item.is_empty()).map(super::number).collect();
        numbers.ok_or_else(|| self.error(format!("{name} must be a list of numbers, and is {}", excerpt(value))))
    }

    pub(super) fn children(&self) -> impl Iterator<Item = &Self> {
        self.content.iter().filter_map(|content| if let Content::Element(child) = content { Some(child) } else { None })
    }

    pub(super) fn named(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children().filter(move |child| child.name == name)
    }

    /// Its own text, without that of its children.
    pub(super) fn text(&self) -> String {
        self.content.iter().map(|content| if let Content::Text(text) = content { &**text } else { "" }).collect()
    }

    pub(super) fn error(&self, cause: impl Display) -> Error {
        error_on_line(self.line, cause)
    }
}

/// What `classify` makes of the first start tag that it knows.
pub(super) fn first<T>(markup: &str, classify: impl Fn(&Element) -> Option<T>) -> Option<T> {
    tokens(markup).find_map(|(line, token)| match token {
        MarkupToken::Start { name, attributes, .. } => {
            classify(&Element { name, line, attributes, content: Vec::new() })
        }
        _ => None,
    })
}

/// Hands `take` each outermost element that `is_wanted` by its start tag, with all its content. The rest is dropped.
pub(super) fn read(
    markup: &str,
    syntax: Syntax,
    is_wanted: impl Fn(&Element) -> bool,
    take: impl FnMut(Element) -> Result<()>,
) -> Result<()> {
    let mut tree = BlockTree { open: Vec::new(), wanted_at: None, take };
    for (line, token) in tokens(markup) {
        match token {
            MarkupToken::Start { name, attributes, is_empty } => {
                if OPTIONAL_ENDS.contains(&&*name) && tree.open.last().is_some_and(|last| last.name == name) {
                    tree.close_to(tree.open.len() - 1)?;
                }
                let (depth, is_empty) = (tree.open.len(), is_empty || VOID_ELEMENTS.contains(&&*name));
                let element = Element { name, line, attributes, content: Vec::new() };
                if depth == MOST_DEPTH {
                    return Err(element.error(format!("elements nest more than {MOST_DEPTH} deep")));
                }
                tree.wanted_at = tree.wanted_at.or_else(|| is_wanted(&element).then_some(depth));
                tree.open.push(element);
                tree.close_to(depth + usize::from(!is_empty))?;
            }
            // Browsers read it as <br>.
            MarkupToken::End(name) if name == "br" => {
                tree.add(Content::Element(Element { name, ..Element::default() }))
            }
            MarkupToken::End(name) => {
                tree.close_to(tree.open.iter().rposition(|other| other.name == name).unwrap_or(MOST_DEPTH))?;
            }
            MarkupToken::Text(text) => tree.add(Content::Text(text)),
            MarkupToken::UnknownEntity if syntax == Syntax::Xml && tree.wanted_at.is_some() => {
                return Err(error_on_line(line, "an entity is unknown; write the character itself"));
            }
            MarkupToken::UnknownEntity => {}
        }
    }
    if let Some(element) = tree.open.iter().rfind(|element| !OPTIONAL_ENDS.contains(&&*element.name)) {
        return Err(element.error(format!("the file ends inside <{}>; it may have been cut short", element.name)));
    }
    tree.close_to(0)
}

struct BlockTree<F> {
    open: Vec<Element>,
    /// The depth of the open element that is being gathered.
    wanted_at: Option<usize>,
    take: F,
}

impl<F: FnMut(Element) -> Result<()>> BlockTree<F> {
    fn add(&mut self, content: Content) {
        if let Some(parent) = self.open.last_mut().filter(|_| self.wanted_at.is_some()) {
            parent.content.push(content);
        }
    }

    fn close_to(&mut self, depth: usize) -> Result<()> {
        while self.open.len() > depth
            && let Some(element) = self.open.pop()
        {
            if self.wanted_at.take_if(|at| *at == self.open.len()).is_some() {
                (self.take)(element)?;
            } else {
                self.add(Content::Element(element));
            }
        }
        Ok(())
    }
}
