//! The checker on altered, cut-off and foreign proofs: it fails, or its bound is still true.

use easyo_proof::{END, HEADER, Proof};

use super::testing::{Kind, Recording, for_checker, grid_optimum};
use crate::*;

/// For a longer run, set the variable `EASYO_PROOF_CASES`.
const CASES: u64 = 20_000;
const TAGS: &[u8] = b"WVGNRBTKIPFCMLHUXQE.";
const EXTREMES: [f64; 12] =
    [0.0, -0.0, 5e-324, 1e-280, 1e-100, 1.0, -1.0, 1e100, 1e200, f64::MAX, f64::MIN, f64::INFINITY];

/// A problem, with an objective that enumeration reaches and a proof of a bound just above that.
struct Proved {
    problem: PowerProblem,
    plain: easyo_proof::Problem,
    reached: f64,
    bound: f64,
    file: Vec<u8>,
}

impl Proved {
    fn new(problem: PowerProblem) -> Self {
        let mut search = GlobalSearch::new(&problem).unwrap();
        let proof = Recording::default();
        search.log_to(proof.sink());
        search.run(Goal::Close { gap: 1e-7 }, 40);
        Self {
            plain: for_checker(&problem),
            reached: grid_optimum(&problem).max(search.best_objective()),
            bound: search.upper_bound(),
            file: proof.file(),
            problem,
        }
    }

    /// Of the convex problem on the same data, with its certificate taken at the best powers.
    fn convex(&self) -> Self {
        let problem = self.problem.high_sinr();
        let mut plain = for_checker(&problem);
        plain.objective = easyo_proof::Objective::HighSinrSumRate;
        let hint = climb(&problem);
        let numbers: Vec<_> = hint.iter().flat_map(|power| power.to_le_bytes()).collect();
        Self {
            plain,
            reached: grid_optimum(&problem).max(problem.objective(&hint).unwrap()),
            bound: Certifier::default().upper_bound(&problem, &hint),
            file: [HEADER, b"H", &numbers, &[END]].concat(),
            problem,
        }
    }

    fn check(&self, file: &[u8]) -> Result<f64, easyo_proof::Error> {
        Proof::open(file)?.check(&self.plain)
    }

    /// Returns whether `file` is accepted.
    fn assert_no_false_bound(&self, file: &[u8]) -> bool {
        let Ok(bound) = self.check(file) else { return false };
        let Self { reached, problem, .. } = self;
        assert!(bound >= *reached, "{bound} is under {reached}: {problem:?} {file:?}");
        true
    }
}

/// Changes one power at a time, by ever smaller factors, while that gains.
fn climb(problem: &PowerProblem) -> Vec<f64> {
    let mut powers = vec![0.01; problem.links().len()];
    let value = |powers: &[f64]| problem.objective(powers).unwrap_or(f64::NEG_INFINITY);
    for round in 0..400 {
        let step = if round % 2 == 0 { 2.0 } else { -2.0 } * 0.96f64.powi(round);
        for link in 0..powers.len() {
            let mut other = powers.clone();
            other[link] *= step.exp();
            if value(&other) > value(&powers) {
                powers = other;
            }
        }
    }
    powers
}

/// Every objective, with every mix of constraints for the sum rate. Neighbours have the same shape.
fn all_proved() -> Vec<Proved> {
    let efficiency = Objective::EnergyEfficiency { circuit_power: 0.5 };
    let others = [Objective::MaxMin, Objective::ProportionalFair, efficiency];
    let mut all = Vec::new();
    for (nodes, decades) in [(2, 2.5), (3, 2.5), (3, 40.0)] {
        let draw = |objective, seed| Kind { objective, nodes, links: 3, decades }.draw(seed);
        let sum_rates: Vec<_> =
            (0..32).map(|seed| Proved::new(draw(Objective::SumRate, seed))).collect();
        all.extend(sum_rates[..8].iter().map(Proved::convex));
        all.extend(sum_rates);
        for objective in others {
            all.extend((0..32).step_by(5).map(|seed| Proved::new(draw(objective, seed))));
        }
    }
    all
}

/// Seeded choices.
struct Dice {
    seed: u64,
    thrown: u64,
}

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.thrown += 1;
        (keyed_uniform(&[self.seed, self.thrown]) * count as f64) as usize
    }

    fn pick<'a, T>(&mut self, list: &'a [T]) -> &'a T {
        &list[self.below(list.len())]
    }
}

/// Makes one change after the first line. Most changes at the start of a step leave a valid proof.
fn alter(file: &mut Vec<u8>, proved: &Proved, other: &Proved, dice: &mut Dice) {
    let anywhere = HEADER.len() + dice.below(file.len() - HEADER.len());
    let tag = (anywhere..file.len()).find(|&at| TAGS.contains(&file[at])).unwrap_or(anywhere);
    let up_to = |at: usize, length: usize| at..(at + length).min(file.len() - 1);
    let (range, new) = match dice.below(8) {
        0 => (up_to(anywhere, 1), vec![file[anywhere] ^ (1 << dice.below(8))]),
        1 => (up_to(anywhere, 1), vec![dice.below(256) as u8]),
        2 => (up_to(tag, dice.below(2)), vec![*dice.pick(TAGS)]),
        3 => (up_to(tag, 1 + dice.below(14)), Vec::new()),
        4 => {
            let at = tag + dice.pick(&[1, 5, 9, 17, 25, 33, 41]);
            (up_to(at.min(file.len() - 1), 8), dice.pick(&EXTREMES).to_le_bytes().to_vec())
        }
        // Cuts at a level just under the optimum must keep it, or the bound would be that level.
        5 => {
            let mut level = proved.reached / proved.problem.total_weight();
            level -= 0.1f64.powi(dice.below(9) as i32);
            let levels = (anywhere..file.len() - 1).filter(|&at| file[at - 3..=at] == *b"W\0\0L");
            for at in levels.filter(|at| at + 9 < file.len()).collect::<Vec<_>>() {
                file[at + 1..at + 9].copy_from_slice(&level.to_le_bytes());
            }
            return;
        }
        6 => (tag..tag, dice.pick(&[&b"K"[..], b"KN", b"KRKR", b"F\0\0\0\0", b"C"]).to_vec()),
        _ => {
            let from = dice.below(other.file.len());
            (tag..tag, other.file[from..].iter().take(dice.below(60)).copied().collect())
        }
    };
    file.splice(range, new);
}

/// `problem` with some of its numbers changed a little or a lot.
fn altered(problem: &PowerProblem, dice: &mut Dice) -> Option<PowerProblem> {
    let mut change = |value: &mut f64| {
        *value *= dice.pick(&[1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.99, 1.01, 0.1, 10.0, 0.0]);
    };
    let mut nodes = problem.nodes().to_vec();
    nodes.iter_mut().flat_map(|node| [&mut node.price, &mut node.max_power]).for_each(&mut change);
    let mut builder =
        ProblemBuilder::new(problem.capacity(), problem.objective_kind(), nodes).ok()?;
    for link in problem.links() {
        let mut heard = link.interference.to_vec();
        heard.iter_mut().for_each(|by| change(&mut by.gain));
        let mut link = PowerLink { interference: &heard, ..link };
        let PowerLink { weight, gain, self_gain, min_rate, max_rate, .. } = &mut link;
        [weight, gain, self_gain, min_rate, max_rate].into_iter().for_each(&mut change);
        builder.push(link).ok()?;
    }
    builder.finish().ok()
}

#[test]
fn no_change_to_a_proof_or_its_problem_gives_a_false_bound() {
    let cases = std::env::var("EASYO_PROOF_CASES").map_or(CASES, |text| text.parse().unwrap());
    let all = all_proved();
    let mut accepted = 0;
    for seed in 0..cases {
        let dice = &mut Dice { seed, thrown: 0 };
        let proved = dice.pick(&all);
        let mut file = proved.file.clone();
        if seed % 100 == 0 {
            let Some(problem) = altered(&proved.problem, dice) else { continue };
            let mut plain = for_checker(&problem);
            plain.objective = proved.plain.objective;
            let reached = grid_optimum(&problem);
            Proved { problem, plain, reached, file: Vec::new(), ..*proved }
                .assert_no_false_bound(&file);
            continue;
        }
        for _ in 0..=dice.below(3) {
            alter(&mut file, proved, dice.pick(&all), dice);
        }
        accepted += u64::from(proved.assert_no_false_bound(&file));
    }
    println!("{accepted} of {cases} were accepted");
    assert!((cases / 10..cases * 9 / 10).contains(&accepted), "{accepted} of {cases}");
}

#[test]
fn a_whole_proof_gives_its_bound_a_cut_off_one_fails_and_a_foreign_one_proves_nothing_false() {
    let all = all_proved();
    for proved in &all {
        let Proved { problem, bound, file, .. } = proved;
        let checked = proved.check(file).unwrap();
        let allowed = 1e-8 * (bound.abs() + problem.gap_unit());
        let is_close = checked == *bound || (checked - bound).abs() <= allowed;
        assert!(is_close, "{checked} for {bound}: {problem:?}");
        for length in (HEADER.len()..file.len()).rev().step_by(1 + file.len() / 20) {
            assert_eq!(proved.check(&file[..length]).unwrap_err().cause, "the file is cut off");
        }
        all.iter().for_each(|other| _ = proved.assert_no_false_bound(&other.file));
    }
}

#[test]
fn a_negative_zero_given_straight_to_the_checker_changes_no_bound() {
    for mut proved in all_proved() {
        let bound = proved.check(&proved.file);
        let nodes = proved.plain.nodes.iter_mut().map(|node| &mut node.price);
        let links = proved.plain.links.iter_mut();
        let links =
            links.flat_map(|link| [&mut link.weight, &mut link.self_gain, &mut link.min_rate]);
        nodes.chain(links).filter(|value| **value == 0.0).for_each(|value| *value = -0.0);
        assert_eq!(proved.check(&proved.file), bound, "{:?}", proved.problem);
    }
}
