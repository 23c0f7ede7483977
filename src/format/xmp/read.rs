//! Finding the properties in RDF/XML.

use std::ops::Range;

use quick_xml::NsReader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::{LocalName, ResolveResult};

use super::{Description, Property, RDF, Xmp};

// Each name is looked up among all namespaces, and each property keeps a copy of its own.
const MOST_NAMESPACES: usize = 1024;
const LONGEST_NAMESPACE: usize = 256;

impl<'a> Xmp<'a> {
    /// `None` unless it is well-formed, within those bounds, and has an `rdf:RDF` element.
    pub(crate) fn parse(text: &'a str) -> Option<Self> {
        let text = text.trim_start_matches('\u{feff}');
        let (mut reader, mut xmp) =
            (NsReader::from_str(text), Self { text, root: 0..0, end: 0, descriptions: Vec::new() });
        reader.config_mut().expand_empty_elements = true;
        // The start tags of the open elements, and how many of them there are at and around `rdf:RDF`.
        let (mut open, mut rdf_depth, mut is_innermost) = (Vec::<Range<usize>>::new(), None, false);
        let mut namespaces = 0;
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event().ok()?;
            let range = start..reader.buffer_position() as usize;
            match event {
                Event::Start(tag) => {
                    namespaces += declared_namespaces(&tag)?;
                    if namespaces > MOST_NAMESPACES {
                        return None;
                    }
                    open.push(range.clone());
                    is_innermost = true;
                    let property = Property::new(reader.resolve_element(tag.name()), range);
                    match rdf_depth.map(|depth| open.len() - depth) {
                        None if property.namespace == RDF && property.name == "RDF" => rdf_depth = Some(open.len()),
                        Some(1) => {
                            let properties = attributes(&tag, &reader, text)?;
                            xmp.descriptions.push(Description { range: property.range, properties });
                        }
                        Some(2) => xmp.descriptions.last_mut()?.properties.push(property),
                        _ => {}
                    }
                }
                Event::End(_) => {
                    let (level, start_tag) = (rdf_depth.map(|depth| open.len() - depth), open.pop()?);
                    match level {
                        None => {}
                        Some(0) => (xmp.end, rdf_depth) = (Some(start).filter(|_| !range.is_empty())?, None),
                        Some(1) => xmp.descriptions.last_mut()?.range.end = range.end,
                        Some(_) => {
                            let property = xmp.descriptions.last_mut()?.properties.last_mut()?;
                            property.range.end = range.end;
                            if std::mem::take(&mut is_innermost) {
                                property.add_value(text.get(start_tag.end..start)?);
                            }
                        }
                    }
                    if open.is_empty() && xmp.end > 0 {
                        return Some(Self { root: start_tag.start..range.end, ..xmp });
                    }
                }
                Event::Eof => return None,
                _ => {}
            }
        }
    }
}

fn declared_namespaces(tag: &BytesStart<'_>) -> Option<usize> {
    let mut attributes = tag.attributes();
    let mut declared = attributes.with_checks(false).flatten().filter(|it| it.key.as_namespace_binding().is_some());
    declared.try_fold(0, |count, it| (it.value.len() <= LONGEST_NAMESPACE).then_some(count + 1))
}

/// Simple properties may be written as attributes.
fn attributes(tag: &BytesStart<'_>, reader: &NsReader<&[u8]>, text: &str) -> Option<Vec<Property>> {
    // The reader lends out parts of the text, which tells where they are.
    let offset = |part: &[u8]| part.as_ptr().addr().checked_sub(text.as_ptr().addr());
    let mut properties = Vec::new();
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.ok()?;
        let (key, value) = (attribute.key, offset(&attribute.value)?);
        let value = value..value + attribute.value.len();
        let mut property = Property::new(reader.resolve_attribute(key), offset(key.as_ref())?..value.end + 1);
        if key.as_namespace_binding().is_none() && !["", RDF].contains(&property.namespace.as_str()) {
            property.add_value(text.get(value)?);
            properties.push(property);
        }
    }
    Some(properties)
}

impl Property {
    fn new((namespace, name): (ResolveResult<'_>, LocalName<'_>), range: Range<usize>) -> Self {
        let namespace = if let ResolveResult::Bound(namespace) = namespace { namespace.0 } else { b"" };
        let [namespace, name] = [namespace, name.into_inner()].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
        Self { range, namespace, name, values: Vec::new() }
    }

    fn add_value(&mut self, written: &str) {
        let written = written.trim();
        let literal = written.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>"));
        let value = literal.map_or_else(|| unescape(written).unwrap_or(written.into()), Into::into);
        if !value.is_empty() {
            self.values.push(value.into_owned());
        }
    }
}
