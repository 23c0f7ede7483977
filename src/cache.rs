//! Decoded layers, kept within a byte budget.

use std::any::Any;
use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use crate::cancel::CancelToken;
use crate::error::{Error, Result};

const DEFAULT_BUDGET: usize = 256 << 20;
/// Charged for each entry, so that many empty ones cannot outgrow the budget.
const ENTRY_BYTES: usize = 256;
const CANCEL_POLL: Duration = Duration::from_millis(1);

/// Keeps decoded layers, so that drawing a page again decodes nothing. When it is full, the layers
/// used longest ago go. Clones share one store, which any number of documents may use.
///
/// ```
/// use djvukit::{Cache, OpenOptions, View};
///
/// let cache = Cache::new(64 << 20);
/// let document = OpenOptions::new().cache(&cache).open("testdata/sample.djvu")?;
/// document.page(0)?.render(&View::width(300))?;
/// assert!(cache.used_bytes() > 0);
/// # Ok::<(), djvukit::Error>(())
/// ```
#[derive(Clone)]
pub struct Cache(Arc<Shared>);

struct Shared {
    policy: Policy,
    store: Mutex<Store>,
    fill_ended: Condvar,
}

#[derive(Clone, Copy, Debug)]
enum Policy {
    Budget(usize),
    OnePass,
}

/// Names an entry. The numbers of `item` are its owner's to choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub(crate) owner: u64,
    pub(crate) item: [u64; 4],
    /// Whether the next page is likely to need it too.
    pub(crate) is_shared: bool,
}

/// A value that knows the memory it holds.
pub(crate) trait Weigh: Any + Send + Sync {
    fn bytes(&self) -> usize;
}

type Outcome = Result<Arc<dyn Any + Send + Sync>>;

#[derive(Default)]
struct Store {
    entries: HashMap<Key, Entry>,
    by_last_use: BTreeMap<u64, Key>,
    /// Waiting threads take the outcome from here, even if it is too large to keep.
    filling: HashMap<Key, Arc<OnceLock<Outcome>>>,
    used: usize,
    clock: u64,
}

struct Entry {
    outcome: Outcome,
    bytes: usize,
    last_use: u64,
}

impl Cache {
    /// A cache that holds at most `budget` bytes. A document has one of 256 MiB by default.
    pub fn new(budget: usize) -> Self {
        Self::with_policy(Policy::Budget(budget))
    }

    /// A cache for going through pages once, in order: it holds the two shape dictionaries used
    /// last, and no layer of any page.
    pub fn one_pass() -> Self {
        Self::with_policy(Policy::OnePass)
    }

    fn with_policy(policy: Policy) -> Self {
        Self(Arc::new(Shared { policy, store: Mutex::default(), fill_ended: Condvar::new() }))
    }

    /// The bytes held now.
    pub fn used_bytes(&self) -> usize {
        self.lock().used
    }

    /// Drops every layer.
    pub fn clear(&self) {
        self.lock().remove_where(|_| true);
    }

    /// A number for the keys of one document.
    pub(crate) fn new_owner(&self) -> u64 {
        self.lock().tick()
    }

    pub(crate) fn forget_owner(&self, owner: u64) {
        self.lock().remove_where(|key| key.owner == owner);
    }

    /// The entry, made by `fill` if no other thread has made it or is making it. Damage is
    /// remembered like a value; other errors are not.
    ///
    /// Other threads may be waiting for `fill`, so it must not call rayon: work stealing could
    /// put one of the waiters on top of its stack.
    pub(crate) fn get_or_fill<T: Weigh>(
        &self,
        key: Key,
        cancel: Option<&CancelToken>,
        fill: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let mut store = self.lock();
        loop {
            if let Some(outcome) = store.touch(key) {
                return downcast(outcome);
            }
            let Some(slot) = store.filling.get(&key).cloned() else { break };
            store = self.0.fill_ended.wait_timeout(store, CANCEL_POLL).unwrap_or_else(PoisonError::into_inner).0;
            if let Some(outcome) = slot.get() {
                return downcast(outcome.clone());
            }
            cancel.map_or(Ok(()), CancelToken::check)?;
        }
        let slot = Arc::clone(store.filling.entry(key).or_default());
        drop(store);

        let _claim = Claim { cache: self, key };
        let result = fill().map(Arc::new);
        if result.as_ref().err().is_none_or(Error::is_permanent) {
            let bytes = ENTRY_BYTES + result.as_deref().map_or(0, T::bytes);
            let outcome = slot.get_or_init(|| result.clone().map(|value| value as _));
            self.lock().insert(key, outcome.clone(), bytes, self.0.policy);
        }
        result
    }

    /// Removes an entry and hands it over.
    pub(crate) fn take<T: Weigh>(&self, key: Key) -> Option<Arc<T>> {
        downcast(self.lock().remove(key)?.outcome).ok()
    }

    fn lock(&self) -> MutexGuard<'_, Store> {
        self.0.store.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn downcast<T: Weigh>(outcome: Outcome) -> Result<Arc<T>> {
    outcome?.downcast().map_err(|_| Error::damaged("one chunk serves as two kinds of layer"))
}

/// Releases the waiters however a fill ends.
struct Claim<'a> {
    cache: &'a Cache,
    key: Key,
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.cache.lock().filling.remove(&self.key);
        self.cache.0.fill_ended.notify_all();
    }
}

impl Store {
    fn tick(&mut self) -> u64 {
        self.clock += 1;
        self.clock
    }

    fn touch(&mut self, key: Key) -> Option<Outcome> {
        let entry = self.remove(key)?;
        let outcome = entry.outcome.clone();
        self.add(key, entry.outcome, entry.bytes);
        Some(outcome)
    }

    fn insert(&mut self, key: Key, outcome: Outcome, bytes: usize, policy: Policy) {
        let (most_bytes, most_entries) = match policy {
            Policy::Budget(budget) if bytes <= budget => (budget, usize::MAX),
            Policy::OnePass if key.is_shared => (usize::MAX, 2),
            _ => return,
        };
        while (self.used > most_bytes - bytes || self.entries.len() >= most_entries)
            && let Some(&oldest) = self.by_last_use.values().next()
        {
            self.remove(oldest);
        }
        self.add(key, outcome, bytes);
    }

    fn add(&mut self, key: Key, outcome: Outcome, bytes: usize) {
        let last_use = self.tick();
        self.used += bytes;
        self.by_last_use.insert(last_use, key);
        self.entries.insert(key, Entry { outcome, bytes, last_use });
    }

    fn remove(&mut self, key: Key) -> Option<Entry> {
        let entry = self.entries.remove(&key)?;
        self.by_last_use.remove(&entry.last_use);
        self.used -= entry.bytes;
        Some(entry)
    }

    fn remove_where(&mut self, is_unwanted: impl Fn(&Key) -> bool) {
        for key in self.entries.keys().copied().filter(is_unwanted).collect::<Vec<_>>() {
            self.remove(key);
        }
    }
}

impl Default for Cache {
    fn default() -> Self {
        Self::new(DEFAULT_BUDGET)
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").field("policy", &self.0.policy).field("used_bytes", &self.used_bytes()).finish()
    }
}
