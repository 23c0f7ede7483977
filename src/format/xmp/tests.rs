#![cfg(all(feature = "pdf", feature = "edit"))]

use std::collections::BTreeMap;

use super::{MIRRORED, Xmp, following};

const PACKET: &str = r#"<?xpacket begin="" id="a"?><x:xmpmeta xmlns:x="adobe:ns:meta/">
<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:d="http://purl.org/dc/elements/1.1/">
  <r:Description r:about="" xmlns:p="http://ns.adobe.com/pdf/1.3/" p:Keywords='a &amp; b' p:Producer="Press"/>
  <r:Description r:about="" xmlns:own="urn:own">
    <d:title><r:Alt><r:li xml:lang="x-default">Old</r:li><r:li xml:lang="de">Alt</r:li></r:Alt></d:title>
    <d:creator><r:Seq><r:li>Ann</r:li><r:li><![CDATA[B & B]]></r:li></r:Seq></d:creator>
    <own:title>kept</own:title><own:empty/>
  </r:Description>
</r:RDF></x:xmpmeta><?xpacket end="w"?>"#;

fn mirrored(xmp: &str) -> Vec<String> {
    let xmp = Xmp::parse(xmp).unwrap();
    MIRRORED.iter().filter_map(|&(key, field)| Some(format!("{key}={}", xmp.text(field)?))).collect()
}

fn metadata(entries: &[(&str, &str)]) -> BTreeMap<String, String> {
    entries.iter().map(|&(key, value)| (key.into(), value.into())).collect()
}

#[test]
fn properties_are_found_under_any_prefix_and_in_either_form() {
    assert_eq!(mirrored(PACKET), ["Title=Old", "Author=Ann; B & B", "Keywords=a & b", "Producer=Press"]);
}

#[test]
fn edits_are_followed_and_the_rest_stays() {
    let old = metadata(&[("Title", "Old"), ("Keywords", "a & b")]);
    let new = metadata(&[("Title", "Old"), ("title", "<New>\x01"), ("ModDate", "D:2020"), ("year", "1900")]);
    let edited = following(PACKET.into(), &old, &new);
    assert_eq!(mirrored(&edited), ["Title=<New>", "Author=Ann; B & B", "Producer=Press", "ModDate=2020"]);
    assert!(edited.contains("<own:title>kept</own:title><own:empty/>") && !edited.contains("Alt</r:li>"));
    assert_eq!(following(following(edited.clone(), &new, &old), &old, &new), edited);
    assert_eq!(following(PACKET.into(), &old, &old), PACKET);
}

#[test]
fn what_cannot_be_read_is_left_alone() {
    let whole = PACKET.find("<?xpacket end").unwrap();
    for broken in (0..whole)
        .map(|end| &PACKET[..end])
        .chain(["<a/>", r#"<RDF xmlns="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>"#])
    {
        assert_eq!(following(broken.into(), &metadata(&[]), &metadata(&[("Title", "New")])), broken);
    }
}

#[test]
fn namespaces_are_bounded() {
    let declaring = |attributes: &str| PACKET.replacen("<own:empty", &format!("<own:empty {attributes}"), 1);
    let many = |count| String::from_iter((0..count).map(|index| format!("xmlns:n{index}='a' ")));
    assert!(super::Xmp::parse(&declaring(&many(1000))).is_some());
    assert!(super::Xmp::parse(&declaring(&many(1100))).is_none());
    assert!(super::Xmp::parse(&declaring(&format!("xmlns:n='{}'", "a".repeat(300)))).is_none());
}
