use super::*;

fn sample() -> Outline {
    let mut outline = Outline::default();
    for (depth, title) in [(0, "One"), (1, "Два"), (2, "Three"), (0, "")] {
        outline.append(depth, Bookmark::new(title, format!("#{depth}")));
    }
    outline.bookmarks[1].children = vec![Bookmark::new("Many", ""); 300];
    outline
}

#[test]
fn what_is_written_is_read() {
    let data = sample().to_bytes().unwrap().unwrap();
    assert_eq!(data[..14], *b"\x01\x30\x01\0\0\x03One\0\0\x02#0");
    assert_eq!(Outline::parse(&data, &Limits::new()), sample());
    assert_eq!(Outline::default().to_bytes().unwrap(), None);
    assert!(Outline::from(vec![Bookmark::default(); 65_536]).to_bytes().is_err());
}

#[test]
fn what_is_not_utf8_keeps_its_bytes_until_it_is_changed() {
    let data = b"\0\x01\0\0\0\x02\xc4\xe0\0\0\x02#\xe9";
    let mut outline = Outline::parse(data, &Limits::new());
    outline.read_titles_in("cp1251".parse().unwrap());
    assert_eq!(outline.bookmarks, [Bookmark::new("Да", "#%E9")]);
    assert_eq!(outline.to_bytes().unwrap().unwrap(), data);
    outline.bookmarks[0].title = "é".into();
    assert_eq!(outline.to_bytes().unwrap().unwrap(), b"\0\x01\0\0\0\x02\xc3\xa9\0\0\x02#\xe9");
}

#[test]
fn a_cut_costs_only_the_later_bookmarks() {
    let outline = Outline::parse(&sample().to_bytes().unwrap().unwrap()[..35], &Limits::new());
    assert_eq!(outline.iter().map(|(_, bookmark)| &*bookmark.title).collect::<Vec<_>>(), ["One", "Два"]);
    assert_eq!(outline.warnings().len(), 1);
}

#[test]
fn bookmarks_that_nest_too_deep_move_up() {
    let data = [&[0xFF, 0xFF][..], &b"\x01\0\0\x01\xe9\0\0\x02#\xe9".repeat(65_535)].concat();
    let outline = Outline::parse(&data, &Limits::new().outline_depth(8));
    assert_eq!(outline.iter().count(), 65_535);
    assert_eq!(outline.iter().last(), Some((7, &Bookmark::new("é", "#%E9"))));
    assert!(outline.warnings()[0].message().contains("outline_depth"));
    let unlimited = Outline::parse(&data[..20_000], &Limits::new().outline_depth(usize::MAX));
    assert_eq!(unlimited.iter().last().unwrap().0, DEEPEST_TREE - 1);
}
