//! One command on many books: the files and folders, where results go, one progress bar and a summary.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::failure::WriteError;
use super::{Context, Failure, Output, Result, counted, is_dash, lock};
use crate::Job;
use crate::atomic::names_a_folder;
use crate::export::FactsJson;
use crate::shelf::{Book, Shelf, has_djvu_name};

/// What to do about results that are there already.
#[derive(clap::Args)]
#[command(next_help_heading = "For many documents")]
pub struct ExistingArgs {
    /// Pass over the documents whose results exist
    #[arg(long, conflicts_with = "overwrite")]
    skip_existing: bool,

    /// Replace the results that exist
    #[arg(long)]
    overwrite: bool,
}

impl ExistingArgs {
    /// Whether the one output of a single document is to be left as it is.
    pub fn skips(&self, output: &Path, context: &Context) -> bool {
        let skips = self.skip_existing && !is_dash(output) && output.is_file();
        if skips {
            context.note(format_args!("skipped, since {} exists", output.display()));
        }
        skips
    }

    pub fn overwrites(&self) -> bool {
        self.overwrite
    }
}

/// The document, unless the arguments ask for a [`ShelfRun`].
pub fn single<'a>(files: &'a [PathBuf], output: Option<&Path>) -> Option<&'a Path> {
    let [file] = files else { return None };
    let is_stream = is_dash(file) || file.exists() && !file.is_file() && !file.is_dir();
    (is_stream || !file.is_dir() && !output.is_some_and(names_a_folder)).then_some(file)
}

pub struct ShelfRun<'a> {
    context: &'a Context,
    shelf: Shelf,
    skipped: usize,
}

impl Context {
    /// The books among files and folders. A folder that cannot be listed is reported.
    pub fn shelf(&self, paths: &[PathBuf]) -> Result<Shelf> {
        let mut shelf = Shelf::new(&self.open_options().keep_open(true));
        for path in paths {
            if !is_dash(path) {
                shelf.add(path, &Job::new())?;
            } else if let Some(document) = self.carry_on(path, self.open_silently(path))? {
                shelf.add_document(path, &document);
            }
        }
        for problem in shelf.problems() {
            self.carry_on::<()>(problem.path().unwrap_or("".as_ref()), Err(problem.clone()))?;
        }
        Ok(shelf)
    }

    pub fn batch(&self, paths: &[PathBuf]) -> Result<ShelfRun<'_>> {
        if paths.iter().any(|path| is_dash(path)) {
            return Err(Failure::usage("standard input cannot be one of several documents"));
        }
        let shelf = self.shelf(paths)?;
        if shelf.books().is_empty() {
            return Err(Failure::new("there is no .djvu or .djv file in there").about(&paths[0]));
        }
        Ok(ShelfRun { context: self, shelf, skipped: 0 })
    }
}

impl ShelfRun<'_> {
    /// Names each book's output, in `folder` or else beside it, and refuses what could go wrong with those names.
    pub fn with_outputs(mut self, folder: Option<&Path>, extension: &str, existing: &ExistingArgs) -> Result<Self> {
        let is_pdf = |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("pdf"));
        let is_file = |path: &&Path| is_dash(path) || path.exists() || is_pdf(path) || has_djvu_name(path);
        if let Some(file) = folder.filter(|folder| !names_a_folder(folder)).filter(is_file) {
            return Err(Failure::usage(format!(
                "many documents need a folder after -o, and {} is none",
                file.display()
            )));
        }
        self.shelf.name_outputs(folder, extension)?;
        let books = self.shelf.books();
        books.iter().for_each(|book| self.context.protect(book.path()));
        let is_done = |book: &Book| book.output().is_some_and(|output| output.symlink_metadata().is_ok());
        let done: Vec<_> = books.iter().filter(|book| is_done(book)).filter_map(Book::output).collect();
        if existing.skip_existing {
            self.skipped = done.len();
            self.shelf.retain(|book| !is_done(book));
        } else if let ([first, others @ ..], false) = (&done[..], existing.overwrite) {
            let others = if others.is_empty() { String::new() } else { format!(", as do {} more", others.len()) };
            return Err(Failure::new(format!(
                "{} exists{others}: add --skip-existing or --overwrite",
                first.display()
            )));
        }
        folder.map_or(Ok(()), make_folder)?;
        Ok(self)
    }

    /// `work` gives what to print of a book: with `is_json`, an object. A book that fails does not stop the others.
    /// `verb` says in the summary what was done.
    pub fn run(self, verb: &str, is_json: bool, work: impl Fn(&Book, &Job) -> Result<Vec<u8>> + Sync) -> Result {
        let Self { context, shelf, skipped } = self;
        let (mut out, mut is_begun) = (Output::stdout()?, false);
        let (mut done, mut flawed, mut failed) = (0, 0, 0);
        let work = |book: &Book, job: &Job| {
            book.output().and_then(Path::parent).map_or(Ok(()), make_folder)?;
            work(book, job)
        };
        let bar = context.only_progress(shelf.page_count(), "pages");
        shelf.run(&bar, work, |book, outcome| -> Result {
            let printed = match outcome.map_err(|failure| failure.about(book.path())) {
                Ok(printed) => {
                    *if lock(&context.failed_files).contains(book.path()) { &mut flawed } else { &mut done } += 1;
                    printed
                }
                Err(Failure::Work(message) | Failure::Usage(message) | Failure::Fatal(message)) => {
                    failed += 1;
                    context.carry_on::<()>(book.path(), Err(Failure::new(&message)))?;
                    if is_json { json_of_book(FactsJson::failed(&message), book.path())? } else { Vec::new() }
                }
                Err(closed) => return Err(closed),
            };
            let before = if !is_json {
                ""
            } else if is_begun {
                ",\n"
            } else {
                "[\n"
            };
            is_begun = true;
            Ok(context
                .beside_bars(|| out.write_all(&[before.as_bytes(), &printed].concat()).and_then(|()| out.flush()))?)
        })?;
        drop(bar);
        if is_json {
            writeln!(out, "{}]", if is_begun { "\n" } else { "[" })?;
        }
        out.finish()?;
        let parts = [(done, verb), (flawed, "with problems"), (failed, "failed"), (skipped, "skipped")];
        let parts = parts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}"));
        let all = counted(done + flawed + failed + skipped, "document");
        context.note(format_args!("{all}: {}", Vec::from_iter(parts).join(", ")));
        Ok(())
    }
}

/// A book's entry in the list that `--json` prints.
pub fn json_of_book<'a>(facts: FactsJson<'a>, file: &'a Path) -> Result<Vec<u8>> {
    let mut object = Vec::new();
    facts.about(file).write(&mut object)?;
    Ok(object)
}

fn make_folder(folder: &Path) -> Result {
    Ok(fs::create_dir_all(folder).map_err(|error| WriteError::wrap(&folder.display().to_string(), error))?)
}
