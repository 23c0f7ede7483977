//! The `djvukit` command, for programs that ship it.

// Arguments in, results out. Each subcommand has a file of its own.

mod annotations;
mod check;
mod completions;
mod compress;
mod decompress;
mod diff;
mod dump;
mod edit;
mod encode;
mod frame;
mod grep;
mod info;
mod man;
mod merge;
mod ocr;
mod optimize;
mod outline;
mod pdf;
mod render;
mod search;
mod snapshot;
mod text;

use std::ffi::OsString;

use clap::{Parser, Subcommand};

use frame::{Context, GlobalArgs, Result};

/// Read, render, convert, create and edit DjVu documents.
#[derive(Parser)]
#[command(name = "djvukit", version, after_help = HABITS)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    global: GlobalArgs,
}

const HABITS: &str = "\
Pages count from 1. A file name of - is standard input or output.
Exit status: 0 done, 1 failed or partly failed, 2 wrong usage.";

// Each command's help is the doc comment of its `Args`.
#[derive(Subcommand)]
enum Command {
    Info(info::Args),
    Dump(dump::Args),
    Render(render::Args),
    Text(text::Args),
    Search(search::Args),
    Grep(grep::Args),
    Outline(outline::Args),
    Annotations(annotations::Args),
    Check(check::Args),
    Snapshot(snapshot::Args),
    Diff(diff::Args),
    Encode(Box<encode::Args>),
    Ocr(ocr::Args),
    Optimize(optimize::Args),
    Edit(Box<edit::Args>),
    Merge(merge::Args),
    Pdf(pdf::Args),
    Compress(compress::Args),
    Decompress(decompress::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    /// The exit status if nothing goes wrong.
    fn run(self, context: &Context) -> Result<u8> {
        match self {
            Self::Info(args) => info::run(args, context),
            Self::Dump(args) => dump::run(args, context),
            Self::Render(args) => render::run(args, context),
            Self::Text(args) => text::run(args, context),
            Self::Search(args) => search::run(args, context),
            Self::Grep(args) => return grep::run(args, context).map(|has_hit| u8::from(!has_hit)),
            Self::Outline(args) => outline::run(args, context),
            Self::Annotations(args) => annotations::run(args, context),
            Self::Check(args) => check::run(args, context),
            Self::Snapshot(args) => snapshot::run(args, context),
            Self::Diff(args) => return diff::run(args, context).map(|same| u8::from(!same)),
            Self::Encode(args) => encode::run(*args, context),
            Self::Ocr(args) => ocr::run(args, context),
            Self::Optimize(args) => optimize::run(args, context),
            Self::Edit(args) => edit::run(*args, context),
            Self::Merge(args) => merge::run(args, context),
            Self::Pdf(args) => pdf::run(args, context),
            Self::Compress(args) => compress::run(args, context),
            Self::Decompress(args) => decompress::run(args, context),
            Self::Completions(args) => completions::run(args),
            Self::Man(args) => man::run(args, context),
        }
        .map(|()| 0)
    }

    /// As in diff(1) and grep(1), where 1 is an answer.
    fn status_of_trouble(&self) -> u8 {
        if matches!(self, Self::Diff(_) | Self::Grep(_)) { 2 } else { 1 }
    }
}

/// Runs the command with these arguments, of which the first is the program's name, and gives its exit status. It uses
/// the standard streams of the process, and a thread pool of its own. Once it has written a file, Ctrl-C and
/// SIGTERM end the process, even after it has returned.
///
/// ```
/// assert_eq!(djvukit::cli::run(["djvukit", "check", "testdata/sample.djvu"]), 0);
/// assert_eq!(djvukit::cli::run(["djvukit", "check", "--no-such-flag"]), 2);
/// ```
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    run_with(arguments.into_iter().map(Into::into).collect())
}

fn run_with(arguments: Vec<OsString>) -> u8 {
    let Cli { command, global } = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(help_or_misuse) => {
            // If the stream is closed, there is nobody left to tell.
            let _ = help_or_misuse.print();
            return if help_or_misuse.use_stderr() { 2 } else { 0 };
        }
    };
    let context = Context::new(&global);
    let trouble = command.status_of_trouble();
    let outcome = global.start_threads().and_then(|pool| pool.install(|| command.run(&context)));
    context.finish(outcome, trouble)
}
