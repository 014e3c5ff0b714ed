//! Fair timing: one thread, a warm-up, and backends in turn on each sequence of problems.

use std::collections::BTreeMap;

use super::case::{Case, Judged};
use super::options::Options;
use super::record::Start;
use super::runner::{REPEAT_UNDER_SECONDS, Runner};
use crate::error::Result;

/// Where a solve belongs. The last two fields are places in their lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    pub(super) start: Start,
    pub(super) case: usize,
    pub(super) backend: usize,
}

/// Every backend's solves of one input, at one tolerance.
pub(super) type Solves = BTreeMap<Key, Judged>;

/// Times every backend on every case, and merges what it finds into `solves`.
pub(super) fn time(
    cases: &[Case],
    runners: &mut [Runner],
    starts: &[Start],
    options: &Options,
    solves: &mut Solves,
) -> Result<()> {
    runners.iter_mut().try_for_each(|runner| runner.begin(cases))?;
    let mut turn = 0;
    for sequence in cases.chunk_by(|a, b| a.sequence == b.sequence) {
        let range = sequence[0].sequence..sequence[0].sequence + sequence.len();
        for &start in starts {
            let mut order: Vec<usize> = (0..runners.len()).collect();
            for round in 0..options.repeats {
                // Each goes first in its turn, so that none always follows the same backend.
                turn += 1;
                let first = turn % order.len().max(1);
                order.rotate_left(first);
                for backend in std::mem::take(&mut order) {
                    let runner = &mut runners[backend];
                    if round > 0 {
                        // The others have emptied the caches, which costs the fastest most.
                        runner.pass(cases, range.end - 1..range.end, Start::Cold)?;
                    }
                    let pass = runner.pass(cases, range.clone(), start)?;
                    let times = pass.iter().filter_map(|(_, judged)| judged.solve.seconds);
                    if 2 * times.filter(|&time| time < REPEAT_UNDER_SECONDS).count() >= pass.len() {
                        order.push(backend);
                    }
                    for (case, judged) in pass {
                        let entry = solves.entry(Key { start, case, backend });
                        entry.and_modify(|kept| kept.merge(judged.clone())).or_insert(judged);
                    }
                    options.progress.advance(u64::from(round == 0))?;
                }
            }
        }
    }
    Ok(())
}

/// How many steps of progress [`time`] makes.
pub(super) fn steps(cases: &[Case], starts: &[Start], backends: usize) -> u64 {
    (starts.len() * backends * cases.chunk_by(|a, b| a.sequence == b.sequence).count()) as u64
}

/// Finds when each backend's iterates are first within the tolerance, in solves of their own, so
/// that watching does not disturb the timed ones.
pub(super) fn watch(
    cases: &[Case],
    runners: &mut [Runner],
    repeats: usize,
    solves: &mut Solves,
) -> Result<()> {
    for (backend, runner) in runners.iter_mut().enumerate() {
        for start in Start::BOTH {
            let own = |(key, judged): (&Key, &Judged)| {
                (key.backend, key.start) == (backend, start)
                    && judged.solve.time_if_solved().is_some()
            };
            if !solves.iter().any(own) {
                continue;
            }
            for (case, share) in runner.accepted_shares(cases, start, repeats)? {
                let entry = solves.entry(Key { start, case, backend });
                entry.and_modify(|judged| judged.solve.accepted_share = Some(share));
            }
        }
    }
    Ok(())
}
