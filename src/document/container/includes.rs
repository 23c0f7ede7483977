//! Following a page's INCL chunks.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Component, Container};
use crate::error::{Error, ErrorKind, MissingRange, Result};
use crate::iff::ChunkId;
use crate::source::name_text;

/// A component and all that it includes, each once.
#[derive(Default)]
pub(crate) struct Includes {
    /// Depth first, each before its includes: the order in which layers are looked for.
    pub(crate) parents_first: Vec<Arc<Component>>,
    /// Depth first, each after its includes: the order in which annotations are merged.
    pub(crate) children_first: Vec<Arc<Component>>,
    /// The includes that cannot be had, and cycles.
    pub(crate) problems: Vec<Error>,
}

struct IncludeSearch<'a> {
    container: &'a Container,
    found: Includes,
    seen_names: HashSet<Vec<u8>>,
    seen: HashSet<u64>,
    /// The components from the first to the one being visited.
    path: Vec<u64>,
    missing: Vec<MissingRange>,
}

impl Container {
    /// The includes of `first` are listed in full, though its own list of chunks may be pending.
    pub(crate) fn includes(&self, first: Arc<Component>) -> Result<Includes> {
        let mut search = IncludeSearch {
            container: self,
            found: Includes::default(),
            seen_names: HashSet::new(),
            seen: HashSet::from([first.serial]),
            path: Vec::new(),
            missing: Vec::new(),
        };
        search.visit(first)?;
        if search.missing.is_empty() { Ok(search.found) } else { Err(Error::needs_data(search.missing)) }
    }

    /// What has not arrived of the whole component that an error wants a part of.
    fn widen(&self, name: &[u8], error: &Error) -> Vec<MissingRange> {
        let entry = self.entry_named(name).map(|index| &self.directory.entries[index]);
        let whole = entry.filter(|_| self.directory.is_bundled).map(|entry| entry.offset..entry.offset + entry.size);
        [error.missing(), &whole.map_or(Vec::new(), |range| self.input.current().missing(range))].concat()
    }
}

impl IncludeSearch<'_> {
    fn visit(&mut self, component: Arc<Component>) -> Result<()> {
        let most = self.container.limits.include_depth;
        if self.path.len() > most {
            return Err(Error::limit("the nesting of includes", "include_depth", most).in_chunk(ChunkId::INCL));
        }
        self.path.push(component.serial);
        self.found.parents_first.push(Arc::clone(&component));
        for name in component.included_names()? {
            self.follow(name)?;
        }
        self.path.pop();
        self.found.children_first.push(component);
        Ok(())
    }

    fn follow(&mut self, name: &[u8]) -> Result<()> {
        let included = self.container.component_named(name);
        let problem = match included.and_then(|included| included.form.require_listed().map(|()| included)) {
            Ok(included) if self.seen.insert(included.serial) => return self.visit(included),
            Ok(included) if self.path.contains(&included.serial) => {
                Error::damaged(format!("\"{}\" includes itself", name_text(name)))
            }
            Ok(_) => return Ok(()),
            Err(error) if error.kind() == ErrorKind::NeedsData => {
                self.missing.extend(self.container.widen(name, &error));
                return Ok(());
            }
            Err(error) if error.is_permanent() => error,
            Err(error) => return Err(error),
        };
        if self.seen_names.insert(name.into()) {
            self.found.problems.push(problem.in_chunk(ChunkId::INCL));
        }
        Ok(())
    }
}
