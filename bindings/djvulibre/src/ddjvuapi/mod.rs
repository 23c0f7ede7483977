//! `ddjvuapi.h`: contexts, documents, pages and the messages between them.
//!
//! A handle is the address of a value in an `Arc`. The header has the program keep it valid during a call, so most
//! functions take it as `Option<&T>` and need no `unsafe`. No lock is held while a message is posted, since that runs
//! the program's callback.

mod annotations;
mod content;
mod context;
mod directory;
mod dither;
mod document;
mod format;
mod job;
mod mapper;
mod message;
mod output;
mod page;
mod render;
mod streams;
mod thumbnail;
mod workers;
