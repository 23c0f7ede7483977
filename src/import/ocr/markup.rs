//! XML, and HTML as OCR programs write it, as a balanced series of events.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::error::Result;
use crate::import::input::Input;

const MOST_DEPTH: usize = 1024;
const VOID_ELEMENTS: [&str; 6] = ["meta", "link", "br", "hr", "img", "base"];
/// HTML lets these stay open at the end of a file.
const OPTIONAL_ENDS: [&str; 4] = ["html", "head", "body", "p"];

/// A start tag. Names are in lower case, without their prefix.
pub(super) struct Element {
    pub(super) name: String,
    attributes: Vec<(String, String)>,
}

impl Element {
    pub(super) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    fn read(tag: &BytesStart<'_>) -> Result<Self, String> {
        let mut attributes = Vec::new();
        for attribute in tag.html_attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| error.to_string())?;
            attributes.push((lower_case(attribute.key.local_name().as_ref()), unescape(&attribute.value)?));
        }
        Ok(Self { name: lower_case(tag.local_name().as_ref()), attributes })
    }
}

pub(super) enum Markup<'a> {
    Start(&'a Element),
    Text(&'a str),
    /// Of the innermost open element.
    End,
}

/// Hands each event to `take`, whose complaint gets the event's line.
pub(super) fn walk(input: &Input, mut take: impl FnMut(Markup<'_>) -> Result<(), String>) -> Result<()> {
    let mut reader = Reader::from_str(input.text());
    let config = reader.config_mut();
    (config.check_end_names, config.allow_unmatched_ends, config.allow_dangling_amp) = (false, true, true);
    let mut open = Vec::new();
    loop {
        let offset = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| input.error_at(offset, error))?;
        pass_on(&event, &mut open, &mut take).map_err(|cause| input.error_at(offset, cause))?;
        if event == Event::Eof {
            return Ok(());
        }
    }
}

fn pass_on(
    event: &Event<'_>,
    open: &mut Vec<String>,
    take: &mut impl FnMut(Markup<'_>) -> Result<(), String>,
) -> Result<(), String> {
    let depth = match event {
        Event::Start(_) if open.len() == MOST_DEPTH => {
            return Err(format!("elements nest more than {MOST_DEPTH} deep"));
        }
        Event::Start(tag) | Event::Empty(tag) => {
            let element = Element::read(tag)?;
            take(Markup::Start(&element))?;
            let is_empty = matches!(event, Event::Empty(_)) || VOID_ELEMENTS.contains(&&*element.name);
            open.push(element.name);
            open.len() - usize::from(is_empty)
        }
        Event::End(tag) => {
            let name = lower_case(tag.local_name().as_ref());
            open.iter().rposition(|other| *other == name).unwrap_or(open.len())
        }
        Event::Text(text) => return take(Markup::Text(&String::from_utf8_lossy(text))),
        Event::CData(text) => return take(Markup::Text(&String::from_utf8_lossy(text))),
        Event::GeneralRef(name) => return take(Markup::Text(&entity(&String::from_utf8_lossy(name))?)),
        Event::Eof => match open.iter().rfind(|name| !OPTIONAL_ENDS.contains(&name.as_str())) {
            Some(name) => return Err(format!("the file ends inside <{name}>; it may have been cut short")),
            None => 0,
        },
        _ => return Ok(()),
    };
    open.drain(depth..).try_for_each(|_| take(Markup::End))
}

fn lower_case(name: &[u8]) -> String {
    String::from_utf8_lossy(name).to_ascii_lowercase()
}

fn unescape(raw: &[u8]) -> Result<String, String> {
    let raw = String::from_utf8_lossy(raw);
    let mut pieces = raw.split('&');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (name, rest) = piece.split_once(';').unwrap_or_default();
        if is_entity_name(name) { text.extend([&entity(name)?, rest]) } else { text.extend(["&", piece]) }
    }
    Ok(text)
}

fn is_entity_name(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'#')
}

/// The names of U+00A0 to U+00FF.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn \
    sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde \
    Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde \
    Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil \
    egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave \
    uacute ucirc uuml yacute thorn yuml";
const OTHER_NAMES: &str =
    "amp lt gt quot apos ndash mdash lsquo rsquo sbquo ldquo rdquo bdquo hellip bull euro oelig OElig";
const OTHER_CHARACTERS: &str = "&<>\"'–—‘’‚“”„…•€œŒ";

/// What `&name;` stands for.
fn entity(name: &str) -> Result<String, String> {
    if !is_entity_name(name) {
        return Ok(format!("&{name};"));
    }
    let character = match name.strip_prefix('#') {
        Some(number) => {
            let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |digits| (digits, 16));
            u32::from_str_radix(digits, radix).ok().and_then(char::from_u32)
        }
        None => {
            let mut known =
                OTHER_NAMES.split(' ').zip(OTHER_CHARACTERS.chars()).chain(LATIN_1.split(' ').zip('\u{a0}'..));
            known.find(|(known, _)| *known == name).map(|(_, character)| character)
        }
    };
    character.map(String::from).ok_or_else(|| format!("the entity &{name}; is unknown; write the character itself"))
}
