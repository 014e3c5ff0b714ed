//! Criterion benchmarks: each backend on the families of problems that it is made for, the
//! certificate, and a whole slot. `global`, whose solves can take seconds, has its own benchmark.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, SamplingMode};
use easyo::model::{Capacity, Certifier, Observer, PowerProblem, PowerSolver, Promise};
use easyo::{Backend, Registry};
use easyo_bench::{Workload, backend, families};

fn backends_for(capacity: Capacity) -> Vec<Backend> {
    let is_for = |backend: &&Backend| match backend.solver().promise() {
        Promise::HighSinr => capacity == Capacity::HighSinr,
        Promise::Local => capacity == Capacity::Shannon,
        Promise::Global => false,
        _ => backend.applies_to(capacity).is_ok(),
    };
    Registry::builtin().backends().iter().filter(is_for).cloned().collect()
}

fn solve_cold(solver: &mut dyn PowerSolver, problem: &PowerProblem, powers: &mut Vec<f64>) {
    powers.clear();
    powers.resize(problem.links().len(), 0.0);
    solver.reset();
    solver.solve(problem, powers, &mut Observer::default()).expect("the backend works");
}

/// One iteration is one pass over a family.
fn cold_solves(criterion: &mut Criterion) {
    for (family, problems) in families() {
        let mut group = criterion.benchmark_group(family);
        group.sampling_mode(SamplingMode::Flat);
        group.throughput(criterion::Throughput::Elements(problems.len() as u64));
        let (capacity, mut powers) = (problems[0].capacity(), Vec::new());
        for backend in backends_for(capacity) {
            let mut solver = backend.solver();
            group.bench_function(backend.name(), |bencher| {
                bencher.iter(|| {
                    problems
                        .iter()
                        .for_each(|problem| solve_cold(&mut solver, problem, &mut powers))
                });
            });
        }
        if capacity != Capacity::HighSinr {
            continue;
        }

        let (mut solver, mut certifier) = (backend("newton").solver(), Certifier::default());
        let hint = |problem| {
            solve_cold(&mut solver, problem, &mut powers);
            (problem, powers.clone())
        };
        let hinted: Vec<_> = problems.iter().map(hint).collect();
        group.bench_function("certificate", |bencher| {
            bencher.iter(|| {
                for (problem, hint) in &hinted {
                    black_box(certifier.upper_bound(problem, hint));
                }
            });
        });
    }
}

/// One iteration is one slot of a closed loop, with all checks on.
fn slots(criterion: &mut Criterion) {
    for (scenario, capacity) in [
        ("paper", Capacity::HighSinr),
        ("lean", Capacity::HighSinr),
        ("shannon-paper", Capacity::Shannon),
    ] {
        let (mut group, workload) =
            (criterion.benchmark_group(format!("slot-{scenario}")), Workload::settled(scenario));
        group.sampling_mode(SamplingMode::Flat);
        for backend in backends_for(capacity) {
            let mut solver = backend.solver();
            let mut running = workload.start(&mut solver);
            group.bench_function(backend.name(), |bencher| bencher.iter(|| running.slots(1)));
        }
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .nresamples(10_000)
        .configure_from_args();
    cold_solves(&mut criterion);
    slots(&mut criterion);
    criterion.final_summary();
}
