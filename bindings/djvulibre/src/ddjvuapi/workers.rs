//! Threads that decode in the background. They exist only while there is work.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock};
use std::{process, thread};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::boundary::{guard, lock};

pub(super) type Task = Box<dyn FnOnce() + Send>;

/// The pages that someone is looking at go before thumbnails.
#[derive(Clone, Copy)]
pub(super) enum Priority {
    High,
    Low,
}

pub(super) struct Workers {
    most: usize,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    queues: [VecDeque<Task>; 2],
    running: usize,
    /// The process that those run in. A forked child has none of its parent's threads.
    owner: u32,
}

impl Workers {
    pub(super) fn new() -> Arc<Self> {
        // With one thread, a slow page would hold up all others.
        let most = thread::available_parallelism().map_or(1, usize::from).max(2);
        Arc::new(Self { most, state: Mutex::default() })
    }

    pub(super) fn submit(self: &Arc<Self>, priority: Priority, task: Task) {
        let mut state = lock(&self.state);
        if std::mem::replace(&mut state.owner, process::id()) != process::id() {
            state.running = 0;
        }
        state.queues[priority as usize].push_back(task);
        if state.running < self.most {
            state.running += 1;
            drop(state);
            let workers = Arc::clone(self);
            if thread::Builder::new().name("djvukit".into()).spawn(move || workers.work()).is_err() {
                self.work();
            }
        }
    }

    fn work(&self) {
        while let Some(task) = self.next() {
            guard((), task);
        }
    }

    fn next(&self) -> Option<Task> {
        let mut state = lock(&self.state);
        let task = state.queues.iter_mut().find_map(VecDeque::pop_front);
        state.running -= usize::from(task.is_none());
        task
    }
}

/// Runs work that may spread over rayon's threads. Those do not survive a fork, so a child gets a pool of its own.
pub(super) fn in_pool<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();
    static CHILD_POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
    let own = process::id();
    if *FIRST_PROCESS.get_or_init(|| own) == own {
        return work();
    }
    let mut slot = lock(&CHILD_POOL);
    let (_, pool) = *match slot.filter(|&(owner, _)| owner == own) {
        Some(known) => slot.insert(known),
        None => {
            slot.insert((own, Box::leak(Box::new(ThreadPoolBuilder::new().build().expect("no thread could start")))))
        }
    };
    drop(slot);
    pool.install(work)
}
