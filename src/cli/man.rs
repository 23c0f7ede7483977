//! `djvukit man`.

use std::fs;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use clap_mangen::Man;

use crate::cli::Cli;
use crate::cli::frame::{About, Context, Output, Result};

/// Print the manual page, or write one for each command.
#[derive(clap::Args)]
pub struct Args {
    /// Write djvukit.1, djvukit-render.1 and so on into this folder
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

pub fn run(args: Args, context: &Context) -> Result {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let Some(folder) = args.output else {
        return write(&Man::new(root), Output::stdout()?);
    };
    fs::create_dir_all(&folder).about(&folder)?;
    root.get_subcommands().chain([&root]).try_for_each(|command| write_into(&folder, command, context))
}

fn write_into(folder: &Path, command: &clap::Command, context: &Context) -> Result {
    let page = Man::new(command.clone());
    write(&page, context.create_text(&folder.join(page.get_filename()))?)
}

fn write(page: &Man, mut out: Output) -> Result {
    page.render(&mut out)?;
    out.finish()
}
