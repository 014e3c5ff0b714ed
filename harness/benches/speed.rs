//! The speed targets, as ratios of medians taken in one run on one thread. It fails on a miss.

mod verdicts;

use std::process::ExitCode;
use std::time::Instant;

use easyo::bench::{Workload, backend, cold_times, families};
use verdicts::Verdicts;

/// The two sides of each ratio take turns this often, so that a slow spell hits both.
const ROUNDS: usize = 41;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// For each contender, the median of all that `measure` returns for it.
fn in_turns<T, const N: usize>(
    mut contenders: [T; N],
    measure: impl Fn(&mut T) -> Vec<f64>,
) -> [f64; N] {
    let mut times = [const { Vec::new() }; N];
    for round in 0..=ROUNDS {
        for (contender, times) in contenders.iter_mut().zip(&mut times) {
            let measured = measure(contender);
            // The first round warms up.
            times.extend(measured.into_iter().filter(|_| round > 0));
        }
    }
    times.map(median)
}

fn seconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

fn main() -> ExitCode {
    let (mut verdicts, families) = (Verdicts::new("µs"), families());
    for (name, family, target) in [
        ("newton", "channels-20", 300.0),
        ("newton", "crowded-20", 300.0),
        ("newton", "one-channel-20", 300.0),
        ("newton", "field-200", 100.0),
        ("bcd", "channels-20", 30.0),
    ] {
        let (_, problems) =
            families.iter().find(|(known, _)| *known == family).expect("a golden family");
        let solvers = ["clarabel", name].map(|name| backend(name).solver());
        let times = in_turns(solvers, |solver| cold_times(solver, problems));
        verdicts.ratio(
            &format!("{family}, cold: clarabel / {name}"),
            times.map(|time| time * 1e6),
            target..=f64::INFINITY,
        );
    }

    let paper = Workload::settled("paper");
    let [mut clarabel, mut newton] = ["clarabel", "newton"].map(|name| backend(name).solver());
    // Each turn is long beside the time that it takes to refill the caches after the other's.
    let turns = [(paper.start(&mut clarabel), 100), (paper.start(&mut newton), 5000)];
    let times = in_turns(turns, |(running, slots)| {
        vec![seconds(|| running.slots(*slots)) * 1e6 / *slots as f64]
    });
    verdicts.ratio("paper, a checked slot: clarabel / newton", times, 300.0..=f64::INFINITY);

    let sizes = [200, 2000, 10_000];
    let (grids, mut solvers) =
        (sizes.map(Workload::grid), sizes.map(|_| backend("newton").solver()));
    let mut solvers = solvers.iter_mut().zip(sizes);
    let running = grids
        .each_ref()
        .map(|grid| solvers.next().map(|(solver, nodes)| (grid.start(solver), nodes)));
    let times = in_turns(
        running.map(|running| running.expect("one solver for each size")),
        |(running, nodes)| {
            let slot = |_| {
                running.restart();
                seconds(|| running.slots(1)) * 1e6 / *nodes as f64
            };
            (0..8).map(slot).collect()
        },
    );
    verdicts.growth("slot time for each node", sizes, times);
    verdicts.finish()
}
