//! What each conformance case asks.

use easyo_model::{Controller, Observer, PowerProblem, PowerSolver, State};

use super::problems::{Field, rescaled, written};
use crate::judge::Certified;
use crate::steady;

type Verdict = Result<(), String>;
type Case = fn(&mut dyn PowerSolver) -> Verdict;

pub(super) const CASES: &[(&str, Case)] = &[
    ("no-links", |solver| cold(solver, [written(&[(2.0, 1.0)], &[]), written(&[], &[])])),
    ("no-weight", |solver| {
        cold(solver, [written(&[(2.0, 1.0); 2], &[(0, 0.0, 50.0, &[(1, 1.0)])])])
    }),
    ("one-link", |solver| {
        // Under the limit, exactly at it, held by it, and with free energy.
        let prices = [40.0, 6.0, 0.5, 0.0];
        cold(solver, prices.map(|price| written(&[(2.0, price)], &[(0, 12.0, 50.0, &[])])))
    }),
    ("zero-prices", |solver| random(solver, Field { free: 1.0, ..Field::PLAIN })),
    ("zero-cross-gains", |solver| {
        let links =
            [(0, 3.0, 50.0, &[(1, 0.0)][..]), (1, 5.0, 20.0, &[(0, 0.0)]), (1, 1.0, 9.0, &[])];
        cold(solver, [written(&[(2.0, 9.0), (2.0, 0.0)], &links)])
    }),
    ("silent-interferer", |solver| {
        let links = [(0, 3.0, 50.0, &[(1, 1e6), (2, 1e6)][..]), (1, 0.0, 20.0, &[(0, 4.0)])];
        cold(solver, [written(&[(2.0, 9.0), (2.0, 0.0), (2.0, 0.0)], &links)])
    }),
    ("dead-links", |solver| {
        // One has no gain, and one a sender with no power.
        let links = [
            (0, 3.0, 0.0, &[(2, 1.0)][..]),
            (1, 2.0, 20.0, &[]),
            (2, 4.0, 30.0, &[(0, 5.0), (1, 5.0)]),
        ];
        cold(solver, [written(&[(2.0, 1.0), (0.0, 1.0), (2.0, 7.0)], &links)])
    }),
    ("optimal-start", |solver| {
        // Full power is optimal here, and exactly stationary for the second problem.
        let links = [(0, 1.0, 50.0, &[(1, 1.0)][..]), (1, 1.0, 50.0, &[(0, 1.0)])];
        cold(solver, [0.0, 0.5].map(|price| written(&[(1.0, price); 2], &links)))?;
        warm(solver, [1; 3].map(|seed| Field::PLAIN.draw(seed)))
    }),
    ("changing-network", |solver| {
        let sizes = [9, 9, 3, 24, 1, 24, 24].into_iter().zip(0..);
        warm(solver, sizes.map(|(nodes, seed)| Field { nodes, ..Field::PLAIN }.draw(seed)))
    }),
    ("other-units", |solver| {
        let (problem, units) =
            (Field::PLAIN.draw(2), [(1e-9, 1.0, 1e-15), (1e9, 1e-6, 1.0), (1.0, 1e6, 1e9)]);
        cold(solver, units.map(|(weight, power, signal)| rescaled(&problem, weight, power, signal)))
    }),
    ("noise-limited", |solver| random(solver, Field { loudness: 1e-3, ..Field::PLAIN })),
    ("interference-limited", |solver| random(solver, Field { loudness: 1e12, ..Field::PLAIN })),
    ("uneven-weights", |solver| random(solver, Field { decades: 12.0, ..Field::PLAIN })),
    ("negligible-weights", |solver| {
        // A node that the objective cannot feel still needs a power that does not underflow.
        random(solver, Field { decades: 90.0, loudness: 1e12, ..Field::PLAIN })
    }),
    ("awkward", |solver| family(solver, "awkward")),
    ("channels-20", |solver| family(solver, "channels-20")),
    ("crowded-20", |solver| family(solver, "crowded-20")),
    ("one-channel-20", |solver| family(solver, "one-channel-20")),
    ("field-200", |solver| family(solver, "field-200")),
    ("reset", reset),
    ("observer", observer),
    ("closed-loop", closed_loop),
];

fn judge(solver: &mut dyn PowerSolver, certified: &Certified, number: usize) -> Verdict {
    let attempt = certified.attempt(solver);
    attempt
        .within(solver.tolerance())
        .map(drop)
        .map_err(|cause| format!("problem {number}: {cause}"))
}

fn cold(solver: &mut dyn PowerSolver, problems: impl IntoIterator<Item = PowerProblem>) -> Verdict {
    problems.into_iter().zip(1..).try_for_each(|(problem, number)| {
        solver.reset();
        judge(solver, &Certified::new(problem), number)
    })
}

fn warm(solver: &mut dyn PowerSolver, problems: impl IntoIterator<Item = PowerProblem>) -> Verdict {
    problems
        .into_iter()
        .zip(1..)
        .try_for_each(|(problem, number)| judge(solver, &Certified::new(problem), number))
}

fn random(solver: &mut dyn PowerSolver, field: Field) -> Verdict {
    cold(solver, (0..12).map(|seed| field.draw(seed)))
}

fn family(solver: &mut dyn PowerSolver, name: &str) -> Verdict {
    let (_, lines) = easyo_golden::PROBLEMS
        .iter()
        .find(|(known, _)| *known == name)
        .ok_or("there is no such family")?;
    cold(
        solver,
        lines.lines().map(|line| {
            serde_json::from_str::<easyo_model::format::ProblemSpec>(line).unwrap().build().unwrap()
        }),
    )
}

/// After a reset, nothing of an earlier problem may show in the answer.
fn reset(solver: &mut dyn PowerSolver) -> Verdict {
    let problem = Certified::new(Field::PLAIN.draw(3));
    let powers = |solver: &mut dyn PowerSolver| {
        problem
            .attempt(solver)
            .answer
            .map(|answer| answer.powers)
            .map_err(|error| error.to_string())
    };
    let first = powers(solver)?;
    warm(solver, [Field::PLAIN.draw(4)])?;
    solver.reset();
    if powers(solver)? != first {
        return Err("a solve after `reset` differs from a new solver's first".to_owned());
    }
    Ok(())
}

/// Reporting iterates is optional; but they must be feasible and in order, and spoil nothing.
fn observer(solver: &mut dyn PowerSolver) -> Verdict {
    let certified = Certified::new(Field::PLAIN.draw(5));
    let (mut powers, mut iterates) = (vec![0.0; certified.problem.links().len()], Vec::new());
    let mut listen = |iteration: u32, write: &mut dyn FnMut(&mut [f64])| {
        let mut powers = vec![0.0; certified.problem.links().len()];
        write(&mut powers);
        iterates.push((iteration, certified.problem.objective(&powers)));
    };
    let solved = solver.solve(&certified.problem, &mut powers, &mut Observer::new(&mut listen));
    let answer = solved.and_then(|_| certified.judge(powers)).map_err(|error| error.to_string())?;
    if let Some((iteration, Err(fault))) = iterates.iter().find(|(_, objective)| objective.is_err())
    {
        Err(format!("iterate {iteration} is infeasible: {fault}"))
    } else if !iterates.is_sorted_by_key(|(iteration, _)| iteration) {
        Err("the iterations are not numbered in order".to_owned())
    } else if answer.gap > solver.tolerance() {
        Err(format!("while it is observed, the gap is {:.2e}", answer.gap))
    } else {
        Ok(())
    }
}

fn closed_loop(solver: &mut dyn PowerSolver) -> Verdict {
    let (system, mut reference) = (steady::system(), crate::judge::reference());
    let (mut controller, mut state) = (Controller::new(&system, 1), State::initial(&system));
    let problems = (0..steady::SLOTS).map(|_| {
        state
            .advance(&system, controller.decide(&state, &mut reference).expect("newton solves it"));
        controller.problem().clone()
    });
    warm(solver, problems)
}
