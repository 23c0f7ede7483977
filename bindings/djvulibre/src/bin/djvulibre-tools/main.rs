//! DjVuLibre's commands as one program, which acts as the name that it is called by.

#![forbid(unsafe_code)]

mod arguments;
mod book;
mod failure;
mod files;
mod pictures;
mod threads;

mod bzz;
mod c44;
mod cjb2;
mod cpaldjvu;
mod csepdjvu;
mod ddjvu;
mod djvm;
mod djvmcvt;
mod djvudump;
mod djvuextract;
mod djvumake;
mod djvups;
mod djvused;
mod djvutoxml;
mod djvutxt;
mod djvuxmlparser;

use std::path::Path;
use std::process::ExitCode;

use arguments::Arguments;
use failure::{Failure, Result};

/// The release whose behaviour these commands have. Some callers look for it in the usage text.
const IMITATED: &str = "DjVuLibre-3.5.28";
/// What a shell reports for a program that SIGPIPE ended.
const CLOSED_PIPE: u8 = 141;

/// One command.
struct Tool {
    name: &'static str,
    usage: &'static str,
    run: fn(Arguments) -> Result,
    /// The exit status for wrong arguments, and for any other failure.
    statuses: (u8, u8),
}

macro_rules! tools {
    ($($name:ident: $statuses:expr),* $(,)?) => {
        [$(Tool { name: stringify!($name), usage: $name::USAGE, run: $name::run, statuses: $statuses }),*]
    };
}

const TOOLS: [Tool; 16] = tools! {
    bzz: (1, 1), c44: (1, 1), cjb2: (10, 1), cpaldjvu: (10, 1), csepdjvu: (10, 1), ddjvu: (10, 10),
    djvm: (1, 1), djvmcvt: (1, 1), djvudump: (1, 1), djvuextract: (1, 1), djvumake: (1, 1), djvups: (1, 10),
    djvused: (10, 10), djvutoxml: (1, 1), djvutxt: (10, 10), djvuxmlparser: (1, 1),
};

fn main() -> ExitCode {
    let mut words = std::env::args_os();
    // Under its own name, the first argument says which command is meant.
    let named =
        |word: std::ffi::OsString| TOOLS.iter().find(|it| Path::new(&word).file_stem() == Some(it.name.as_ref()));
    let Some(tool) = words.by_ref().take(2).find_map(named) else {
        let names = TOOLS.map(|tool| tool.name).join(" ");
        eprintln!("Usage: djvulibre-tools COMMAND [ARGUMENT]...\nOr link the command's name to it. Commands: {names}");
        return ExitCode::FAILURE;
    };
    threads::fit_address_space();
    (tool.run)(Arguments::new(words)).map_or_else(|failure| tool.report(failure).into(), |()| ExitCode::SUCCESS)
}

impl Tool {
    fn report(&self, failure: Failure) -> u8 {
        let Self { name, usage, statuses: (misuse, other), .. } = *self;
        let show_usage = || {
            let version = env!("CARGO_PKG_VERSION");
            eprintln!("{} --- {IMITATED} compatible, from djvukit {version}\n{usage}", name.to_uppercase());
        };
        match failure {
            Failure::Help(status) => {
                show_usage();
                status
            }
            Failure::Usage(cause) => {
                show_usage();
                eprintln!("\n{name}: {cause}");
                misuse
            }
            Failure::Message(cause) => {
                eprintln!("{name}: {cause}");
                other
            }
            Failure::Status(status) => status,
            Failure::ClosedPipe => CLOSED_PIPE,
        }
    }
}
