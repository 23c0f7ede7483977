//! Tags and text, by HTML's rules. They fit the XML formats too, and are as tolerant as a browser.

use std::borrow::Cow;
use std::{iter, mem};

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, State, Tokenizer};

/// Names are in lower case, without their prefix.
pub(super) enum MarkupToken {
    Start {
        name: String,
        attributes: Vec<(String, String)>,
        is_empty: bool,
    },
    End(String),
    Text(String),
    /// It stays in the text as it is written.
    UnknownEntity,
}

/// Each token with the number of its line. `markup` has been through [`without_cdata`].
pub(super) fn tokens(markup: &str) -> impl Iterator<Item = (usize, MarkupToken)> {
    let (mut tag, mut attributes, mut tag_start) = (String::new(), Vec::<(String, String)>::new(), 0);
    let gather = move |event: CallbackEvent<'_>, span: Span<usize>| {
        match event {
            CallbackEvent::OpenStartTag { name } => (tag, attributes, tag_start) = (local(name), vec![], span.start),
            CallbackEvent::AttributeName { name } => attributes.push((local(name), String::new())),
            CallbackEvent::AttributeValue { value } => attributes.last_mut()?.1 = text(value),
            CallbackEvent::CloseStartTag { self_closing: is_empty } => {
                let (name, attributes) = (mem::take(&mut tag), mem::take(&mut attributes));
                return Some((tag_start, MarkupToken::Start { name, attributes, is_empty }));
            }
            CallbackEvent::EndTag { name } => return Some((span.start, MarkupToken::End(local(name)))),
            CallbackEvent::String { value } => return Some((span.start, MarkupToken::Text(text(value)))),
            CallbackEvent::Error(html5gum::Error::UnknownNamedCharacterReference) => {
                return Some((span.start, MarkupToken::UnknownEntity));
            }
            _ => {}
        }
        None
    };
    let mut tokenizer = Tokenizer::new_with_emitter(markup, CallbackEmitter::new(gather));
    let (mut counted, mut line) = (0, 1);
    iter::from_fn(move || {
        let Ok((offset, token)) = tokenizer.next()?;
        // XHTML's `<title/>` has no content, which the tokenizer's own switching of states does not know.
        if let MarkupToken::Start { name, is_empty: false, .. } = &token {
            match &**name {
                "script" => tokenizer.set_state(State::ScriptData),
                "style" => tokenizer.set_state(State::RawText),
                _ => {}
            }
        }
        let offset = offset.clamp(counted, markup.len());
        line += markup.as_bytes()[counted..offset].iter().filter(|&&byte| byte == b'\n').count();
        counted = offset;
        Some((line, token))
    })
}

/// XML's CDATA sections as ordinary text, since HTML would take them for comments.
pub(super) fn without_cdata(markup: &str) -> Cow<'_, str> {
    let (mut plain, mut rest) = (String::new(), markup);
    while let Some((before, section)) = rest.split_once("<![CDATA[")
        && let Some((data, after)) = section.split_once("]]>")
    {
        plain.extend([before, &data.replace('&', "&amp;").replace('<', "&lt;")]);
        rest = after;
    }
    if rest.len() == markup.len() { markup.into() } else { (plain + rest).into() }
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

fn local(name: &[u8]) -> String {
    text(name.rsplit(|&byte| byte == b':').next().unwrap_or(name))
}
