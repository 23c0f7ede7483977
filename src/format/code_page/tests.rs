use super::*;

fn guessed(bytes: &[u8]) -> Cow<'_, str> {
    Sample::of(bytes).guess().decode(bytes)
}

#[test]
fn western_text_and_damaged_utf8_need_no_detector() {
    assert_eq!(guessed(b"\x93Gr\xfcne B\xe4ume\x94"), "“Grüne Bäume”");
    assert_eq!(CodePage::default().decode(b"\x80\x9f\xa0\xff"), "€Ÿ\u{a0}ÿ");
    assert_eq!(guessed(&"Глава".as_bytes()[..9]), "Глав\u{fffd}");
}

#[cfg(feature = "code-pages")]
#[test]
fn a_sentence_tells_its_code_page() {
    for (name, text) in [
        ("cp1251", "Глава первая. Начало пути"),
        ("koi8-r", "Глава первая. Начало пути"),
        ("866", "Глава первая. Начало пути"),
        ("1250", "Příliš žluťoučký kůň úpěl ďábelské ódy"),
        ("windows-1253", "Κεφάλαιο πρώτο. Η αρχή του δρόμου"),
        ("CP936", "第一章 我们从这里开始学习数学"),
        ("Shift-JIS", "第一章 ここから旅が始まります"),
    ] {
        let code_page: CodePage = name.parse().unwrap();
        let (bytes, ..) = encoding_rs::Encoding::for_label(code_page.name().as_bytes()).unwrap().encode(text);
        assert_eq!([code_page.decode(&bytes), guessed(&bytes)], [text, text], "{name}");
        assert_eq!(code_page.decode(text.as_bytes()), text);
    }
    assert!(["utf-16", "klingon-1251", ""].iter().all(|name| name.parse::<CodePage>().is_err()));
}
