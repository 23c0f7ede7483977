//! The four-byte names of chunks and forms.

use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ChunkId(pub(crate) [u8; 4]);

impl ChunkId {
    pub(crate) const FORM: Self = Self(*b"FORM");
    pub(crate) const DJVM: Self = Self(*b"DJVM");
    pub(crate) const DJVU: Self = Self(*b"DJVU");
    pub(crate) const DJVI: Self = Self(*b"DJVI");
    pub(crate) const THUM: Self = Self(*b"THUM");
    pub(crate) const BM44: Self = Self(*b"BM44");
    pub(crate) const PM44: Self = Self(*b"PM44");
    pub(crate) const ANNO: Self = Self(*b"ANNO");
    pub(crate) const DIRM: Self = Self(*b"DIRM");
    pub(crate) const DIR0: Self = Self(*b"DIR0");
    pub(crate) const NDIR: Self = Self(*b"NDIR");
    pub(crate) const NAVM: Self = Self(*b"NAVM");
    pub(crate) const INFO: Self = Self(*b"INFO");
    pub(crate) const INCL: Self = Self(*b"INCL");
    pub(crate) const DJBZ: Self = Self(*b"Djbz");
    pub(crate) const SJBZ: Self = Self(*b"Sjbz");
    pub(crate) const SMMR: Self = Self(*b"Smmr");
    pub(crate) const BG44: Self = Self(*b"BG44");
    pub(crate) const BGJP: Self = Self(*b"BGjp");
    pub(crate) const FG44: Self = Self(*b"FG44");
    pub(crate) const FGJP: Self = Self(*b"FGjp");
    pub(crate) const FGBZ: Self = Self(*b"FGbz");
    pub(crate) const TH44: Self = Self(*b"TH44");
    pub(crate) const TXTA: Self = Self(*b"TXTa");
    pub(crate) const TXTZ: Self = Self(*b"TXTz");
    pub(crate) const ANTA: Self = Self(*b"ANTa");
    pub(crate) const ANTZ: Self = Self(*b"ANTz");
    pub(crate) const SINF: Self = Self(*b"SINF");
    pub(crate) const CELX: Self = Self(*b"CELX");

    /// The two codings of a mask.
    #[cfg(feature = "edit")]
    pub(crate) const MASKS: [Self; 2] = [Self::SJBZ, Self::SMMR];

    /// `AT&T` and `SDJV` have no length, and may stand wherever an id is expected.
    pub(super) fn is_magic(self) -> bool {
        matches!(&self.0, b"AT&T" | b"SDJV")
    }

    pub(super) fn is_printable(self) -> bool {
        self.0.iter().all(|byte| (0x20..0x7F).contains(byte))
    }

    /// Whether a form of this kind is a page.
    pub(crate) fn is_page(self) -> bool {
        matches!(self, Self::DJVU | Self::BM44 | Self::PM44)
    }

    /// Whether a form of this kind is a part of a bundle.
    pub(crate) fn is_component(self) -> bool {
        self.is_page() || matches!(self, Self::DJVI | Self::THUM)
    }
}

impl fmt::Display for ChunkId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.escape_ascii().fmt(f)
    }
}

impl fmt::Debug for ChunkId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
