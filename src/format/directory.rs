//! The DIRM chunk, which lists the components of a document, and its forerunners DIR0 and NDIR.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::codec::bzz;
use crate::cursor::Cursor;
use crate::error::{Error, Result};
use crate::limits::Budget;
use crate::source::name_text;

const BUNDLED: u8 = 0x80;
const HAS_NAME: u8 = 0x80;
const HAS_TITLE: u8 = 0x40;
const MOST_ENTRIES: usize = u16::MAX as usize;

/// What a component is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ComponentKind {
    /// Something that pages share, such as a dictionary of shapes.
    Include,
    /// A page.
    Page,
    /// Thumbnails of the pages that follow it.
    Thumbnails,
    /// The annotations of the whole document, with its metadata.
    SharedAnnotations,
    /// A code that has no meaning yet.
    Unknown(u8),
}

impl ComponentKind {
    fn from_code(code: u8) -> Self {
        match code {
            0 => Self::Include,
            1 => Self::Page,
            2 => Self::Thumbnails,
            3 => Self::SharedAnnotations,
            _ => Self::Unknown(code),
        }
    }

    #[cfg(feature = "edit")]
    fn code(self) -> u8 {
        match self {
            Self::Include => 0,
            Self::Page => 1,
            Self::Thumbnails => 2,
            Self::SharedAnnotations => 3,
            Self::Unknown(code) => code,
        }
    }
}

/// What the directory says of one component. The strings are kept as stored: real ones are not always UTF-8.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// What it is for.
    pub kind: ComponentKind,
    /// What links and includes call it. In an indirect document, it is the name of its file.
    pub id: Vec<u8>,
    /// A file name, where one is given beside the id.
    pub name: Option<Vec<u8>>,
    /// The label of a page, where one is given.
    pub title: Option<Vec<u8>>,
    /// Of the component's `FORM`, from the first byte of a bundle.
    pub offset: u64,
    /// The form's length with its header; 0 if it is not known.
    pub size: u64,
}

impl Entry {
    /// An entry with no name and no title.
    pub fn new(kind: ComponentKind, id: impl Into<Vec<u8>>) -> Self {
        Self { kind, id: id.into(), name: None, title: None, offset: 0, size: 0 }
    }

    pub(crate) fn id_text(&self) -> Cow<'_, str> {
        name_text(&self.id)
    }

    /// The title, unless it only repeats the id.
    pub(crate) fn label(&self) -> Option<Cow<'_, str>> {
        self.title.as_deref().filter(|&title| !title.is_empty() && title != self.id).map(String::from_utf8_lossy)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Directory {
    pub(crate) is_bundled: bool,
    pub(crate) entries: Vec<Entry>,
}

impl Directory {
    pub(crate) fn parse(data: &[u8], budget: &mut Budget) -> Result<Self> {
        let mut cursor = Cursor::new(data);
        let (mut directory, version) = Self::read_plain_part(&mut cursor)?;
        let expanded = bzz::decode(cursor.rest(), budget)?;
        let mut cursor = Cursor::new(&expanded);
        if version > 0 {
            for entry in &mut directory.entries {
                entry.size = cursor.u24()?.into();
            }
        }
        let all_flags = cursor.bytes(directory.entries.len())?;
        for (entry, &flags) in directory.entries.iter_mut().zip(all_flags) {
            let flags = if version > 0 { flags } else { flags & 1 | (flags & 2) << 6 | (flags & 4) << 4 };
            entry.kind = ComponentKind::from_code(flags & !(HAS_NAME | HAS_TITLE));
            entry.id = cursor.until_nul()?.into();
            let mut string_if = |flag: u8| (flags & flag != 0).then(|| cursor.until_nul().map(Vec::from)).transpose();
            (entry.name, entry.title) = (string_if(HAS_NAME)?, string_if(HAS_TITLE)?);
        }
        Ok(directory)
    }

    /// Only the offsets, which are not compressed and so outlive most damage.
    pub(crate) fn parse_offsets(data: &[u8]) -> Result<Self> {
        Ok(Self::read_plain_part(&mut Cursor::new(data))?.0)
    }

    fn read_plain_part(cursor: &mut Cursor<'_>) -> Result<(Self, u8)> {
        let flags = cursor.u8()?;
        let (is_bundled, version) = (flags & BUNDLED != 0, flags & !BUNDLED);
        if version > 1 {
            return Err(Error::unsupported(format!("version {version} of the directory is unknown")));
        }
        let mut entries = vec![Entry::new(ComponentKind::Page, []); cursor.u16()?.into()];
        for entry in entries.iter_mut().filter(|_| is_bundled) {
            entry.offset = cursor.u32()?.into();
            if version == 0 {
                entry.size = cursor.u24()?.into();
            }
        }
        Ok((Self { is_bundled, entries }, version))
    }

    /// Reads a DIR0 chunk. It does not say which components are pages.
    pub(crate) fn parse_obsolete(data: &[u8]) -> Result<Self> {
        let mut cursor = Cursor::new(data);
        let mut entries = Vec::new();
        for _ in 0..cursor.u16()? {
            let entry = Entry::new(ComponentKind::Include, cursor.until_nul()?);
            let (is_iff, offset, size) = (cursor.u8()? != 0, cursor.u32()?.into(), cursor.u32()?.into());
            if is_iff {
                entries.push(Entry { offset, size, ..entry });
            }
        }
        Ok(Self { is_bundled: true, entries })
    }

    /// The payload of a DIRM chunk. Its length does not depend on the offsets.
    #[cfg(feature = "edit")]
    pub(crate) fn to_bytes(&self) -> Result<Vec<u8>> {
        let count = u16::try_from(self.entries.len())
            .map_err(|_| Error::invalid_input("a document can have at most 65535 components"))?;
        let mut bytes = vec![if self.is_bundled { BUNDLED | 1 } else { 1 }];
        bytes.extend(count.to_be_bytes());
        let (mut sizes, mut flags, mut strings) = (Vec::new(), Vec::new(), Vec::new());
        for entry in &self.entries {
            if self.is_bundled {
                let too_far = |_| Error::invalid_input("a bundled document must be smaller than 4 GiB");
                bytes.extend(u32::try_from(entry.offset).map_err(too_far)?.to_be_bytes());
            }
            // A size that wrapped would be too small; 0 means that there is no limit.
            sizes.extend(&(if entry.size < 1 << 24 { entry.size } else { 0 }).to_be_bytes()[5..]);
            let flag_if = |string: &Option<Vec<u8>>, flag: u8| if string.is_some() { flag } else { 0 };
            if let ComponentKind::Unknown(code @ (..4 | 64..)) = entry.kind {
                return Err(Error::invalid_input(format!("an unknown kind of component is from 4 to 63, not {code}")));
            }
            flags.push(entry.kind.code() | flag_if(&entry.name, HAS_NAME) | flag_if(&entry.title, HAS_TITLE));
            for string in [&entry.id].into_iter().chain(&entry.name).chain(&entry.title) {
                if string.contains(&0) {
                    return Err(Error::invalid_input("an id or a label cannot hold a NUL character"));
                }
                strings.extend(string);
                strings.push(0);
            }
        }
        bytes.extend(bzz::encode(&[sizes, flags, strings].concat()));
        Ok(bytes)
    }
}

/// The page names of an NDIR chunk, in order.
pub(crate) fn parse_page_order(data: &[u8]) -> Vec<&[u8]> {
    let mut seen = HashSet::new();
    data.split(|&byte| byte == b'\n').filter(|&name| !name.is_empty() && seen.insert(name)).take(MOST_ENTRIES).collect()
}

/// The id that an INCL chunk names.
pub(crate) fn parse_include(data: &[u8]) -> &[u8] {
    let is_name = |byte: &u8| !matches!(byte, b'\n' | 0);
    let end = data.iter().rposition(is_name).map_or(0, |last| last + 1);
    &data[data.iter().position(is_name).unwrap_or(0)..end]
}

#[cfg(feature = "edit")]
pub(crate) fn check_label(label: &str) -> Result<()> {
    if label.contains('\0') { Err(Error::invalid_input("a label cannot hold a NUL character")) } else { Ok(()) }
}
