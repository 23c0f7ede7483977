//! The `djvukit` command.

fn main() {}
