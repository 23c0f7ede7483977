//! XMP metadata: reading and replacing a few properties, while all else stays as it was written.

mod read;
#[cfg(test)]
mod tests;
mod write;

use std::ops::Range;

#[cfg(feature = "edit")]
pub(crate) use write::following;

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub(crate) const DUBLIN_CORE: Schema = Schema { prefix: "dc", namespace: "http://purl.org/dc/elements/1.1/" };
const BASIC: Schema = Schema { prefix: "xmp", namespace: "http://ns.adobe.com/xap/1.0/" };
const PDF: Schema = Schema { prefix: "pdf", namespace: "http://ns.adobe.com/pdf/1.3/" };

/// The keys of plain metadata that XMP says again, and where.
pub(crate) const MIRRORED: [(&str, Field); 8] = [
    ("Title", DUBLIN_CORE.field("title", Kind::Translations)),
    ("Author", DUBLIN_CORE.field("creator", Kind::Sequence)),
    ("Subject", DUBLIN_CORE.field("description", Kind::Translations)),
    ("Keywords", PDF.field("Keywords", Kind::Text)),
    ("Producer", PDF.field("Producer", Kind::Text)),
    ("Creator", BASIC.field("CreatorTool", Kind::Text)),
    ("CreationDate", BASIC.field("CreateDate", Kind::Date)),
    ("ModDate", BASIC.field("ModifyDate", Kind::Date)),
];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Schema {
    pub(crate) prefix: &'static str,
    pub(crate) namespace: &'static str,
}

impl Schema {
    pub(crate) const fn field(self, name: &'static str, kind: Kind) -> Field {
        Field { schema: self, name, kind }
    }
}

/// A property that we know.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    schema: Schema,
    name: &'static str,
    pub(crate) kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Text,
    Date,
    /// The default comes first.
    Translations,
    Sequence,
    #[cfg_attr(not(feature = "pdf"), allow(dead_code))]
    Set,
}

pub(crate) struct Xmp<'a> {
    text: &'a str,
    /// The outermost element.
    root: Range<usize>,
    /// Where the end tag of `rdf:RDF` starts.
    end: usize,
    descriptions: Vec<Description>,
}

/// An element under `rdf:RDF`, with its place in the text.
struct Description {
    range: Range<usize>,
    properties: Vec<Property>,
}

/// An element or an attribute of a description.
struct Property {
    range: Range<usize>,
    namespace: String,
    name: String,
    /// The text of its innermost elements.
    values: Vec<String>,
}

impl Property {
    fn is(&self, field: Field) -> bool {
        self.namespace == field.schema.namespace && self.name == field.name
    }
}

#[cfg(any(feature = "pdf", feature = "pdf-input"))]
impl Xmp<'_> {
    #[cfg(feature = "pdf")]
    pub(crate) const EMPTY: Xmp<'static> = {
        let text = r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"></rdf:RDF>"#;
        Xmp { text, root: 0..text.len(), end: text.len() - "</rdf:RDF>".len(), descriptions: Vec::new() }
    };

    pub(crate) fn values(&self, field: Field) -> &[String] {
        let mut properties = self.descriptions.iter().flat_map(|description| &description.properties);
        properties.find(|property| property.is(field)).map_or(&[], |property| &property.values)
    }

    /// The field as one string, the way plain metadata has it.
    pub(crate) fn text(&self, field: Field) -> Option<String> {
        let values = self.values(field);
        values.first().map(|first| if field.kind == Kind::Translations { first.clone() } else { values.join("; ") })
    }
}
