//! Faults that tests plant in the search, to show that the checker refuses the false bounds.

use std::cell::Cell;

use super::super::scaled::Scaled;
use super::part::{FULL_SHARE, Member, Part};
use super::region::Region;
use super::tree::Tree;
use crate::power::testing::{Recording, grid_optimum, small_problems};
use crate::{Objective, PowerProblem};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Fault {
    CutTooFar,
    DroppedBox,
    NegativeZero,
}

thread_local! {
    static PLANTED: Cell<Option<Fault>> = const { Cell::new(None) };
}

fn is_planted(fault: Fault) -> bool {
    PLANTED.get() == Some(fault)
}

pub(super) fn after_trim(region: &mut Region) {
    if is_planted(Fault::CutTooFar) {
        region.high.iter_mut().for_each(|high| *high *= 0.99);
    }
}

pub(super) fn after_split(lower: &mut Region) {
    if is_planted(Fault::DroppedBox) {
        lower.bound = f64::NEG_INFINITY;
    }
}

/// A weight divided by such a cost is −∞, so the link seems to want no power.
pub(super) fn after_costs(costs: &mut [f64]) {
    if is_planted(Fault::NegativeZero) {
        costs.iter_mut().filter(|cost| **cost < 1e-100).for_each(|cost| *cost = -0.0);
    }
}

/// The bound that a search claims when its level is just under `reached`, and the checker's.
fn bounds(problem: &PowerProblem, reached: f64) -> (f64, f64) {
    const BOXES: u64 = 150;
    let mut scaled = Scaled::default();
    scaled.load(problem);
    let members = scaled.senders().map(|node| Member { node, share: FULL_SHARE }).collect();
    let proof = Recording::default();
    let mut tree = Tree::new(Part::new(problem, &scaled, members), &scaled, 0, Some(proof.sink()));
    while tree.boxes() < BOXES && !tree.is_finished() {
        tree.advance(reached / problem.total_weight() - 1e-5, BOXES);
    }
    (tree.bound() * problem.total_weight(), proof.check(problem).unwrap_or(f64::INFINITY))
}

#[test]
fn each_planted_fault_gives_false_bounds_and_the_checker_confirms_none() {
    let solved =
        small_problems(Objective::SumRate).map(|problem| (grid_optimum(&problem), problem));
    let solved: Vec<_> = solved.filter(|(optimum, _)| optimum.is_finite()).collect();
    let false_bounds = |fault| {
        PLANTED.set(fault);
        let is_false = |(optimum, problem): &&(f64, PowerProblem)| {
            let (claimed, checked) = bounds(problem, *optimum);
            assert!(checked >= *optimum, "{fault:?} gives {checked} for {optimum}: {problem:?}");
            claimed < optimum - 1e-6
        };
        solved.iter().filter(is_false).count()
    };
    // A fault is planted in one thread only.
    let alone = rayon_core::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    assert_eq!(alone.install(|| false_bounds(None)), 0);
    for fault in [Fault::CutTooFar, Fault::DroppedBox, Fault::NegativeZero] {
        let count = alone.install(|| false_bounds(Some(fault)));
        println!("{fault:?}: {count} false bounds on {} problems", solved.len());
        assert!(count > 0, "{fault:?} did no harm, so it tests nothing");
    }
}
