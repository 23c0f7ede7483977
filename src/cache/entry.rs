//! What names an entry, and what it weighs.

use std::any::Any;

/// Tells apart the documents that share a cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Owner(pub(super) u64);

/// Names an entry by the bytes that it was decoded from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub(crate) owner: Owner,
    pub(crate) scope: Scope,
    pub(crate) component: u64,
    /// Where its first chunk starts.
    pub(crate) offset: u64,
    pub(crate) chunk_count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scope {
    /// It depends on this page, such as on its size.
    Page(usize),
    /// It is the same for every page, and the next is likely to need it too.
    Shared,
}

/// A value that knows the memory it holds.
pub(crate) trait Weigh: Any + Send + Sync {
    fn own_bytes(&self) -> usize;

    fn shared_part(&self) -> Option<SharedPart> {
        None
    }
}

/// Memory that several values may hold. It counts once, for as long as any of them is in the cache.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SharedPart {
    address: usize,
    pub(super) bytes: usize,
}

impl SharedPart {
    pub(crate) fn new<T>(value: &T, bytes: usize) -> Self {
        Self { address: std::ptr::from_ref(value).addr(), bytes }
    }
}
