//! The `djvukit` command.

fn main() -> std::process::ExitCode {
    djvukit::cli::run(std::env::args_os()).into()
}
