//! What the integration tests share.

#![allow(dead_code, reason = "each test file uses a part of this module")]

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, process, thread};

/// The arguments of a command: strings and paths mixed, as in `&[&"info", &path]`.
pub type Words<'a> = &'a [&'a dyn AsRef<OsStr>];

/// The path of a file in `testdata/`.
pub fn testdata(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("testdata").join(name)
}

/// Every document in `testdata/`.
pub fn testdata_documents() -> Vec<PathBuf> {
    documents_in(&testdata(""))
}

/// Every document in the folder that `DJVUKIT_CORPUS` names. Panics if there is none.
pub fn corpus() -> Vec<PathBuf> {
    documents_in(Path::new(&env::var_os("DJVUKIT_CORPUS").expect("set DJVUKIT_CORPUS to a folder of DjVu files")))
}

/// The `.djvu` files of a folder, and the `index.djvu` of each folder in it.
fn documents_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut documents: Vec<_> = entries
        .map(|entry| entry.unwrap().path())
        .map(|path| if path.is_dir() { path.join("index.djvu") } else { path })
        .filter(|path| path.is_file() && path.extension().is_some_and(|extension| extension == "djvu"))
        .collect();
    assert!(!documents.is_empty(), "{} holds no DjVu file", folder.display());
    documents.sort();
    documents
}

/// The indices of at most `wanted` pages, evenly spread.
pub fn sample_pages(page_count: usize, wanted: usize) -> Vec<usize> {
    let wanted = wanted.min(page_count);
    (0..wanted).map(|nth| (2 * nth + 1) * page_count / (2 * wanted)).collect()
}

/// An empty folder that is removed when dropped.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("djvukit-{}-{}", process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        Self(folder)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn join(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    /// Writes a file, and gives its path.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.join(name), bytes).unwrap();
        self.join(name)
    }

    /// The names in the folder, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// How a command ended.
pub struct Run {
    command: String,
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Run {
    /// The output of a run that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> Vec<u8> {
        assert_eq!(self.status, 0, "{}: {}", self.command, self.stderr);
        self.stdout
    }

    /// The same, as text.
    #[track_caller]
    pub fn text(self) -> String {
        String::from_utf8(self.ok()).expect("the output is UTF-8")
    }

    /// The same, as JSON.
    #[cfg(feature = "cli")]
    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_slice(&self.ok()).expect("the output is JSON")
    }

    /// Asserts the exit status, and that the messages hold `words`.
    #[track_caller]
    pub fn fails(self, status: i32, words: &str) -> Self {
        assert_eq!(self.status, status, "{}: {}", self.command, self.stderr);
        assert!(self.stderr.contains(words), "{}: no {words:?} in {:?}", self.command, self.stderr);
        self
    }
}

/// The path of our command, or of a script in `DJVUKIT_UNDER_TEST` that starts it in an emulator.
#[cfg(feature = "cli")]
pub fn program() -> String {
    env::var("DJVUKIT_UNDER_TEST").unwrap_or_else(|_| env!("CARGO_BIN_EXE_djvukit").into())
}

/// Runs our command.
#[cfg(feature = "cli")]
pub fn djvukit(words: Words) -> Run {
    djvukit_with_input(words, &[])
}

/// Runs our command with bytes on its standard input.
#[cfg(feature = "cli")]
pub fn djvukit_with_input(words: Words, input: &[u8]) -> Run {
    tool_with_input(&program(), words, input)
}

/// Runs another program. Panics if it is not installed.
pub fn tool(program: &str, words: Words) -> Run {
    tool_with_input(program, words, &[])
}

/// Runs another program with bytes on its standard input.
pub fn tool_with_input(program: &str, words: Words, input: &[u8]) -> Run {
    let mut command = Command::new(program);
    command.args(words);
    run(command, input)
}

/// Runs a command that is set up already, with bytes on its standard input.
pub fn run(mut command: Command, input: &[u8]) -> Run {
    let program = command.get_program().display().to_string();
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // The program may end without reading it all.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let (command, stderr) = (format!("{command:?}"), String::from_utf8_lossy(&output.stderr).into_owned());
    let status = output.status.code().unwrap_or_else(|| panic!("{command} was killed: {stderr}"));
    Run { command, status, stdout: output.stdout, stderr }
}

/// A page, counting from 0, at native size as `ddjvu` writes it in a format such as `ppm`.
pub fn ddjvu(file: &Path, index: usize, format: &str) -> Vec<u8> {
    tool("ddjvu", &[&format!("-format={format}"), &"-subsample=1", &format!("-page={}", index + 1), &file, &"-"]).ok()
}
