//! The choices that an editor applies when it writes.

/// What an [`Editor`](super::Editor) does about damage in its inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Repair {
    /// Fails rather than leave out anything that is damaged.
    Refuse,
    /// As `Thorough` for an input that turns out to be cut short or to lack a part. Otherwise no picture or text
    /// is decoded, and damage within one is copied along.
    #[default]
    IfNoticed,
    /// Decodes everything, and leaves out and reports what cannot be read.
    Thorough,
}

/// Which thumbnails an [`Editor`](super::Editor) stores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Thumbnails {
    /// Those of the inputs. That of a page that looks different now is drawn anew, and so are any that later pages
    /// lack, since the format allows no gaps.
    #[default]
    Keep,
    /// None.
    Remove,
    /// New ones for all pages, with this many pixels on the longer side: from 16 to 512.
    Make(u32),
}
