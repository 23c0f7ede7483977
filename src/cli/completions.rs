//! `djvukit completions`.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::cli::Cli;
use crate::cli::frame::{Output, Result};

/// Print a script that completes commands and flags in a shell.
#[derive(clap::Args)]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: Args) -> Result {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "djvukit", &mut script);
    let mut out = Output::stdout()?;
    out.write_all(&script)?;
    out.finish()
}
