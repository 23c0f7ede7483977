//! The options that each make a change. They are kept in the order in which they were given.

use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser, ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};

use crate::PageList;
use crate::Rotation;
use crate::cli::frame::choice;
use crate::edit::{Labels, Removable};

#[derive(Clone)]
pub enum Change {
    Keep(PageList),
    Delete(PageList),
    /// The number that the first new page gets, or none for the end.
    Insert(Option<usize>, PathBuf),
    Rotate(Rotation, Option<PageList>),
    Dpi(u32, Option<PageList>),
    Labels(Labels),
    Label(usize, String),
    Text(Vec<PathBuf>),
    Annotations(PathBuf),
    Outline(PathBuf),
    PruneOutline,
    Metadata(PathBuf),
    Meta(String, String),
    Info(PathBuf),
    Thumbnails(u32),
    Remove(Removable),
}

impl Change {
    /// Whether `--pages` has a say in it.
    pub fn uses_selection(&self) -> bool {
        match self {
            Self::Rotate(_, pages) | Self::Dpi(_, pages) => pages.is_none(),
            Self::Remove(what) => what.is_per_page(),
            _ => matches!(self, Self::Text(_) | Self::Annotations(_)),
        }
    }
}

pub struct Changes(pub Vec<Change>);

fn options() -> [Arg; 17] {
    fn option(name: &'static str, value: &'static str, help: &'static str, parser: impl Into<ValueParser>) -> Arg {
        let arg = Arg::new(name).long(name).value_name(value).help(help).help_heading("Changes");
        arg.action(ArgAction::Append).value_parser(parser.into())
    }
    let path = |change: fn(PathBuf) -> Change| PathBufValueParser::new().map(change);
    let list = |change: fn(PageList) -> Change| move |text: &str| text.parse().map(change);
    let prune = |_: &str| Ok::<_, String>(Change::PruneOutline);
    let labels = |text: &str| text.parse().map(Change::Labels);
    let thumbnails = |text: &str| text.parse().map(Change::Thumbnails);
    let removable = choice::<Removable>().map(Change::Remove);
    [
        option("keep", "LIST", "Keep these pages, in this order, as in 3,1-2", list(Change::Keep))
            .allow_hyphen_values(true),
        option("delete", "LIST", "Delete these pages", list(Change::Delete)).allow_hyphen_values(true),
        option("insert", "PAGE:FILE", "Insert a document so that it starts at this page", parse_insert),
        option("append", "FILE", "Add a document at the end", path(|file| Change::Insert(None, file))),
        option("rotate", "DEGREES[:LIST]", "Turn pages clockwise by 90, 180 or 270", parse_rotate)
            .allow_hyphen_values(true),
        option("dpi", "N[:LIST]", "Set the resolution of pages", parse_dpi),
        option("labels", "RANGES", "Label the pages, as in Cover,i-xii,1- or 13=1-", labels),
        option("label", "PAGE=TEXT", "Label one page with any text", parse_label),
        option(
            "text",
            "FILE",
            "Set the text from hOCR, ALTO, PAGE XML, DjVuXML, TSV, JSON or s-expressions",
            path(one_text),
        )
        .num_args(1..),
        option(
            "annotations",
            "FILE",
            "Set the annotations from JSON, DjVuXML or s-expressions",
            path(Change::Annotations),
        ),
        option("outline", "FILE", "Set the outline from JSON, s-expressions or indented text", path(Change::Outline)),
        option("prune-outline", "", "Remove the bookmarks of the pages deleted so far", prune)
            .num_args(0)
            .default_missing_value(""),
        option("metadata", "FILE", "Replace the metadata from JSON or lines of KEY=VALUE", path(Change::Metadata)),
        option("meta", "KEY=VALUE", "Set one entry of the metadata; no value removes it", parse_meta),
        option("info", "FILE", "Set labels, dpi, rotations and metadata from `info --json`", path(Change::Info)),
        option("thumbnails", "SIZE", "Store new thumbnails, of 128 pixels unless a size is given", thumbnails)
            .num_args(0..=1)
            .default_missing_value("128"),
        option("remove", "WHAT", "Remove these, separated by commas", removable).value_delimiter(','),
    ]
}

fn one_text(file: PathBuf) -> Change {
    Change::Text(vec![file])
}

fn parse_insert(text: &str) -> Result<Change, String> {
    let (page, file) = text.split_once(':').ok_or("expected a page and a file, as in 3:plate.djvu")?;
    Ok(Change::Insert(Some(parse_page(page)?), file.into()))
}

fn parse_rotate(text: &str) -> Result<Change, String> {
    let (degrees, pages) = with_pages(text)?;
    let turn = degrees.parse().ok().and_then(Rotation::from_degrees);
    Ok(Change::Rotate(turn.ok_or("expected a multiple of 90 and perhaps pages, as in 90 or 270:3,5-7")?, pages))
}

fn parse_dpi(text: &str) -> Result<Change, String> {
    let (dpi, pages) = with_pages(text)?;
    let dpi = dpi.parse().ok().filter(|dpi| (25..=6000).contains(dpi));
    Ok(Change::Dpi(dpi.ok_or("expected a whole number from 25 to 6000 and perhaps pages, as in 600:3-5")?, pages))
}

fn parse_label(text: &str) -> Result<Change, String> {
    let (page, label) = text.split_once('=').ok_or("expected a page and a label, as in 1=Cover")?;
    Ok(Change::Label(parse_page(page)?, label.into()))
}

fn parse_meta(text: &str) -> Result<Change, String> {
    crate::cli::frame::parse_entry(text).map(|(key, value)| Change::Meta(key, value))
}

fn with_pages(text: &str) -> Result<(&str, Option<PageList>), String> {
    let Some((value, pages)) = text.split_once(':') else { return Ok((text.trim(), None)) };
    Ok((value.trim(), Some(pages.parse().map_err(|error: crate::Error| error.to_string())?)))
}

/// The index of a page.
fn parse_page(text: &str) -> Result<usize, String> {
    let number: usize = text.trim().parse().map_err(|_| format!("\"{text}\" is not a page number"))?;
    number.checked_sub(1).ok_or_else(|| "pages count from 1".into())
}

impl clap::Args for Changes {
    fn augment_args(command: Command) -> Command {
        command.args(options())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Changes {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut placed: Vec<(usize, Change)> = Vec::new();
        for option in options() {
            let id = option.get_id().as_str();
            let places = matches.indices_of(id).into_iter().flatten();
            placed.extend(places.zip(matches.get_many::<Change>(id).into_iter().flatten().cloned()));
        }
        placed.sort_by_key(|&(place, _)| place);

        let mut changes = Vec::new();
        for (_, change) in placed {
            match (changes.last_mut(), change) {
                (Some(Change::Text(files)), Change::Text(more)) => files.extend(more),
                (_, change) => changes.push(change),
            }
        }
        Ok(Self(changes))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
