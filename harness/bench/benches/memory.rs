//! Memory, from a count of every allocation. It fails if a ratio is beyond its limit.

use std::process::ExitCode;

use allocation_counter::measure;
use easyo_bench::{Limit, Verdicts, Workload, backend};

fn peak_kilobytes(work: impl FnOnce()) -> f64 {
    measure(work).bytes_max as f64 / 1000.0
}

fn main() -> ExitCode {
    let mut verdicts = Verdicts::new("kB");

    // Generating the scenario and parsing it are included.
    let sizes = [200, 2000, 10_000];
    let peaks = sizes.map(|nodes| {
        peak_kilobytes(|| Workload::grid(nodes).start(&mut backend("newton").solver()).slots(5))
    });
    verdicts.growth(
        "peak heap for each node",
        &sizes,
        &[0, 1, 2].map(|k| peaks[k] / sizes[k] as f64),
        // 1.5 times for each tenfold in size.
        &[1.5, 1.33],
    );
    verdicts.ratio("peak heap at 10000 nodes / 500 MB", [peaks[2], 500_000.0], Limit::AtMost(1.0));

    let paper = Workload::settled("paper");
    let peaks = [200_000, 20_000]
        .map(|slots| peak_kilobytes(|| paper.start(&mut backend("newton").solver()).slots(slots)));
    verdicts.ratio("peak heap of a run: ten times the slots", peaks, Limit::AtMost(1.05));

    let mut solver = backend("newton").solver();
    let mut running = paper.start(&mut solver);
    running.slots(20_000);
    let allocated = measure(|| running.slots(1000)).bytes_total as f64 / 1000.0;
    verdicts.ratio("allocated in 1000 later slots / 1 kB", [allocated, 1.0], Limit::AtMost(0.0));
    verdicts.finish()
}
