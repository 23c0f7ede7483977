//! The entries, in the order of their last use, and their sum.

use std::any::Any;
use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, OnceLock};

use super::{Key, Scope, SharedPart};
use crate::error::Result;

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Policy {
    Budget(usize),
    #[default]
    OnePass,
}

pub(super) type Outcome = Result<Arc<dyn Any + Send + Sync>>;

#[derive(Default)]
pub(super) struct Store {
    pub(super) policy: Policy,
    entries: HashMap<Key, CacheEntry>,
    by_last_use: BTreeMap<u64, Key>,
    /// Waiting threads take the outcome from here, even if it is too large to keep.
    pub(super) filling: HashMap<Key, Arc<OnceLock<Outcome>>>,
    holders: HashMap<SharedPart, usize>,
    pub(super) used: usize,
    clock: u64,
}

pub(super) struct CacheEntry {
    pub(super) outcome: Outcome,
    pub(super) own_bytes: usize,
    pub(super) shared_part: Option<SharedPart>,
    pub(super) last_use: u64,
}

impl Store {
    pub(super) fn new(policy: Policy) -> Self {
        Self { policy, ..Self::default() }
    }

    pub(super) fn tick(&mut self) -> u64 {
        self.clock += 1;
        self.clock
    }

    pub(super) fn touch(&mut self, key: Key) -> Option<Outcome> {
        let entry = self.remove(key)?;
        let outcome = entry.outcome.clone();
        self.add(key, entry);
        Some(outcome)
    }

    pub(super) fn insert(&mut self, key: Key, entry: CacheEntry) {
        let is_kept = match self.policy {
            Policy::Budget(budget) => entry.own_bytes + entry.shared_part.map_or(0, |part| part.bytes) <= budget,
            Policy::OnePass => key.scope == Scope::Shared,
        };
        if is_kept {
            self.add(key, entry);
            self.trim();
        }
    }

    pub(super) fn trim(&mut self) {
        let is_overfull = |store: &Self| match store.policy {
            Policy::Budget(budget) => store.used > budget,
            Policy::OnePass => store.entries.len() > 2,
        };
        while is_overfull(self)
            && let Some(&oldest) = self.by_last_use.values().next()
        {
            self.remove(oldest);
        }
    }

    fn add(&mut self, key: Key, entry: CacheEntry) {
        let last_use = self.tick();
        self.used += entry.own_bytes;
        if let Some(part) = entry.shared_part {
            let holders = self.holders.entry(part).or_default();
            self.used += if *holders == 0 { part.bytes } else { 0 };
            *holders += 1;
        }
        self.by_last_use.insert(last_use, key);
        self.entries.insert(key, CacheEntry { last_use, ..entry });
    }

    pub(super) fn remove(&mut self, key: Key) -> Option<CacheEntry> {
        let entry = self.entries.remove(&key)?;
        self.by_last_use.remove(&entry.last_use);
        self.used -= entry.own_bytes;
        if let Some(part) = entry.shared_part {
            match self.holders.remove(&part) {
                Some(holders @ 2..) => _ = self.holders.insert(part, holders - 1),
                _ => self.used -= part.bytes,
            }
        }
        Some(entry)
    }

    pub(super) fn remove_where(&mut self, is_unwanted: impl Fn(&Key) -> bool) {
        for key in self.entries.keys().copied().filter(is_unwanted).collect::<Vec<_>>() {
            self.remove(key);
        }
    }
}
