//! The source keeps to the rows of `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The row of each top-level module.
fn rows() -> BTreeMap<String, u32> {
    let page = fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let mut rows = BTreeMap::new();
    for line in page.lines() {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        let Some(row) = cells.get(1).and_then(|cell| cell.parse().ok()) else { continue };
        rows.extend(cells[2].split('`').skip(1).step_by(2).map(|path| (first_name(path).to_owned(), row)));
    }
    rows
}

fn first_name(path: &str) -> &str {
    path.trim_start().split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap()
}

/// The files of a module, without those that hold its tests.
fn sources(path: PathBuf) -> Vec<PathBuf> {
    if path.file_stem().is_some_and(|name| name == "tests") {
        return Vec::new();
    }
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|extension| extension == "rs").then_some(path)),
    }
}

/// What follows each `crate::` outside comments and tests, or each name of a group in braces.
fn imports(source: &str) -> BTreeSet<&str> {
    let code = source.lines().take_while(|line| *line != "mod tests {").filter_map(|line| line.split("//").next());
    let paths = code.flat_map(|line| line.match_indices("crate::").map(|(at, start)| line.split_at(at + start.len())));
    let ours = paths.filter(|(before, _)| !before.ends_with("_crate::"));
    let names =
        ours.flat_map(|(_, path)| path.strip_prefix('{').map_or(vec![path], |group| group.split(',').collect()));
    names.map(first_name).collect()
}

#[test]
fn imports_are_found_in_code_alone() {
    let source = "//! [crate::a]\nuse crate::b::{C, D};\nuse crate::{e, f};\nfn g() { crate::h() } // crate::i\nmod tests {\ncrate::j";
    assert_eq!(imports(source), BTreeSet::from(["b", "e", "f", "h"]));
}

#[test]
fn no_module_uses_a_row_below_its_own() {
    let (rows, mut modules, mut faults) = (rows(), BTreeSet::new(), Vec::new());
    let last_row = *rows.values().max().unwrap();
    for entry in fs::read_dir(root().join("src")).unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap().to_owned();
        if module == "lib" {
            continue;
        }
        // The last row may use everything, by the names that the crate's root gives it.
        if let Some(&row) = rows.get(&module).filter(|&&row| row < last_row) {
            for file in sources(path) {
                let source = fs::read_to_string(&file).unwrap();
                let is_below = |name: &str| rows.get(name).is_none_or(|&other| other > row);
                let is_barred = |name: &&str| is_below(name) || (module == "export" && *name == "import");
                let wrong = imports(&source).into_iter().filter(is_barred);
                faults.extend(wrong.map(|name| format!("{} uses crate::{name}", file.display())));
            }
        }
        modules.insert(module);
    }
    assert_eq!(modules, rows.into_keys().collect(), "the table lists every module");
    assert!(faults.is_empty(), "{faults:#?}");
}
