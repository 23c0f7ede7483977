//! What the PDF says about itself, in the information dictionary and in XMP, which agree.

use std::collections::BTreeMap;
use std::io::Write;

use pdf_writer::{Name, Ref, Stream, TextStr};

use super::file::File;
use super::strings::{limited, one_line};
use crate::error::Result;
use crate::format::date::Date;
use crate::format::xmp::{self, Field, Kind, Schema, Xmp};

const PDFA: Schema = Schema { prefix: "pdfaid", namespace: "http://www.aiim.org/pdfa/ns/id/" };
/// What PDF/A knows beside the entries of the information dictionary, and is worth carrying over.
const ARCHIVED: [Field; 7] = [
    xmp::DUBLIN_CORE.field("contributor", Kind::Set),
    xmp::DUBLIN_CORE.field("identifier", Kind::Text),
    xmp::DUBLIN_CORE.field("language", Kind::Set),
    xmp::DUBLIN_CORE.field("publisher", Kind::Set),
    xmp::DUBLIN_CORE.field("rights", Kind::Translations),
    xmp::DUBLIN_CORE.field("source", Kind::Text),
    xmp::DUBLIN_CORE.field("subject", Kind::Set),
];
/// Longer XMP is compressed, though programs that only scan a file for it will then miss it.
const LONGEST_PLAIN_XMP: usize = 4096;

/// The information dictionary and the XMP stream. Neither holds a time of its own, so every run gives the same bytes.
pub(super) fn write(
    file: &mut File<impl Write>,
    metadata: &BTreeMap<String, String>,
    xmp: Option<&str>,
    pdfa: bool,
) -> Result<(Ref, Option<Ref>)> {
    let source = xmp.and_then(Xmp::parse);
    let entries = entries(metadata, source.as_ref());
    let info = file.add(|object| {
        object.dict().pairs(entries.iter().map(|(key, value)| (Name(key.as_bytes()), TextStr(limited(value)))));
    })?;
    if entries.len() == 1 && source.is_none() && !pdfa {
        return Ok((info, None));
    }
    let packet = packet(&entries, source.as_ref(), pdfa);
    let describe = |stream: &mut Stream<'_>| {
        stream.pair(Name(b"Type"), Name(b"Metadata")).pair(Name(b"Subtype"), Name(b"XML"));
    };
    let stream = match packet.len() > LONGEST_PLAIN_XMP && !pdfa {
        true => file.add_deflated(packet.as_bytes(), describe)?,
        false => file.add_stream(packet.as_bytes(), describe)?,
    };
    Ok((info, Some(stream)))
}

/// The DjVu's metadata has the say, and its XMP fills the gaps.
fn entries(metadata: &BTreeMap<String, String>, xmp: Option<&Xmp<'_>>) -> BTreeMap<String, String> {
    let from_xmp = xmp::MIRRORED.iter().filter_map(|&(key, field)| Some(info_entry(key, &xmp?.text(field)?)));
    let own = metadata.iter().filter(|(key, _)| !key.is_empty()).map(|(key, value)| info_entry(key, value));
    from_xmp.chain(own).chain([("Producer".into(), "djvukit".into())]).collect()
}

/// Keys that PDF knows get its spelling. One whose value would be wrong for the PDF is renamed.
fn info_entry(key: &str, value: &str) -> (String, String) {
    const LONGEST_NAME: usize = 127;
    let among = |names: &[&'static str]| names.iter().copied().find(|name| name.eq_ignore_ascii_case(key));
    if let Some(name) = among(&["Title", "Author", "Subject", "Keywords", "Creator"]) {
        return (name.into(), one_line(value));
    }
    if let Some((name, date)) = among(&["CreationDate", "ModDate"]).zip(Date::parse(value)) {
        return (name.into(), date.to_pdf());
    }
    let name = match among(&["CreationDate", "ModDate", "Producer", "Trapped"]) {
        Some(name) => format!("DjVu{name}"),
        None => key[..key.floor_char_boundary(LONGEST_NAME)].replace('\0', "_"),
    };
    (name, value.into())
}

/// The DjVu's XMP, less what it says of the file that it was in. PDF/A takes only properties that it knows.
fn packet(entries: &BTreeMap<String, String>, source: Option<&Xmp<'_>>, pdfa: bool) -> String {
    let own = |key: &str, field: Field| match source.filter(|source| source.text(field).as_ref() == entries.get(key)) {
        // It may have more structure than the entry: several authors, or translations.
        Some(_) if !pdfa && field.kind != Kind::Date => None,
        Some(source) if field.kind == Kind::Sequence => Some((field, source.values(field).to_vec())),
        _ => Some((field, entries.get(key).cloned().into_iter().collect())),
    };
    let mut fields: Vec<_> = xmp::MIRRORED.iter().filter_map(|&(key, field)| own(key, field)).collect();
    fields.push((xmp::DUBLIN_CORE.field("format", Kind::Text), vec!["application/pdf".into()]));
    if pdfa {
        fields.extend(source.iter().flat_map(|source| ARCHIVED.map(|field| (field, source.values(field).to_vec()))));
        fields.extend(
            [("part", "2"), ("conformance", "B")]
                .map(|(name, value)| (PDFA.field(name, Kind::Text), vec![value.into()])),
        );
    }
    let rdf = source.filter(|_| !pdfa).unwrap_or(&Xmp::EMPTY).rewritten(&fields, describes_the_file);
    let is_bare = rdf
        .split(|character: char| character.is_whitespace() || character == '>')
        .next()
        .is_some_and(|tag| tag.ends_with("RDF"));
    let meta = if is_bare { format!(r#"<x:xmpmeta xmlns:x="adobe:ns:meta/">{rdf}</x:xmpmeta>"#) } else { rdf };
    format!("<?xpacket begin=\"\u{feff}\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\n{meta}\n<?xpacket end=\"r\"?>")
}

/// A file's identity and history, its previews, and its claims to meet PDF/A, PDF/UA or PDF/X.
fn describes_the_file(namespace: &str, name: &str) -> bool {
    let schemas = ["http://ns.adobe.com/xap/1.0/mm/", "http://www.aiim.org/pdf", "http://www.npes.org/pdfx/"];
    schemas.iter().any(|schema| namespace.starts_with(schema))
        || ["Thumbnails", "MetadataDate", "PDFVersion", "GTS_PDFXVersion", "GTS_PDFXConformance"].contains(&name)
}

#[cfg(test)]
mod tests {
    use super::info_entry;

    #[test]
    fn keys_and_dates_take_pdfs_form() {
        for (key, value, expected) in [
            ("title", "Ab", ("Title", "Ab")),
            ("year", "1999", ("year", "1999")),
            ("ModDate", "2009-05-01 10:20:30.5-02:00", ("ModDate", "D:20090501102030-02'00'")),
            ("creationdate", "2009-05-01T10:20:30Z", ("CreationDate", "D:20090501102030Z")),
            ("CreationDate", "D:2009", ("CreationDate", "D:2009")),
            ("CreationDate", "01-05-2009", ("DjVuCreationDate", "01-05-2009")),
            ("Trapped", "maybe", ("DjVuTrapped", "maybe")),
        ] {
            assert_eq!(info_entry(key, value), (expected.0.into(), expected.1.into()));
        }
    }
}
