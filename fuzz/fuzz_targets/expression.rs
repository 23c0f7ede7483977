//! The drop-in's s-expressions. What is printed must be read back as it was.

#![no_main]

use djvulibre::expression::{Expr, Outcome, Reader, Style};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&flags, text)) = data.split_first() else { return };
    let [ascii, short_escapes, long_escapes, bars_near_numbers, has_old_strings] =
        [1, 2, 4, 8, 16].map(|bit| flags & bit != 0);
    let (style, mut reader) = (Style { ascii, short_escapes, long_escapes, bars_near_numbers }, Reader::new(text));
    reader.has_old_strings = has_old_strings;
    loop {
        let expression = match reader.read() {
            Outcome::Read(expression) => expression,
            Outcome::Fault => continue,
            Outcome::End => return,
        };
        for printed in [expression.flat(style), expression.pretty(usize::from(flags >> 5) * 10, style)] {
            let again = Reader::new(&printed[..]).read();
            assert!(is_lossy(&expression) || again == Outcome::Read(expression.clone()), "{}", printed.escape_ascii());
        }
    }
});

/// DjVuLibre rounds floats, and leaves out the bars that these symbols would need. So do we.
fn is_lossy(expression: &Expr) -> bool {
    match expression {
        Expr::Float(_) => true,
        Expr::Symbol(name) => matches!(name[..], [] | [b'.'] | [b'#', b'#', ..]),
        Expr::List(items) | Expr::Dotted(items) => items.iter().any(is_lossy),
        Expr::Integer(_) | Expr::String(_) => false,
    }
}
