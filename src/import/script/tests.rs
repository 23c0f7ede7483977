use super::*;

fn commands(script: &str) -> Vec<Result<Command, String>> {
    Script::new(script.as_bytes()).map(|it| it.map(|it| it.command).map_err(|error| error.to_string())).collect()
}

fn data(script: &str) -> Data {
    let Some(Ok(Command::Set(_, data))) = commands(script).into_iter().find(|it| matches!(it, Ok(Command::Set(..))))
    else {
        panic!("{script} sets nothing")
    };
    data
}

#[test]
fn commands_are_cut_at_semicolons_and_comments_but_not_in_strings() {
    assert_eq!(
        commands("\u{feff}n;; select 'a;#\\351' # ls; n\r\nset-rotation -1;set-rotation 1\nselect \"\""),
        [
            Command::PageCount,
            Command::Select(Some(b"a;#\xE9".into())),
            Command::Rotate(3),
            Command::SetRotation(1),
            Command::Select(None)
        ]
        .map(Ok)
    );
}

#[test]
fn an_error_names_its_line_and_the_script_goes_on() {
    let found = commands("set-ant\n(a)\n.\nslect 1; n 2\nset-dpi 3\nsave-page\nselect \"a\nn");
    let lines: Vec<_> = found.iter().filter_map(|it| it.as_ref().err()?.split(':').next()).collect();
    assert_eq!(lines, ["line 4", "line 4", "line 5", "line 6", "line 7"]);
    assert_eq!(found.last(), Some(&Ok(Command::PageCount)));
    for (script, start) in [
        ("n\nset-txt\n(page 0 0 9 9\n (page 0 0 9 9))", "line 4: a page cannot hold"),
        ("set-txt\n(page 0 0 9 9 \"\")\n\n(page)", "line 4: expected the end"),
        ("set-txt; (word 0 0 9 9 \"\")", "line 1: expected (page"),
    ] {
        assert!(data(script).text().unwrap_err().to_string().starts_with(start), "{script}");
    }
}

#[test]
fn data_ends_at_a_line_with_a_period() {
    assert_eq!(data("set-xmp\n  a\n.b\n\n.\nn").as_bytes(), b"a\n.b\n");
    assert_eq!(data("set-xmp\n. \r\nn").as_bytes(), b"");
    assert_eq!(data("set-xmp; a\n").as_bytes(), b"a\n");
    assert_eq!(data("set-xmp 'a b'\nn").file(), Some(&b"a b"[..]));
}

#[test]
fn strings_keep_their_bytes() {
    let text =
        data("set-txt\n(page 0 0 9 9 (line 1 1 8 8 (word 8 8 1 1 \"\\351 \") (word 1 1 2 2 \"\")))").text().unwrap();
    assert_eq!(text.bytes, b"\xE9 \n");
    assert_eq!(text.root.unwrap().children[0].children[0].edges, [1, 1, 8, 8]);
    let outline = data("set-outline\n(bookmarks (\"\\351\" \"#1\" (\"b\" \"\")))").outline().unwrap();
    assert_eq!(outline, b"\0\x02\x01\0\0\x01\xE9\0\0\x02#1\0\0\0\x01b\0\0\0");
    let metadata = data("set-meta\nTitle \"a\\tb\" # c\nyear 1901").metadata().unwrap();
    assert_eq!(metadata, [("Title".into(), b"a\tb".into()), ("year".into(), b"1901".into())]);
    assert_eq!(data("set-ant\n(a  \"\\q\n\\351\")").annotations().as_bytes(), b"(a  \"q\\n\xE9\")");
}

#[test]
fn importing_drops_no_command_in_silence() {
    let page = "set-txt\n(page 0 0 9 9 \"a\")\n.\n";
    for (command, cause) in
        [("set-dpi 50", "cannot be imported"), ("slect 2", "not a command"), ("set-txt f", "follow")]
    {
        let error = crate::import::text(format!("select 1\n{page}{command}").as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with("line 5: ") && error.contains(cause), "{error}");
    }
    let pages = crate::import::text(format!("select 1\n{page}remove-txt; select 2\n{page}").as_bytes()).unwrap();
    assert_eq!(Vec::from_iter(pages.iter().map(|it| it.page())), [Some(1)]);
}

#[test]
fn an_included_component_is_not_taken_for_a_page() {
    for id in ["shared.djvi", "dict.djvu"] {
        let script = format!("select '{id}'\nset-ant\n(zoom page)\n.\nselect 'p.djvu' # page 4\nset-ant\n(mode bw)\n.");
        let [page] = &crate::import::annotations(script.as_bytes()).unwrap()[..] else { panic!() };
        assert_eq!((page.page(), page.fit(crate::Size::new(9, 9)).zoom), (Some(3), Some(crate::Zoom::Page)));
    }
}
