//! Threads, the cache and cancelling.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Barrier};
use std::thread;

use djvukit::{Cache, CancelToken, Document, ErrorKind, OpenOptions, View};

use crate::common::testdata;
use crate::watched::Watched;
use crate::{bytes, first_page, payloads};

#[test]
fn cancelling_during_a_decode_leaves_the_cache_sound() {
    for name in ["layered.djvu", "mmr.djvu"] {
        let (token, is_armed) = (CancelToken::new(), Arc::new(AtomicBool::new(false)));
        let (trigger, armed) = (token.clone(), Arc::clone(&is_armed));
        let source = Watched::calling(bytes(name), move || {
            if armed.load(Ordering::Relaxed) {
                trigger.cancel();
            }
        });
        let page = Document::from_source(source).unwrap().page(0).unwrap();
        is_armed.store(true, Ordering::Relaxed);
        assert_eq!(page.render(&View::native().cancel_with(&token)).unwrap_err().kind(), ErrorKind::Cancelled);
        assert!(page.render(&View::native()).unwrap() == first_page(name).render(&View::native()).unwrap());
    }
}

#[test]
fn cancelling_ends_a_render_between_bands() {
    let (token, mut rows) = (CancelToken::new(), 0);
    let result = first_page("layered.djvu").render_bands(&View::width(20_000).cancel_with(&token), |band| {
        rows += band.height();
        token.cancel();
        Ok(())
    });
    assert!(result.unwrap_err().kind() == ErrorKind::Cancelled && rows < 14_000);
}

#[test]
fn many_threads_decode_each_layer_once() {
    let source = Watched::calling(bytes("layered.djvu"), thread::yield_now);
    let page = Document::from_source(Arc::clone(&source)).unwrap().page(0).unwrap();
    let start = Barrier::new(12);
    let draw = || {
        start.wait();
        page.render(&View::native()).unwrap()
    };
    let pictures: Vec<_> =
        thread::scope(|scope| [(); 12].map(|()| scope.spawn(draw)).map(|thread| thread.join().unwrap()).into());
    assert!(pictures.iter().all(|picture| *picture == pictures[0]));
    let reads = source.take_reads();
    for payload in ["Sjbz", "FG44", "BG44"].into_iter().flat_map(|id| payloads("layered.djvu", id)) {
        assert_eq!(reads.iter().filter(|read| **read == payload).count(), 1);
    }
}

#[test]
fn a_shared_cache_keeps_its_budget_under_a_busy_pool() {
    use rayon::prelude::*;
    let roomy = Cache::default();
    let open = |cache: &Cache| {
        ["book.djvu", "dictionary.djvu"].map(|name| OpenOptions::new().cache(cache).open(testdata(name)).unwrap())
    };
    let draw = |documents: &[Document; 2], job: usize| {
        documents[job % 2].page(job % 3).unwrap().render(&View::width(90)).unwrap()
    };
    let kept = open(&roomy);
    let expected: Vec<_> = (0..6).map(|job| draw(&kept, job)).collect();
    for budget in [0, roomy.used_bytes() / 8, roomy.used_bytes() / 2] {
        let cache = Cache::new(budget);
        let documents = open(&cache);
        rayon::ThreadPoolBuilder::new().num_threads(6).build().unwrap().install(|| {
            (0..120).into_par_iter().for_each(|job| {
                assert!(draw(&documents, job) == expected[job % 6] && cache.used_bytes() <= budget);
            });
        });
        assert_eq!(cache.used_bytes() > 0, budget > 0);
        drop(documents);
        assert_eq!(cache.used_bytes(), 0);
    }
}
