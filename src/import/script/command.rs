//! The commands, and the arguments that each takes.

use std::ops::RangeInclusive;

use super::Data;
use crate::format::info::DPI_RANGE;
use crate::import::input::excerpt;

const THUMBNAIL_WIDTHS: RangeInclusive<u16> = 32..=512;
const USUAL_THUMBNAIL_WIDTH: u16 = 128;

/// What the commands `print-`, `set-` and `remove-` act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// `txt`.
    Text,
    /// `ant`.
    Annotations,
    /// `meta`.
    Metadata,
    /// `xmp`.
    Xmp,
    /// `outline`.
    Outline,
}

/// A command of djvused. Names of components and files are bytes, as they were typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    /// `n`.
    PageCount,
    /// `ls`.
    List,
    /// `showsel`.
    ListSelection,
    /// `dump`.
    Dump,
    /// `size`.
    Size,
    /// `help`.
    Help,
    /// `select`, with a page's number or a component's id, or with neither for the whole document.
    Select(Option<Vec<u8>>),
    /// `select-shared-ant`.
    SelectShared,
    /// `create-shared-ant`.
    CreateShared,
    /// `print-txt` and its like.
    Print(Subject),
    /// `print-pure-txt`.
    PrintPureText,
    /// `print-merged-ant`.
    PrintMergedAnnotations,
    /// `output-txt`, `output-ant` or `output-all`.
    Output(&'static [Subject]),
    /// `set-txt` and its like.
    Set(Subject, Data),
    /// `remove-txt` and its like.
    Remove(Subject),
    /// `set-thumbnails`, with their width.
    SetThumbnails(u16),
    /// `remove-thumbnails`.
    RemoveThumbnails,
    /// `set-rotation` without a sign, in quarter turns anticlockwise.
    SetRotation(u8),
    /// `set-rotation` with a sign, as 0 to 3 further quarter turns anticlockwise.
    Rotate(u8),
    /// `set-dpi`.
    SetDpi(u16),
    /// `set-page-title`.
    SetPageTitle(Vec<u8>),
    /// `save`.
    Save,
    /// `save-bundled`.
    SaveBundled(Vec<u8>),
    /// `save-indirect`.
    SaveIndirect(Vec<u8>),
    /// `save-page`.
    SavePage(Vec<u8>),
    /// `save-page-with`.
    SavePageWithIncludes(Vec<u8>),
}

impl Command {
    /// The data of a `set-` command that names no file is left empty.
    pub(super) fn parse(name: &[u8], arguments: &[Vec<u8>]) -> Result<Self, String> {
        let name = &*String::from_utf8_lossy(name);
        let mut arguments = Arguments { command: name, left: arguments.iter() };
        let subject = |verb| name.strip_prefix(verb).and_then(Subject::named);
        let command = match name {
            "n" => Self::PageCount,
            "ls" => Self::List,
            "showsel" => Self::ListSelection,
            "dump" => Self::Dump,
            "size" => Self::Size,
            "help" => Self::Help,
            "select" => Self::Select(arguments.optional()),
            "select-shared-ant" => Self::SelectShared,
            "create-shared-ant" => Self::CreateShared,
            "print-pure-txt" => Self::PrintPureText,
            "print-merged-ant" => Self::PrintMergedAnnotations,
            "output-txt" => Self::Output(&[Subject::Text]),
            "output-ant" => Self::Output(&[Subject::Annotations]),
            "output-all" => Self::Output(&[Subject::Annotations, Subject::Text]),
            "set-thumbnails" if arguments.left.len() == 0 => Self::SetThumbnails(USUAL_THUMBNAIL_WIDTH),
            "set-thumbnails" => Self::SetThumbnails(arguments.number(THUMBNAIL_WIDTHS)?),
            "remove-thumbnails" => Self::RemoveThumbnails,
            "set-rotation" => arguments.rotation()?,
            "set-dpi" => Self::SetDpi(arguments.number(DPI_RANGE)?),
            "set-page-title" => Self::SetPageTitle(arguments.required("a title")?),
            "save" => Self::Save,
            "save-bundled" => Self::SaveBundled(arguments.required("a file name")?),
            "save-indirect" => Self::SaveIndirect(arguments.required("a file name")?),
            "save-page" => Self::SavePage(arguments.required("a file name")?),
            "save-page-with" => Self::SavePageWithIncludes(arguments.required("a file name")?),
            _ if let Some(subject) = subject("print-") => Self::Print(subject),
            _ if let Some(subject) = subject("remove-") => Self::Remove(subject),
            _ if let Some(subject) = subject("set-") => Self::Set(subject, Data::named(arguments.optional())),
            _ => return Err(format!("{} is not a command of djvused", excerpt(name))),
        };
        match arguments.left.next() {
            Some(extra) => {
                Err(format!("{name} has an argument too many: {}", excerpt(&String::from_utf8_lossy(extra))))
            }
            None => Ok(command),
        }
    }
}

impl Subject {
    /// As in the names of commands.
    pub fn name(self) -> &'static str {
        ["txt", "ant", "meta", "xmp", "outline"][self as usize]
    }

    fn named(name: &str) -> Option<Self> {
        [Self::Text, Self::Annotations, Self::Metadata, Self::Xmp, Self::Outline]
            .into_iter()
            .find(|it| it.name() == name)
    }
}

struct Arguments<'a> {
    command: &'a str,
    left: std::slice::Iter<'a, Vec<u8>>,
}

impl Arguments<'_> {
    fn optional(&mut self) -> Option<Vec<u8>> {
        self.left.next().filter(|word| !word.is_empty()).cloned()
    }

    fn required(&mut self, what: &str) -> Result<Vec<u8>, String> {
        self.optional().ok_or_else(|| format!("{} needs {what}", self.command))
    }

    fn number(&mut self, range: RangeInclusive<u16>) -> Result<u16, String> {
        let number = self.left.next().and_then(|word| str::from_utf8(word).ok()?.parse().ok());
        let number = number.filter(|number| range.contains(number));
        number.ok_or_else(|| format!("{} needs a number from {} to {}", self.command, range.start(), range.end()))
    }

    fn rotation(&mut self) -> Result<Command, String> {
        let word = self.left.next().and_then(|word| str::from_utf8(word).ok()).unwrap_or_default();
        match word.parse::<i32>() {
            Ok(turns) if word.starts_with(['+', '-']) => Ok(Command::Rotate(turns.rem_euclid(4) as u8)),
            Ok(turns @ 0..=3) => Ok(Command::SetRotation(turns as u8)),
            _ => Err("set-rotation needs a number from 0 to 3, or one with a sign".into()),
        }
    }
}
