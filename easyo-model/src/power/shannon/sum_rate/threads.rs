//! Shares work among the cores that no other search is using.
//!
//! These are plain threads. One of rayon's would take on other work while it waits, such as the
//! whole solve of another problem, and that would count against this problem's time limit.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

/// Less work than this, in nanoseconds, is not worth starting a thread.
const WORTH_A_THREAD: u64 = 300_000;

/// The threads of this process that are inside [`for_each`].
static BUSY: AtomicUsize = AtomicUsize::new(0);

struct Busy(usize);

impl Drop for Busy {
    fn drop(&mut self) {
        BUSY.fetch_sub(self.0, Ordering::Relaxed);
    }
}

/// Does `job` on every item. `work` is about the time that they take together, in nanoseconds.
pub(super) fn for_each<T: Send>(items: &mut [T], work: u64, job: impl Fn(&mut T) + Sync) {
    let useful = items.len().min((work / WORTH_A_THREAD) as usize);
    if useful < 2 {
        return items.iter_mut().for_each(job);
    }
    let idle = rayon_core::current_num_threads().saturating_sub(BUSY.load(Ordering::Relaxed));
    let busy = Busy(useful.min(idle).max(1));
    BUSY.fetch_add(busy.0, Ordering::Relaxed);
    let queue = Mutex::new(items.iter_mut());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work_off = || std::iter::from_fn(next).for_each(&job);
    std::thread::scope(|scope| {
        for _ in 1..busy.0 {
            let _the_caller_does_the_work_if_none_starts =
                std::thread::Builder::new().spawn_scoped(scope, work_off);
        }
        work_off();
    });
}
