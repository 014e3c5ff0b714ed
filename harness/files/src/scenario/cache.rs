//! Keeps what was read from files, so that many loads of one scenario read each file once.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::Result;
use crate::input::text::MEGABYTE;

/// The cache holds about twice this at most.
const GENERATION_BYTES: usize = 256 * MEGABYTE;

type Key = (TypeId, String);
/// A value, and about how many bytes it takes.
type Entry = (Arc<dyn Any + Send + Sync>, usize);

/// Parsed scenario files, tables and traces, shared between loads and between threads.
///
/// A file that changes on disk is not read again, so keep a cache for one task only.
#[derive(Default)]
pub struct Cache(Mutex<Generations>);

/// When `recent` is full it becomes `older`, and what was not used since the last time is dropped.
#[derive(Default)]
struct Generations {
    recent: HashMap<Key, Entry>,
    recent_bytes: usize,
    older: HashMap<Key, Entry>,
}

impl Cache {
    /// The `T` that is kept under `key`. If there is none, `load` gives it, with its size in bytes.
    pub(super) fn get<T: Any + Send + Sync>(
        &self,
        key: String,
        load: impl FnOnce() -> Result<(T, usize)>,
    ) -> Result<Arc<T>> {
        let key = (TypeId::of::<T>(), key);
        // The lock is released before `load`, which may use the cache too.
        let kept = self.lock().find(&key);
        let entry = match kept {
            Some(entry) => entry,
            None => {
                let (value, bytes) = load()?;
                self.lock().insert(key, (Arc::new(value), bytes))
            }
        };
        Ok(entry.0.downcast().expect("the key includes the type"))
    }

    fn lock(&self) -> MutexGuard<'_, Generations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Generations {
    fn find(&mut self, key: &Key) -> Option<Entry> {
        match self.older.remove_entry(key) {
            Some((key, entry)) => Some(self.insert(key, entry)),
            None => self.recent.get(key).cloned(),
        }
    }

    fn insert(&mut self, key: Key, entry: Entry) -> Entry {
        if self.recent_bytes > GENERATION_BYTES {
            (self.older, self.recent_bytes) = (std::mem::take(&mut self.recent), 0);
        }
        self.recent_bytes += entry.1 + key.1.len();
        self.recent.entry(key).or_insert(entry).clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_in_use_is_kept_and_the_rest_is_dropped() {
        let (cache, mut loads) = (Cache::default(), Vec::new());
        for key in "abacadaeafab".chars() {
            let load = || {
                loads.push(key);
                Ok((key, if key == 'a' { 1 } else { GENERATION_BYTES }))
            };
            assert_eq!(*cache.get(key.to_string(), load).unwrap(), key);
        }
        assert_eq!(String::from_iter(loads), "abcdefb");
    }
}
