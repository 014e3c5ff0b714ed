//! What it costs to write a proof and to check it, beside the search alone.

use std::time::Instant;

use easyo::{Options, Registry};

/// Each with the most boxes for one problem.
const FAMILIES: [(&str, u64); 4] = [
    ("rayleigh-20", 1_000_000),
    ("imac[count=20,seed=2026]", 1_000_000),
    ("ad-hoc[count=2,seed=2026]", 300_000),
    ("d2d[count=2,seed=2026]", 300_000),
];

/// Problems are solved one at a time. A search may use all cores, and the checker uses one.
pub(crate) fn print() -> easyo::Result<()> {
    let global = Registry::builtin().find("global")?;
    let folder = tempfile::tempdir().expect("there is a temporary folder");
    let path = folder.path().join("bench.proof");
    println!("family                     search, s  with proof  checking  bytes/box  largest, kB");
    for (family, effort) in FAMILIES {
        let mut options = Options::default();
        options.effort = Some(effort);
        let [mut alone, mut writing, mut checking] = [0.0; 3];
        let [mut boxes, mut bytes, mut largest] = [0; 3];
        for problem in &easyo::read_problems(family)? {
            let problem = [problem];
            let solved = timed(&mut alone, || easyo::solve(&problem, &global, &options))?;
            timed(&mut writing, || easyo::solve_with_proof(&problem, &global, &options, &path))?;
            timed(&mut checking, || easyo::check_proof(&problem, &path, &options))?;
            let length = path.metadata().expect("the proof was written").len();
            boxes += solved[0].outcome.as_ref().map_or(0, |outcome| u64::from(outcome.iterations));
            bytes += length;
            largest = largest.max(length);
        }
        println!(
            "{family:26} {alone:9.3} {:10.2}× {:8.1}× {:10} {:12}",
            writing / alone,
            checking / alone,
            bytes / boxes.max(1),
            largest / 1000,
        );
    }
    Ok(())
}

fn timed<T>(seconds: &mut f64, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    *seconds += started.elapsed().as_secs_f64();
    result
}
