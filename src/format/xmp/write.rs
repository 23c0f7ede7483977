//! Replacing properties.

use std::collections::BTreeSet;

use quick_xml::escape::escape;

use super::{Field, Kind, Property, RDF, Xmp};
use crate::format::date::Date;

impl Xmp<'_> {
    /// The outermost element with these `fields` in place of its own, and without the properties whose namespace
    /// and name `is_unwanted`. A field without values is only removed.
    pub(crate) fn rewritten(
        &self,
        fields: &[(Field, Vec<String>)],
        is_unwanted: impl Fn(&str, &str) -> bool,
    ) -> String {
        let goes = |property: &&Property| {
            fields.iter().any(|(field, _)| property.is(*field)) || is_unwanted(&property.namespace, &property.name)
        };
        let (mut text, mut done) = (String::new(), self.root.start);
        for description in &self.descriptions {
            let mut gone: Vec<_> = description.properties.iter().filter(goes).map(|property| &property.range).collect();
            if gone.len() == description.properties.len() {
                gone = vec![&description.range];
            }
            for range in gone {
                text += self.text[done..range.start].trim_end();
                done = range.end;
            }
        }
        text + &self.text[done..self.end] + &description(fields) + &self.text[self.end..self.root.end]
    }
}

/// `xmp` after the plain metadata beside it has changed from `old` to `new`. What cannot be read stays as it is.
#[cfg(feature = "edit")]
pub(crate) fn following(
    xmp: String,
    old: &std::collections::BTreeMap<String, String>,
    new: &std::collections::BTreeMap<String, String>,
) -> String {
    let change = |&(key, field): &(&str, Field)| {
        let [old, new] =
            [old, new].map(|all| all.iter().filter(|(name, _)| name.eq_ignore_ascii_case(key)).collect::<Vec<_>>());
        // Of `Title` and `title`, the one that was edited counts.
        let value = new.iter().find(|entry| !old.contains(entry)).or(new.first());
        (old != new).then(|| (field, value.map(|entry| entry.1.clone()).into_iter().collect()))
    };
    let changes: Vec<_> = super::MIRRORED.iter().filter_map(change).collect();
    let rewritten =
        Xmp::parse(&xmp).filter(|_| !changes.is_empty()).map(|parsed| parsed.rewritten(&changes, |_, _| false));
    rewritten.unwrap_or(xmp)
}

fn description(fields: &[(Field, Vec<String>)]) -> String {
    let (mut schemas, mut elements) = (BTreeSet::new(), String::new());
    for (field, values) in fields {
        if let Some(content) = content(field.kind, values) {
            schemas.insert(field.schema);
            elements += &format!("<{0}:{1}>{content}</{0}:{1}>\n", field.schema.prefix, field.name);
        }
    }
    if elements.is_empty() {
        return elements;
    }
    let schemas: String =
        schemas.iter().map(|schema| format!(r#" xmlns:{}="{}""#, schema.prefix, schema.namespace)).collect();
    format!("<rdf:Description rdf:about=\"\" xmlns:rdf=\"{RDF}\"{schemas}>\n{elements}</rdf:Description>\n")
}

fn content(kind: Kind, values: &[String]) -> Option<String> {
    let first = values.first()?;
    let items = || values.iter().map(|value| format!("<rdf:li>{}</rdf:li>", escaped(value))).collect::<String>();
    Some(match kind {
        Kind::Text => escaped(first),
        Kind::Date => Date::parse(first)?.to_xmp(),
        Kind::Translations => format!(r#"<rdf:Alt><rdf:li xml:lang="x-default">{}</rdf:li></rdf:Alt>"#, escaped(first)),
        Kind::Sequence => format!("<rdf:Seq>{}</rdf:Seq>", items()),
        Kind::Set => format!("<rdf:Bag>{}</rdf:Bag>", items()),
    })
}

/// XML cannot hold most control characters in any form.
fn escaped(text: &str) -> String {
    let is_barred =
        |character: char| (character.is_control() && character != '\n') || matches!(character, '\u{fffe}' | '\u{ffff}');
    escape(text).replace(is_barred, " ")
}
