//! The flags and JSON fields that scripts rely on. A later version may add to these snapshots, and take nothing away.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::common::{Scratch, Words, djvukit, testdata};

/// The entries of a short help, without their descriptions but with any values that they list.
fn entries(help: &str) -> impl Iterator<Item = String> {
    help.lines().filter(|line| line.starts_with("  ")).map(str::trim).filter_map(|line| {
        let name = Some(line.split("  ").next()?).filter(|name| name.starts_with(['-', '<', '[']));
        let values = line.find("[possible values").map(|start| &line[start..]);
        Some([name, values].into_iter().flatten().collect::<Vec<_>>().join(" ")).filter(|entry| !entry.is_empty())
    })
}

#[test]
fn flags() {
    let help = djvukit(&[&"-h"]).text();
    let global: Vec<_> = entries(&help).collect();
    let mut listing = global.join("\n");
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    for command in commands.map_while(|line| line.split_whitespace().next()).filter(|command| *command != "help") {
        listing += &format!("\n\n{command}");
        // grep's -h is that of grep(1), so its long help is folded into the shape of a short one.
        let help = djvukit(&[&command, &if command == "grep" { "--help" } else { "-h" }]).text();
        for entry in entries(&help.replace("\n          ", "  ")).filter(|entry| !global.contains(entry)) {
            listing += &format!("\n  {entry}");
        }
    }
    insta::assert_snapshot!(listing);
}

/// Adds the path and the type of each leaf.
fn add_fields(value: &Value, path: &str, fields: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(members) => {
            return members.iter().for_each(|(name, member)| add_fields(member, &format!("{path}.{name}"), fields));
        }
        Value::Array(items) if !items.is_empty() => {
            return items.iter().for_each(|item| add_fields(item, &format!("{path}[]"), fields));
        }
        Value::Array(_) => "list",
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    fields.insert(format!("  {path}: {kind}\n"));
}

#[test]
fn json_fields() {
    let (scratch, book) = (Scratch::new(), testdata("book.djvu"));
    let (picture, out) = (scratch.join("page.pbm"), scratch.join("out.djvu"));
    djvukit(&[&"render", &testdata("bitonal.djvu"), &"-o", &picture]).ok();
    let commands: [Words; 11] = [
        &[&"info", &book],
        &[&"dump", &book],
        &[&"check", &book],
        &[&"text", &book],
        &[&"search", &book, &"geese"],
        &[&"grep", &"geese", &book],
        &[&"outline", &book],
        &[&"annotations", &book],
        &[&"diff", &book, &testdata("rotations.djvu")],
        &[&"encode", &picture, &"-o", &out],
        &[&"optimize", &book, &"-o", &out],
    ];
    let mut listing = String::new();
    for words in commands {
        let (run, mut fields) = (djvukit(&[words, &[&"--json"]].concat()), BTreeSet::new());
        for value in serde_json::Deserializer::from_slice(&run.stdout).into_iter() {
            add_fields(&value.unwrap(), "", &mut fields);
        }
        assert!(!fields.is_empty(), "{}", run.stderr);
        listing += &format!("{}\n{}", words[0].as_ref().display(), String::from_iter(fields));
    }
    insta::assert_snapshot!(listing);
}
