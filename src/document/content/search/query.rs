//! What to search for.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::fold::Folding;
use super::haystack::{Found, Haystack};
#[cfg(feature = "patterns")]
use super::pattern::Pattern;
use crate::error::Result;
use crate::format::text::hyphen::join;
use crate::format::text::is_blank;
use crate::format::text::layout::Gap;

/// A phrase, or with the feature `patterns` a regular expression, to search for.
///
/// Letter case, Unicode normal form, ligatures and the style of quotation marks and dashes make no
/// difference. The phrase may run across lines, and a word in it may be hyphenated across them.
#[derive(Clone)]
#[must_use]
pub struct Query {
    terms: Terms,
    /// Made from the terms when it is first needed. Its error is kept as a message, which is safe across a panic.
    matcher: Arc<OnceLock<Result<PreparedQuery, String>>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Terms {
    phrase: String,
    #[cfg(feature = "patterns")]
    is_pattern: bool,
    folding: Folding,
    whole_words: bool,
}

enum PreparedQuery {
    Phrase(Vec<char>),
    #[cfg(feature = "patterns")]
    Pattern(Pattern),
}

impl Query {
    /// A search for `phrase`, also as a part of longer words. A blank one finds nothing.
    pub fn new(phrase: impl Into<String>) -> Self {
        Self::of(Terms { phrase: phrase.into(), ..Terms::default() })
    }

    /// A search for a regular expression, in the syntax of the `regex` crate. It fails if that is wrong.
    ///
    /// A space also matches the end of a line, and a word that is hyphenated across lines is matched as one. `.` stays
    /// within a line, at whose ends `^` and `$` match. Empty matches are no hits.
    ///
    /// ```
    /// use djvukit::{Document, Query};
    ///
    /// let query = Query::pattern(r"ink (and|or) \w+")?;
    /// let hit = Document::open("testdata/sample.djvu")?.search(&query).next().unwrap()?;
    /// assert_eq!(&hit.context()[hit.range()], "Ink and Paper");
    /// # Ok::<(), djvukit::Error>(())
    /// ```
    #[cfg(feature = "patterns")]
    pub fn pattern(pattern: &str) -> Result<Self> {
        let is_pattern = pattern.contains(|character| r"\.+*?()|[]{}^$".contains(character));
        let query = Self::of(Terms { phrase: pattern.into(), is_pattern, ..Terms::default() });
        query.matcher()?;
        Ok(query)
    }

    /// Whether `cafe` and `café` find each other. Default: no.
    pub fn ignore_accents(mut self, ignore_accents: bool) -> Self {
        self.terms.folding.ignore_accents = ignore_accents;
        Self::of(self.terms)
    }

    /// Whether `Polish` and `polish` are different words. Default: no.
    pub fn match_case(mut self, match_case: bool) -> Self {
        self.terms.folding.match_case = match_case;
        Self::of(self.terms)
    }

    /// Whether a hit must not begin or end inside a word. Default: no.
    pub fn whole_words(self, whole_words: bool) -> Self {
        Self::of(Terms { whole_words, ..self.terms })
    }

    fn of(terms: Terms) -> Self {
        Self { terms, matcher: Arc::default() }
    }

    pub(super) fn folding(&self) -> Folding {
        self.terms.folding
    }

    /// What the haystack's tokens cost, times this, covers the work on them.
    pub(super) fn memory_factor(&self) -> u64 {
        #[cfg(feature = "patterns")]
        if self.terms.is_pattern {
            return 4;
        }
        1
    }

    pub(super) fn find<'a>(&'a self, haystack: &'a Haystack) -> Result<Box<dyn Iterator<Item = Found> + 'a>> {
        Ok(match self.matcher()? {
            PreparedQuery::Phrase(needle) => Box::new(haystack.find(needle, self.terms.whole_words)),
            #[cfg(feature = "patterns")]
            PreparedQuery::Pattern(pattern) => Box::new(pattern.find(haystack).into_iter()),
        })
    }

    fn matcher(&self) -> Result<&PreparedQuery> {
        let made = self.matcher.get_or_init(|| self.terms.matcher().map_err(|error| error.message()));
        made.as_ref().map_err(|message| crate::error::Error::invalid_input(message.clone()))
    }
}

impl Terms {
    fn matcher(&self) -> Result<PreparedQuery> {
        #[cfg(feature = "patterns")]
        if self.is_pattern {
            return Pattern::new(&self.phrase, self.folding, self.whole_words).map(PreparedQuery::Pattern);
        }
        let fill = |needle: &mut Haystack| {
            let mut before = "";
            for run in self.phrase.split(is_blank).filter(|run| !run.is_empty()) {
                needle.push(Gap::Space, 0, run, join(before, Gap::Space, run));
                before = run;
            }
        };
        Ok(PreparedQuery::Phrase(Haystack::new(self.folding, fill).into_needle()))
    }
}

impl PartialEq for Query {
    fn eq(&self, other: &Self) -> bool {
        self.terms == other.terms
    }
}

impl Eq for Query {}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Query").field(&self.terms).finish()
    }
}
