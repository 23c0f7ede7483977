//! Decoded layers, kept within a byte budget.

mod entry;
mod store;

use std::fmt;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub(crate) use entry::{Key, Owner, Scope, SharedPart, Weigh};
use store::{CacheEntry, Outcome, Policy, Store};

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
pub struct Cache(Arc<SharedStore>);

struct SharedStore {
    store: Mutex<Store>,
    fill_ended: Condvar,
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
        Self(Arc::new(SharedStore { store: Mutex::new(Store::new(policy)), fill_ended: Condvar::new() }))
    }

    /// Makes it hold at most `budget` bytes from now on.
    pub fn set_budget(&self, budget: usize) {
        let mut store = self.lock();
        store.policy = Policy::Budget(budget);
        store.trim();
    }

    /// The bytes held now.
    pub fn used_bytes(&self) -> usize {
        self.lock().used
    }

    /// Drops every layer.
    pub fn clear(&self) {
        self.lock().remove_where(|_| true);
    }

    pub(crate) fn new_owner(&self) -> Owner {
        Owner(self.lock().tick())
    }

    pub(crate) fn forget_owner(&self, owner: Owner) {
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
            let value = result.as_deref().ok();
            let outcome = slot.get_or_init(|| result.clone().map(|value| value as _)).clone();
            let own_bytes = ENTRY_BYTES + value.map_or(0, T::own_bytes);
            let entry = CacheEntry { outcome, own_bytes, shared_part: value.and_then(T::shared_part), last_use: 0 };
            self.lock().insert(key, entry);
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

impl Default for Cache {
    fn default() -> Self {
        Self::new(DEFAULT_BUDGET)
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Store { policy, used, .. } = *self.lock();
        f.debug_struct("Cache").field("policy", &policy).field("used_bytes", &used).finish()
    }
}
