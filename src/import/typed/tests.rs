use crate::import::outline;

/// Each bookmark as its title and its target.
fn listed(file: &str) -> Vec<String> {
    outline(file.as_bytes()).unwrap().iter().map(|(_, it)| format!("{}>{}", it.title, it.target)).collect()
}

#[test]
fn a_page_has_many_spellings() {
    let spellings =
        "12|p.12|p. 12|P12|pp. 12–14|12 - 14|12--14|page 12|S. 12|стр. 12|(12)|[p. 12]|12.|12 ff.|１２|١٢|第12页";
    for page in spellings.split('|') {
        for separator in [" ..... ", "……", "\t", " . . . ", "____", "   "] {
            assert_eq!(listed(&format!("Act 2{separator}{page}")), ["Act 2>#12"], "{separator}{page}");
        }
    }
    assert_eq!(listed("Intro p. 1\nMethods, p.5\nEnd (page 9)"), ["Intro>#1", "Methods>#5", "End>#9"]);
    assert_eq!(listed("Preface ... iv-vi\nPlates ... A-1"), ["Preface>#iv", "Plates>#A-1"]);
    assert_eq!(listed("Setup\t1-1\nWiring\t1-7"), ["Setup>#1-1", "Wiring>#1-7"]);
}

#[test]
fn a_number_is_a_page_only_if_it_is_set_off_as_the_others_are() {
    let titles =
        ["The war of 1812", "Apollo 11", "Part 1", "Paris, 68", "Psalm 2:5", "COVID-19", "Notes (2)", "War; peace"];
    for separator in [" ... ", "\t", "   ", ";", " | ", " - "] {
        for title in titles {
            let file = format!("Intro{separator}1\n{title}\nEnd{separator}9");
            assert_eq!(listed(&file), ["Intro>#1", &format!("{title}>"), "End>#9"], "{file}");
        }
    }
    assert_eq!(listed("Intro ... 1\nApollo 11\nApollo 13"), ["Intro>#1", "Apollo 11>", "Apollo 13>"]);
    assert_eq!(listed("Title page 1\nWait, what: 3\nChapter 2 5"), ["Title page>#1", "Wait, what:>#3", "Chapter 2>#5"]);
    assert_eq!(listed("A 1\nThe war of 1812\nB 900\nC 1010"), ["A>#1", "The war of 1812>", "B>#900", "C>#1010"]);
    assert_eq!(listed("A 1801\nB 1812"), ["A>#1801", "B>#1812"]);
    let message = outline(b"A 1\nB 2\nC  3").unwrap_err().to_string();
    assert!(message.starts_with("line 1: in \"A 1\", the number may be the page"), "{message}");
}

#[test]
fn whatever_follows_a_tab_is_a_label() {
    let expected = ["Front>#Cover", "Map>#Plate 3", "Key>#A", "2.1 Ink>", "2.2 Paper>#7", "1984>#Back"];
    assert_eq!(listed("Front\tCover\nMap\tPlate 3\nKey\tA\n2.1\tInk\n2.2\tPaper\t7\n1984\tBack"), expected);
    assert_eq!(listed("Map\tp7.djvu\nNotes\tnotes.html"), ["Map>#p7.djvu", "Notes>notes.html"]);
    assert_eq!(listed("Map\t#7\t(page 7)\nNext\ttwo.djvu"), ["Map>#7", "Next>two.djvu"]);
}

#[test]
fn a_table_may_have_quotes_and_empty_cells() {
    let rows = "Preface,iv\nPart one,\n\"Ink, \"\"paper\"\"\",12.0\nPlates,A-1\nEnd,13";
    for file in [rows, &format!("My book\nTitle,Page\n{rows}\n,\n")] {
        assert_eq!(listed(file), ["Preface>#iv", "Part one>", "Ink, \"paper\">#12", "Plates>#A-1", "End>#13"]);
    }
    assert_eq!(listed("\"Ink\"\t\"1\"\n\"Paper\"\t2"), ["Ink>#1", "\"Paper\">#2"]);
    assert_eq!(listed("Start 1\nVersion 2.0"), ["Start>#1", "Version 2.0>"]);
}

#[test]
fn a_header_names_the_columns() {
    let read = outline(b"Page; Level; Note; Title\np. 3; 1; new; Ink\n4; 2; ; Soot").unwrap();
    let entries: Vec<_> = read.iter().map(|(depth, it)| (depth, &*it.title, &*it.target)).collect();
    assert_eq!(entries, [(0, "Ink", "#3"), (1, "Soot", "#4")]);
    for (file, cause) in [("Title,Page\nA,1,2", "more cells"), ("Title,Page\n\"A\nB\",1", "not closed")] {
        let message = outline(file.as_bytes()).unwrap_err().to_string();
        assert!(message.starts_with("line 2") && message.contains(cause), "{message}");
    }
}

#[test]
fn a_printed_outline_keeps_its_bullets_and_empty_titles() {
    let read = outline(b"* * *\t#1\t(page 1)\n  - Who?\t#2\t(page 2)\n\t#3\t(page 3)\n").unwrap();
    let entries: Vec<_> = read.iter().map(|(depth, it)| (depth, &*it.title, &*it.target)).collect();
    assert_eq!(entries, [(0, "* * *", "#1"), (1, "- Who?", "#2"), (0, "", "#3")]);
}
