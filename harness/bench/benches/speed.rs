//! Speed, as ratios of medians taken in one run on one thread. Ratios depend on the processor, so
//! each limit is twice as bad as the worst that has been measured.

use std::process::ExitCode;
use std::time::Instant;

use easyo::model::PowerProblem;
use easyo_bench::{ColdSolves, Limit, Running, Verdicts, Workload, backend, families};
use indicatif::ProgressBar;

const FAMILIES: [&str; 4] = ["channels-20", "crowded-20", "one-channel-20", "field-200"];
/// The backends built on someone else's solver, but for Clarabel, which is far slower.
const PEERS: [&str; 4] = ["panoc", "argmin", "argmin-cg", "argmin-gd"];

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// For each contender, the median in microseconds of all the seconds that `measure` returns for
/// it. They take turns for so many `rounds`, so that a slow spell of the machine hits them all.
fn in_turns<T>(
    rounds: u64,
    contenders: impl IntoIterator<Item = T>,
    measure: impl Fn(&mut T) -> Vec<f64>,
) -> Vec<f64> {
    let mut contenders: Vec<_> = contenders.into_iter().map(|one| (one, Vec::new())).collect();
    let bar = ProgressBar::new(rounds + 1);
    for round in bar.wrap_iter(0..=rounds) {
        for (contender, times) in &mut contenders {
            // The first round warms up.
            times.extend(measure(contender).into_iter().filter(|_| round > 0));
        }
    }
    bar.finish_and_clear();
    contenders.into_iter().map(|(_, times)| median(times) * 1e6).collect()
}

fn seconds_for_each_slot(running: &mut Running, slots: u64) -> f64 {
    let started = Instant::now();
    running.slots(slots);
    started.elapsed().as_secs_f64() / slots as f64
}

fn family(name: &str) -> Vec<PowerProblem> {
    families().into_iter().find(|(known, _)| *known == name).expect("a built-in family").1
}

/// Both sides are asked for the same gap, and timed until the certificate first accepts an iterate.
fn against_the_fastest_peer(verdicts: &mut Verdicts) {
    for (gap, limits) in [(1e-6, [1.9, 2.4, 3.0, 1.2]), (1e-9, [2.25, 2.8, 2.35, 1.3])] {
        for (name, least) in FAMILIES.into_iter().zip(limits) {
            let problems = family(name);
            let solves =
                |solver: &str| ColdSolves::until_accepted(&backend(solver), &problems, gap);
            // Each turn has two passes, of which the first only refills the caches.
            let times = in_turns(41, PEERS.into_iter().chain(["newton"]).map(solves), |solves| {
                solves.seconds();
                solves.seconds()
            });
            let fastest = PEERS.into_iter().zip(&times).min_by(|a, b| a.1.total_cmp(b.1));
            let (peer, &time) = fastest.expect("there are peers");
            let name = format!("{name} at {gap:e}: {peer} / newton");
            verdicts.ratio(&name, [time, times[PEERS.len()]], Limit::AtLeast(least));
        }
    }
}

fn against_clarabel(verdicts: &mut Verdicts) {
    for (ours, name, least) in [
        ("newton", "channels-20", 157.5),
        ("newton", "crowded-20", 118.0),
        ("newton", "one-channel-20", 430.0),
        ("newton", "field-200", 187.5),
        ("bcd", "channels-20", 31.0),
    ] {
        let problems = family(name);
        let solves = ["clarabel", ours].map(|s| ColdSolves::until_stopped(&backend(s), &problems));
        let times = in_turns(31, solves, ColdSolves::seconds);
        let name = format!("{name}: clarabel / {ours}");
        verdicts.ratio(&name, [times[0], times[1]], Limit::AtLeast(least));
    }
}

/// The time of a slot for each workload, with its backend, in turns of its number of slots. A turn
/// should be long beside the time that it takes to refill the caches after the other's.
fn closed_loops(rounds: u64, sides: [(&Workload, &str, u64); 2]) -> [f64; 2] {
    let mut solvers = sides.map(|(_, name, _)| backend(name).solver());
    let running = (sides.iter().zip(&mut solvers))
        .map(|((workload, _, slots), solver)| (workload.start(solver), *slots));
    let times =
        in_turns(rounds, running, |(running, slots)| vec![seconds_for_each_slot(running, *slots)]);
    [times[0], times[1]]
}

fn slots_of_paper(verdicts: &mut Verdicts) {
    let (paper, shannon) = (Workload::settled("paper"), Workload::settled("shannon-paper"));
    let times = closed_loops(31, [(&paper, "clarabel", 100), (&paper, "newton", 5000)]);
    verdicts.ratio("a slot of paper: clarabel / newton", times, Limit::AtLeast(91.0));
    let times = closed_loops(31, [(&shannon, "pricing", 2000), (&paper, "newton", 5000)]);
    verdicts.ratio("a slot of paper: pricing / newton", times, Limit::AtMost(3.8));
}

fn large_networks(verdicts: &mut Verdicts) {
    let sizes = [200, 2000, 10_000, 100_000];
    let (grids, mut solvers) =
        (sizes.map(Workload::grid), sizes.map(|_| backend("newton").solver()));
    let running = grids.iter().zip(&mut solvers).map(|(grid, solver)| grid.start(solver));
    let times = in_turns(21, running.zip(sizes), |(running, nodes)| {
        let slots = if *nodes > 10_000 { 2 } else { 8 };
        let slot = |_| {
            running.restart();
            seconds_for_each_slot(running, 1) / *nodes as f64
        };
        (0..slots).map(slot).collect()
    });
    verdicts.growth("slot time for each node", &sizes, &times, &[2.78, 2.84, 4.16]);
}

fn collection_at_one_sink(verdicts: &mut Verdicts) {
    let networks = [10_000, 1000].map(Workload::collection);
    let mut solvers = [(); 2].map(|()| backend("newton").solver());
    let running = networks.iter().zip(&mut solvers).map(|(network, solver)| network.start(solver));
    let times = in_turns(9, running, |running| {
        running.restart();
        vec![seconds_for_each_slot(running, 100)]
    });
    let name = "a slot of collection: 10000 / 1000 nodes";
    verdicts.ratio(name, [times[0], times[1]], Limit::AtMost(30.4));
}

fn main() -> ExitCode {
    let mut verdicts = Verdicts::new("µs");
    against_the_fastest_peer(&mut verdicts);
    against_clarabel(&mut verdicts);
    slots_of_paper(&mut verdicts);
    large_networks(&mut verdicts);
    collection_at_one_sink(&mut verdicts);
    verdicts.finish()
}
