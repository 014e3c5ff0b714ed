//! Making a miss as small as it can be while it remains a miss.

use std::ops::Range;

use easyo_model::{Capacity, NodeId, Objective, PowerSolver};

use crate::checker::Checker;
use crate::draft::Draft;
use crate::miss::{Miss, MissKind, Step};
use crate::{Backend, Options};

/// The most work that shrinking may take, in the unit of [`Checker::work`]. It is some seconds of
/// searching, or 100,000 quick solves.
const BUDGET: u64 = 200_000_000;
/// What each solve counts for beside its iterations.
const SOLVE: u64 = 2000;
/// The same for a new solver, which may start a program.
const NEW_SOLVER: u64 = 50 * SOLVE;

type Sequence = Vec<(bool, Draft)>;

/// The smallest miss of the same kind that greedy steps lead to from `miss`.
pub(super) fn shrink(miss: Miss, backend: &Backend, options: &Options) -> Miss {
    if !miss.reproduced || miss.kind == MissKind::TimedOut {
        return miss;
    }
    // One solver can try every version of a lone problem, if a new one then confirms the result.
    if miss.steps.len() == 1 && miss.steps[0].cold {
        let mut solver = options.solver(backend);
        let small = Shrinker::new(miss.clone(), backend, options, Some(&mut solver)).run();
        let confirmed =
            Checker::new(options).first_miss(&mut options.solver(backend), &small.steps);
        if let Some(small) = confirmed.filter(|small| small.is_like(&miss)) {
            return small;
        }
    }
    Shrinker::new(miss, backend, options, None).run()
}

struct Shrinker<'a> {
    backend: &'a Backend,
    options: &'a Options,
    /// The solver for every trial, unless each has a new one.
    shared: Option<&'a mut dyn PowerSolver>,
    smallest: Miss,
    sequence: Sequence,
    /// The latest sequence that was not missed. Among equal problems, many changes give the same.
    rejected: Vec<Step>,
    work: u64,
}

impl<'a> Shrinker<'a> {
    fn new(
        smallest: Miss,
        backend: &'a Backend,
        options: &'a Options,
        shared: Option<&'a mut dyn PowerSolver>,
    ) -> Self {
        let sequence = drafts(&smallest.steps);
        Self { backend, options, shared, smallest, sequence, rejected: Vec::new(), work: 0 }
    }

    fn run(mut self) -> Miss {
        loop {
            let before = self.sequence.clone();
            // Some faults need only the number of earlier solves, and not what was solved.
            self.attempt(|all| {
                let last = all[all.len() - 1].1.clone();
                all.iter_mut().for_each(|(_, draft)| draft.clone_from(&last));
            });
            self.remove(|all| all.len() - 1, |all, range| drop(all.drain(range)));
            // A fault may need its problems to keep one shape, so first change them all alike.
            self.simplify(0..usize::MAX);
            if self.sequence.len() > 1 {
                (0..self.sequence.len()).rev().for_each(|step| self.simplify(step..step + 1));
            }
            if self.sequence == before {
                return self.smallest;
            }
        }
    }

    /// Drops parts of the problems at `steps`, and rounds their numbers.
    fn simplify(&mut self, steps: Range<usize>) {
        let (start, length) = (steps.start, steps.len());
        let most = |all: &Sequence, size: fn(&Draft) -> usize| {
            all.iter().skip(start).take(length).map(|(_, draft)| size(draft)).max().unwrap_or(0)
        };
        let each = |all: &mut Sequence, change: &dyn Fn(&mut Draft)| {
            all.iter_mut().skip(start).take(length).for_each(|(_, draft)| change(draft));
        };
        for plainer in PLAINER {
            self.attempt(|all| each(all, &plainer));
        }
        for (size, remove) in PARTS {
            self.remove(
                |all| most(all, size),
                |all, range| each(all, &|draft| remove(draft, range.clone())),
            );
        }
        // Dropping parts never makes a least rate harder to meet, but rounding could.
        if most(&self.sequence, |draft| {
            draft.links.iter().filter(|link| link.min_rate > 0.0).count()
        }) > 0
        {
            return;
        }
        for index in 0..most(&self.sequence, |draft| numbers(&mut draft.clone()).count()) {
            // Each rounding is simpler than the next, so the first that keeps the miss stands.
            let _simplest = ROUNDINGS.iter().any(|round| {
                let round = |draft: &mut Draft| {
                    let number = numbers(draft).nth(index);
                    number
                        .filter(|n| n.is_finite() && **n != 0.0)
                        .into_iter()
                        .for_each(|n| *n = round(*n));
                };
                self.attempt(|all| each(all, &round))
            });
        }
    }

    /// Removes as many of `count` items as it can: all, then halves, then quarters, and so on.
    fn remove(
        &mut self,
        count: impl Fn(&Sequence) -> usize,
        remove: impl Fn(&mut Sequence, Range<usize>),
    ) {
        let mut chunk = count(&self.sequence).next_power_of_two();
        while chunk > 0 {
            let mut end = count(&self.sequence);
            while end > 0 {
                let start = end.saturating_sub(chunk);
                self.attempt(|all| remove(all, start..end));
                end = start.min(count(&self.sequence));
            }
            chunk /= 2;
        }
    }

    /// Keeps `change` if the miss remains. Returns whether the sequence now has that change.
    fn attempt(&mut self, change: impl FnOnce(&mut Sequence)) -> bool {
        if self.work > BUDGET || self.options.progress.check().is_err() {
            return false;
        }
        let mut changed = self.sequence.clone();
        change(&mut changed);
        let build = |(cold, draft): &(bool, Draft)| {
            draft.build().ok().map(|problem| Step { cold: *cold, problem })
        };
        let Some(steps) = changed.iter().map(build).collect::<Option<Vec<_>>>() else {
            return false;
        };
        if steps == self.smallest.steps || steps == self.rejected {
            return steps == self.smallest.steps;
        }
        let mut checker = Checker::new(self.options);
        let miss = match &mut self.shared {
            Some(solver) => checker.first_miss(*solver, &steps),
            None => {
                self.work += NEW_SOLVER;
                checker.first_miss(&mut self.options.solver(self.backend), &steps)
            }
        };
        self.work += checker.work + SOLVE * steps.len() as u64;
        let Some(miss) = miss.filter(|miss| miss.is_like(&self.smallest)) else {
            self.rejected = steps;
            return false;
        };
        (self.sequence, self.smallest) = (drafts(&miss.steps), miss);
        true
    }
}

fn drafts(steps: &[Step]) -> Sequence {
    steps.iter().map(|step| (step.cold, Draft::from(&step.problem))).collect()
}

/// Each takes one feature from a problem.
const PLAINER: [fn(&mut Draft); 5] = [
    |draft| draft.objective = Objective::SumRate,
    |draft| draft.links.iter_mut().for_each(|link| link.min_rate = 0.0),
    |draft| draft.links.iter_mut().for_each(|link| link.self_gain = 0.0),
    |draft| draft.nodes.iter_mut().for_each(|node| node.on_off = false),
    |draft| draft.capacity = Capacity::HighSinr,
];

/// How to count the parts of one kind, and how to remove some of them.
type Part = (fn(&Draft) -> usize, fn(&mut Draft, Range<usize>));

const PARTS: [Part; 3] = [
    (|draft| draft.links.len(), |draft, range| retain_outside(&mut draft.links, &range, &mut 0)),
    (|draft| draft.nodes.len(), remove_nodes),
    (
        |draft| draft.links.iter().map(|link| link.interference.len()).sum(),
        |draft, range| {
            let (lists, mut index) = (draft.links.iter_mut(), 0);
            lists.for_each(|link| retain_outside(&mut link.interference, &range, &mut index));
        },
    ),
];

/// Drops the items whose numbers are in `range`, counting on from `index`.
fn retain_outside<T>(items: &mut Vec<T>, range: &Range<usize>, index: &mut usize) {
    items.retain(|_| {
        *index += 1;
        !range.contains(&(*index - 1))
    });
}

/// Drops nodes with their links and their interference, and numbers the rest again.
fn remove_nodes(draft: &mut Draft, range: Range<usize>) {
    let renumbered = |node: usize| if node < range.start { node } else { node - range.len() };
    retain_outside(&mut draft.nodes, &range, &mut 0);
    draft.links.retain(|link| !range.contains(&link.from));
    for link in &mut draft.links {
        link.from = renumbered(link.from);
        link.interference.retain(|by| !range.contains(&by.node.index()));
        for by in &mut link.interference {
            by.node = NodeId::new(renumbered(by.node.index()));
        }
    }
}

fn numbers(draft: &mut Draft) -> impl Iterator<Item = &mut f64> {
    let nodes = draft.nodes.iter_mut().flat_map(|node| [&mut node.max_power, &mut node.price]);
    nodes.chain(draft.links.iter_mut().flat_map(|link| {
        let own = [
            &mut link.weight,
            &mut link.gain,
            &mut link.noise,
            &mut link.max_rate,
            &mut link.self_gain,
        ];
        own.into_iter().chain(link.interference.iter_mut().map(|by| &mut by.gain))
    }))
}

/// From the simplest to the least simple: 1, a power of ten, one digit, and three digits.
const ROUNDINGS: [fn(f64) -> f64; 4] = [
    |_| 1.0,
    |number| format!("1e{}", number.log10().round()).parse().unwrap_or(number),
    |number| format!("{number:.0e}").parse().unwrap_or(number),
    |number| format!("{number:.2e}").parse().unwrap_or(number),
];
