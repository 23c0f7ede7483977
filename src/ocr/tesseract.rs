//! Runs the `tesseract` program.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

use super::engine::{Engine, Reading};
use crate::cancel::CancelToken;
use crate::error::{Error, Result};
use crate::geometry::{Rotation, Size};
use crate::import;
use crate::raster::{Image, PixelFormat};

const PROGRAM: &str = "tesseract";
const HOW_TO_INSTALL: &str = "install it with `apt install tesseract-ocr`, `dnf install tesseract`, \
    `brew install tesseract` or `winget install UB-Mannheim.TesseractOCR`, and see that it is on the PATH";
/// How soon the end of the program, or a cancellation, is noticed.
const POLL: Duration = Duration::from_millis(10);

/// The `tesseract` program on the `PATH`, in version 4 or later. Each picture gets a process with one thread.
#[derive(Clone, Debug)]
pub struct Tesseract {
    languages: String,
}

impl Tesseract {
    /// `languages` are Tesseract's names, as in `eng` or `rus+eng`. If the program or a language is missing, the
    /// error says how to install it.
    pub fn new(languages: &str) -> Result<Self> {
        let listing = run(&["--list-langs"], Stdio::null(), &CancelToken::new())?;
        let installed: Vec<_> = listing.lines().skip(1).map(str::trim).filter(|name| *name != "osd").collect();
        let wanted: Vec<_> = languages.split(['+', ',', ' ']).filter(|name| !name.is_empty()).collect();
        if wanted.is_empty() {
            return Err(Error::invalid_input("no language is named, such as eng or rus+eng"));
        }
        match wanted.iter().find(|name| !installed.contains(name)) {
            Some(missing) => Err(missing_language(missing, &installed)),
            None => Ok(Self { languages: wanted.join("+") }),
        }
    }
}

impl Engine for Tesseract {
    fn read(&self, picture: &Image, dpi: u32, cancel: &CancelToken) -> Result<Reading> {
        let dpi = dpi.clamp(70, 2400).to_string();
        let arguments = ["stdin", "stdout", "-l", &self.languages, "--dpi", &dpi, "-c", "tessedit_create_tsv=1"];
        let table = run(&arguments, pgm_file(picture)?.into(), cancel)?;
        let pages = import::text(table.as_bytes()).map_err(|error| error.about("the output of tesseract"))?;
        Ok(Reading::new(pages[0].fit(picture.size(), Rotation::Upright)?, confidence(&table)))
    }
}

fn missing_language(name: &str, installed: &[&str]) -> Error {
    let installed = if installed.is_empty() { "none".into() } else { installed.join(", ") };
    let is_code = name.split('_').next().is_some_and(|code| code.len() == 3)
        && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    let advice = if is_code {
        format!(
            "install it with `apt install tesseract-ocr-{}`, `dnf install tesseract-langpack-{name}` or \
             `brew install tesseract-lang`, or put {name}.traineddata into its tessdata folder",
            name.replace('_', "-")
        )
    } else {
        "its names have three small letters, such as deu, which `apt install tesseract-ocr-deu` installs".into()
    };
    Error::invalid_input(format!("tesseract lacks the language {name:?} (it has {installed}): {advice}"))
}

fn pgm_file(picture: &Image) -> io::Result<File> {
    let (mut file, Size { width, height }) = (tempfile::tempfile()?, picture.size());
    write!(file, "P5\n{width} {height}\n255\n")?;
    match picture.format() {
        PixelFormat::Gray => file.write_all(picture.as_bytes())?,
        _ => file.write_all(picture.to_format(PixelFormat::Gray).as_bytes())?,
    }
    file.rewind().map(|()| file)
}

/// What the program prints. Its streams are files without names, which cannot fill up as pipes do, or be left behind.
fn run(arguments: &[&str], input: Stdio, cancel: &CancelToken) -> Result<String> {
    let (output, messages) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut command = Command::new(PROGRAM);
    // Pages run side by side already, and OpenMP's threads would spin against each other.
    command.args(arguments).env("OMP_THREAD_LIMIT", "1");
    let child = command.stdin(input).stdout(output.try_clone()?).stderr(messages.try_clone()?).spawn();
    let child = child.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => {
            io::Error::new(error.kind(), format!("OCR needs the program {PROGRAM}: {HOW_TO_INSTALL}"))
        }
        kind => io::Error::new(kind, format!("cannot run {PROGRAM}: {error}")),
    })?;
    let status = wait(child, cancel)?;
    if !status.success() {
        let messages = contents(messages)?;
        let said: Vec<_> = messages.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
        let last_words: String = said[said.len().saturating_sub(2)..].iter().flat_map(|line| [": ", line]).collect();
        return Err(io::Error::other(format!("{PROGRAM} failed ({status}){last_words}")).into());
    }
    Ok(contents(output)?)
}

fn wait(mut child: Child, cancel: &CancelToken) -> Result<ExitStatus> {
    while !cancel.is_cancelled() {
        match child.try_wait()? {
            Some(status) => return Ok(status),
            None => thread::sleep(POLL),
        }
    }
    child.kill().and_then(|()| child.wait())?;
    Err(Error::cancelled())
}

fn contents(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes))?;
    Ok(String::from_utf8_lossy(&bytes).into())
}

/// The mean over all letters. A row of the table ends in its word's confidence in percent, and the word.
fn confidence(table: &str) -> f32 {
    let weigh = |row: &str| {
        let mut cells = row.rsplit('\t');
        let letters = cells.next()?.trim().chars().count() as f32;
        Some((letters * cells.next()?.parse::<f32>().ok()?.max(0.0) / 100.0, letters))
    };
    let (good, all) = table.lines().filter_map(weigh).fold((0.0, 0.0), |sum, word| (sum.0 + word.0, sum.1 + word.1));
    good / all.max(1.0)
}
