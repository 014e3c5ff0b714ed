//! How far the bound is above the best powers at the time limit, on the networks that papers use.

use std::time::{Duration, Instant};

use easyo::{Options, Registry, Status};
use easyo_model::{Observer, PowerProblem, PowerSolver};

use crate::published::{self, Found};
use crate::{TIME_LIMIT, median};

/// A search stops at this relative gap.
const TOLERANCE: f64 = 0.01;
/// Not one of the seeds on which the search was tuned.
const SEED: u64 = 2026;
/// The families of 20 links are quick, and get this many times more problems.
const MORE_IF_QUICK: usize = 3;

type Published = fn(&PowerProblem, f64, Option<Duration>) -> Found;

const FAMILIES: [(&str, &str, Published); 8] = [
    ("ad-hoc", "", published::sum_rate::<20>),
    ("gaussian", "pairs=20,snr_db=20,cross_db=-13,", published::sum_rate::<20>),
    ("cellular", "", published::sum_rate::<20>),
    ("d2d", "", published::sum_rate::<50>),
    ("dual-slope", "pairs=50,field=1581,", published::sum_rate::<50>),
    ("imac", "cells=20,users=4,", published::sum_rate::<80>),
    ("cell-grid", "", published::sum_rate::<100>),
    ("d2d", "pairs=1000,field=2236,", published::sum_rate::<1000>),
];

/// The published method gets the first problem of each family, for the same time on one core.
pub(crate) fn print(count: usize) -> easyo::Result<()> {
    let registry = Registry::builtin();
    let global = registry.find("global")?;
    let mut options = Options::default();
    options.relative_tolerance = Some(TOLERANCE);
    options.time_limit = Some(TIME_LIMIT);
    println!(
        "family      links  closed to 1%  median seconds  median above  published above  pricing   wmmse"
    );
    for (family, parameters, published) in FAMILIES {
        let read = |count| {
            easyo::read_problems(format!("{family}[{parameters}count={count},seed={SEED}]"))
        };
        let links = read(1)?[0].links().len();
        let problems = read(match links {
            ..=20 => MORE_IF_QUICK * count,
            1000.. => 1,
            _ => count,
        })?;
        let mut closed = 0;
        let mut seconds = Vec::new();
        let mut above = Vec::new();
        let mut best = Vec::new();
        for problem in &problems {
            let started = Instant::now();
            let solution = easyo::solve(&[problem], &global, &options)?.remove(0);
            seconds.push(started.elapsed().as_secs_f64());
            closed += usize::from(solution.status == Status::Optimal);
            above.push(100.0 * solution.relative_gap.unwrap_or(f64::INFINITY));
            best.push(solution.objective.unwrap_or(f64::NAN));
        }
        let theirs = published(&problems[0], TOLERANCE * best[0], Some(TIME_LIMIT));
        let share = |name: &str| -> easyo::Result<f64> {
            let mut solver = registry.find(name)?.solver();
            let shares = problems
                .iter()
                .zip(&best)
                .map(|(problem, best)| value(&mut solver, problem) / best);
            Ok(100.0 * shares.sum::<f64>() / problems.len() as f64)
        };
        println!(
            "{family:11} {links:5} {:>13} {:15.2} {:12.1}% {:15.0}% {:7.2}% {:6.1}%",
            format!("{closed} of {}", problems.len()),
            median(seconds),
            median(above),
            100.0 * (theirs.bound / best[0] - 1.0),
            share("pricing")?,
            share("wmmse[iterations=100]")?,
        );
    }
    Ok(())
}

fn value(solver: &mut impl PowerSolver, problem: &PowerProblem) -> f64 {
    let mut powers = vec![0.0; problem.links().len()];
    solver.solve(problem, &mut powers, &mut Observer::default()).expect("it solves");
    problem.objective(&powers).expect("the powers are feasible")
}
