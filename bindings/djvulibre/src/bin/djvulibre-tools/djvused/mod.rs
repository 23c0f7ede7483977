//! `djvused`.
//!
//! A script saves nothing until it has run to its end. Only commands that are typed at a terminal save at once.

mod change;
mod metadata;
mod print;
mod session;

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use djvukit::drop_in::Escapes;
use djvukit::drop_in::script::{Command, Script, Statement};
use session::{Session, Settings};

use crate::arguments::Arguments;
use crate::failure::{About, Failure, Result, fail};
use crate::files;

pub const USAGE: &str = "\
Runs a script that reads or changes a document. `djvused DOCUMENT -e help` lists the commands.

Usage: djvused [OPTION]... DOCUMENT
  -e SCRIPT   run this, and not the standard input
  -f FILE     run this file
  -s          save the document at the end
  -n          save nothing
  -u          print UTF-8, and not octal escapes
  -v          tell what each command does, and go on after an error";

pub fn run(mut arguments: Arguments) -> Result {
    let mut settings = Settings { escapes: Escapes::NonAscii, is_verbose: false, is_dry: false };
    let (mut scripts, mut saves) = (Vec::new(), false);
    while let Some(flag) = arguments.next_flag() {
        match flag.parts() {
            ("e", None) => scripts.push(arguments.value(&flag)?.into_encoded_bytes()),
            ("f", None) => scripts.push(files::read(arguments.value(&flag)?.as_ref())?),
            ("s", None) => saves = true,
            ("n", None) => settings.is_dry = true,
            ("u", None) => settings.escapes = Escapes::Controls,
            ("v", None) => settings.is_verbose = true,
            _ => return flag.unknown(),
        }
    }
    let [path] = arguments.files_or_dashes(1)?;
    if scripts.is_empty() {
        return run_standard_input(&path, settings, saves);
    }
    let statements = Vec::from_iter(scripts.iter().flat_map(|script| Script::new(&script[..])));
    let may_save = saves || statements.iter().flatten().any(|it| it.command == Command::Save);
    execute(Session::open(&path, settings, may_save)?, statements, saves, false)
}

/// Each answer goes out before the next command is read, as a program at the other end may be waiting for it.
fn run_standard_input(path: &Path, settings: Settings, saves: bool) -> Result {
    let mut session = Session::open(path, settings, saves)?;
    session.flushes = true;
    execute(session, Script::new(io::stdin().lock()), saves, io::stdin().is_terminal())
}

fn execute(
    mut session: Session,
    statements: impl IntoIterator<Item = djvukit::Result<Statement>>,
    saves: bool,
    is_typed: bool,
) -> Result {
    let mut has_failed = false;
    session.tell("type \"help\" to see available commands.");
    session.tell("ok.");
    for statement in statements {
        let outcome = statement.map_err(Failure::from).and_then(|Statement { line, command, .. }| {
            session.execute(command).about(format_args!("the command on line {line}"))?;
            if is_typed { session.carry_out_saves() } else { Ok(()) }
        });
        match outcome {
            Err(Failure::Message(cause)) if session.settings.is_verbose => {
                session.tell(format_args!("Error: {cause}"));
                has_failed = !is_typed;
            }
            outcome => outcome?,
        }
        session.tell("ok.");
    }
    session.out.flush()?;
    if saves {
        session.execute(Command::Save)?;
    }
    if has_failed && session.has_saves_due() {
        return fail("nothing was saved, as a command failed");
    }
    if session.has_unsaved_changes() && !session.settings.is_dry {
        eprintln!("djvused: the document was changed, but not saved");
    }
    session.carry_out_saves()
}
