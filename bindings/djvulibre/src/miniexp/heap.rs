//! The cells of all expressions, and their mark-and-sweep collector.
//!
//! The roots are variables, what documents have handed out, and the cells that each thread made last.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, Weak};

use super::value::{Content, Slot, Value};
use crate::boundary::lock;
use crate::expression::Expr;

/// The header promises that this many new cells are safe, so that C can nest calls.
const RECENT: usize = 16;
/// No collection is due with fewer cells than this.
const LEAST_CELLS: usize = 1 << 15;

static HEAP: Mutex<Heap> = Mutex::new(Heap {
    cells: Vec::new(),
    survivors: 0,
    variables: BTreeSet::new(),
    pinned: BTreeSet::new(),
    threads: Vec::new(),
    locks: 0,
    is_asked_for: false,
    is_eager: false,
});

pub(super) fn heap() -> MutexGuard<'static, Heap> {
    lock(&HEAP)
}

pub(super) struct Heap {
    cells: Vec<Value>,
    /// The cells that the last collection left.
    survivors: usize,
    /// The addresses of slots, each of which lives until it is forgotten.
    variables: BTreeSet<usize>,
    pinned: BTreeSet<Value>,
    threads: Vec<Weak<Recent>>,
    pub(super) locks: usize,
    pub(super) is_asked_for: bool,
    /// Collects at every allocation, which shows up a program's missing variables.
    pub(super) is_eager: bool,
}

#[derive(Default)]
struct Recent {
    cells: [Slot; RECENT],
    count: AtomicUsize,
}

impl Heap {
    pub(super) fn cons(&mut self, car: Value, cdr: Value) -> Value {
        let pair = self.adopt(Value::new_pair(car, cdr));
        self.hand_out(pair)
    }

    pub(super) fn object(&mut self, content: Content) -> Value {
        let object = self.adopt(Value::new_object(content));
        self.hand_out(object)
    }

    pub(super) fn copy(&mut self, expr: &Expr) -> Value {
        let value = self.build(expr);
        self.hand_out(value)
    }

    fn adopt(&mut self, cell: Value) -> Value {
        self.cells.push(cell);
        cell
    }

    fn build(&mut self, expr: &Expr) -> Value {
        let (items, tail) = match expr {
            Expr::Integer(value) => return Value::integer(*value),
            Expr::Float(value) => return self.adopt(Value::new_object(Content::Float(*value))),
            Expr::Symbol(name) => return Value::symbol(name),
            Expr::String(bytes) => return self.adopt(Value::new_object(Content::string(bytes))),
            Expr::Dotted(items) if let Some((tail, items)) = items.split_last() => (items, self.build(tail)),
            Expr::List(items) | Expr::Dotted(items) => (&items[..], Value::NIL),
        };
        items.iter().rfold(tail, |cdr, item| {
            let car = self.build(item);
            self.adopt(Value::new_pair(car, cdr))
        })
    }

    /// Counts a value among this thread's recent ones, and then collects if that is due.
    pub(super) fn hand_out(&mut self, value: Value) -> Value {
        thread_local!(static OWN: Arc<Recent> = Arc::default());
        // A thread that is ending has lost its list. Its values last until another thread collects.
        let is_kept = OWN.try_with(|recent| {
            // Numbers and symbols need no keeping, and must not push out a cell that does.
            if value.mark().is_none() {
                return;
            }
            let count = recent.count.fetch_add(1, Relaxed);
            if Arc::weak_count(recent) == 0 {
                self.threads.retain(|thread| thread.strong_count() > 0);
                self.threads.push(Arc::downgrade(recent));
            }
            recent.cells[count % RECENT].set(value);
        });
        let is_due = self.is_asked_for || self.is_eager || self.cells.len() >= LEAST_CELLS.max(2 * self.survivors);
        if is_kept.is_ok() && is_due && self.locks == 0 {
            self.collect();
        }
        value
    }

    /// # Safety
    /// The slot stays where it is until it is forgotten.
    pub(super) unsafe fn remember(&mut self, slot: *const Slot) {
        self.variables.insert(slot.expose_provenance());
    }

    pub(super) fn forget(&mut self, slot: *const Slot) {
        self.variables.remove(&slot.addr());
    }

    pub(super) fn collect(&mut self) {
        // SAFETY: `remember` was promised that these slots are alive.
        let variables =
            self.variables.iter().map(|&at| unsafe { &*std::ptr::with_exposed_provenance::<Slot>(at) }.get());
        let recent = self.threads.iter().filter_map(Weak::upgrade).flat_map(|own| own.cells.each_ref().map(Slot::get));
        let mut pending: Vec<Value> = variables.chain(recent).chain(self.pinned.iter().copied()).collect();
        while let Some(value) = pending.pop() {
            if value.mark().is_some_and(|mark| !mark.swap(true, Relaxed)) {
                pending.extend([value.cdr(), value.car()]);
            }
        }
        self.cells.retain(|&cell| {
            let is_reached = cell.mark().is_some_and(|mark| mark.swap(false, Relaxed));
            if !is_reached {
                // SAFETY: no root leads to it, so by the header the program has no more use for it.
                unsafe { cell.free() };
            }
            is_reached
        });
        self.cells.shrink_to(2 * self.cells.len());
        (self.survivors, self.is_asked_for) = (self.cells.len(), false);
    }

    pub(super) fn describe(&self) -> String {
        format!("miniexp: {} cells, {} variables, {} locks", self.cells.len(), self.variables.len(), self.locks)
    }
}

/// The expressions that one document keeps from the collector, until they are released or it is dropped.
#[derive(Default)]
pub(crate) struct Pins(Mutex<BTreeSet<Value>>);

impl Pins {
    pub(crate) fn add(&self, expr: &Expr) -> Value {
        let mut heap = heap();
        let value = heap.copy(expr);
        if value.mark().is_some() {
            heap.pinned.insert(value);
            lock(&self.0).insert(value);
        }
        value
    }

    pub(crate) fn release(&self, value: Value) {
        let mut heap = heap();
        if lock(&self.0).remove(&value) {
            heap.pinned.remove(&value);
        }
    }
}

impl Drop for Pins {
    fn drop(&mut self) {
        let mut heap = heap();
        for value in lock(&self.0).iter() {
            heap.pinned.remove(value);
        }
    }
}
