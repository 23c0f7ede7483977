use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use super::*;
use crate::error::{ErrorKind, Result};

/// Runs the test on pools of several sizes, or plainly if there are no threads.
fn on_each_pool(test: impl Fn() + Sync) {
    #[cfg(feature = "threads")]
    for threads in [1, 2, 16] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(&test);
    }
    test();
}

fn sum_of(count: u64) -> Result<u64> {
    let mut sum = 0;
    Pipeline::new(0..count).run(|item| item, |item| Result::Ok(item).map(|item| sum += item)).map(|()| sum)
}

#[test]
fn results_come_in_order_from_nested_pipelines() {
    on_each_pool(|| {
        let mut sums = Vec::new();
        Pipeline::new(0..300).run(|item| sum_of(item % 40), |sum| sum.map(|sum| sums.push(sum))).unwrap();
        assert_eq!(sums, (0..300).map(|item| (0..item % 40).sum()).collect::<Vec<u64>>());
    });
}

#[test]
fn no_more_is_on_its_way_than_the_lead_and_the_budget_allow() {
    on_each_pool(|| {
        for (lead, weight, most) in [(3, 0, 3), (50, 25, 4), (50, u64::MAX, 2)] {
            let drawn = Cell::new(0);
            let items = (0..200).inspect(|_| drawn.set(drawn.get() + 1));
            let sink = |item| {
                assert!(drawn.get() - item <= most);
                Result::<()>::Ok(())
            };
            Pipeline::new(items).lead(lead).memory(100, |_| weight).run(|item| item, sink).unwrap();
            assert_eq!(drawn.get(), 200);
        }
    });
}

#[test]
fn a_failed_sink_ends_the_work() {
    on_each_pool(|| {
        let started = AtomicUsize::new(0);
        let work = |_| started.fetch_add(1, Ordering::Relaxed);
        let outcome = Pipeline::new(0..500).lead(8).run(work, |_| Err(Error::damaged("no room")));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Damaged);
        assert!(started.into_inner() <= 8);
    });
}

#[test]
fn progress_counts_up_until_the_job_is_cancelled() {
    on_each_pool(|| {
        let steps = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&steps);
        let job = Job::new().on_progress(move |progress| log.lock().unwrap().push((progress.done, progress.total)));
        let sink = |item| {
            if item == 2 {
                job.cancel();
            }
            Result::<()>::Ok(())
        };
        assert_eq!(Pipeline::new(0..90).job(&job).run(|item| item, sink).unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(*steps.lock().unwrap(), [(1, Some(90)), (2, Some(90)), (3, Some(90))]);
    });
}

#[test]
fn a_panic_reaches_the_caller() {
    on_each_pool(|| {
        let run = || Pipeline::new(0..100).run(|item| assert_ne!(item, 37), |()| Result::<()>::Ok(()));
        assert!(std::panic::catch_unwind(run).is_err());
    });
}
