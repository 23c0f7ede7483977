//! The expected texts are DjVuLibre's.

use super::*;

fn read_all(text: &[u8]) -> Vec<Option<Expr>> {
    let mut reader = Reader::new(text);
    let next = || match reader.read() {
        Outcome::Read(expr) => Some(Some(expr)),
        Outcome::Fault => Some(None),
        Outcome::End => None,
    };
    std::iter::from_fn(next).collect()
}

fn parse(text: &str) -> Expr {
    read_all(text.as_bytes()).remove(0).unwrap()
}

#[test]
fn text_is_read_and_printed_again() {
    for (text, printed) in [
        ("(a . b) (a . (b c)) (. a) (a .b)", "(a . b) (a b c) a (a .b)"),
        ("010 0x1f 08 1e3 +1 - 1.5 .5 12px", "8 31 8 1000 1 - 1.500000 .5 12px"),
        ("536870912 -536870912 1e400 -inf inf", "536870912.000000 -536870912 1e400 -inf inf"),
        ("a|b c|d |a||b| |1| |1a| ) #fff", "a |b c| d |a||b| |1| 1a #fff"),
        (r#""\x41\101\q\e\ud83d\ude00\0b\v""#, r#""AAq\033😀\0b\013""#),
        ("(a é b) c\nd (a . b c) e\n\"open", "? d ? ?"),
    ] {
        let flat = |expr: Option<Expr>| expr.map_or(b"?".to_vec(), |expr| expr.flat(Style::default()));
        let all: Vec<_> = read_all(text.as_bytes()).into_iter().map(flat).collect();
        assert_eq!(String::from_utf8_lossy(&all.join(&b' ')), printed);
    }
}

#[test]
fn each_style_has_its_escapes() {
    let text = Expr::String(["é😀".as_bytes(), b"\xFF"].concat());
    for (short_escapes, long_escapes, printed) in [
        (false, false, r#""\303\251\360\237\230\200\377""#),
        (true, false, r#""\u00E9\uD83D\uDE00\377""#),
        (false, true, r#""\U0000E9\U01F600\377""#),
        (true, true, r#""\u00E9\U01F600\377""#),
    ] {
        let flat = text.flat(Style { ascii: true, short_escapes, long_escapes, ..Style::default() });
        assert_eq!((&flat[..], parse(printed)), (printed.as_bytes(), text.clone()));
    }
}

#[test]
fn a_list_breaks_from_the_first_item_that_does_not_fit() {
    let pretty = |text, width| String::from_utf8(parse(text).pretty(width, Style::default())).unwrap();
    assert_eq!(pretty("(a (b c d) 3)", 6), "(a (b c \n     d ) \n  3 )");
    assert_eq!(pretty("(1 2 3 4)", 5), "(1 2 \n 3 \n 4 )");
    assert_eq!(pretty("(1 2 3 4)", 9), "(1 2 3 4)");
}

#[test]
fn endless_nesting_is_a_fault() {
    assert_eq!(read_all(&[b'('; 100_000]), [None]);
}
