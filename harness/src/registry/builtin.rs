//! The built-in backends and their parameters: the only place where the harness names a backend.

use easyo_argmin::Argmin;
use easyo_baselines::{FullPower, Greedy, RandomPower};
use easyo_bcd::{Bcd, DistributedBcd, Order};
use easyo_check::{Backend, Parameters, Progress};
use easyo_global::Global;
use easyo_model::{Features, GlobalSearch};
use easyo_panoc::Panoc;
use easyo_wmmse::{FpLinQ, Wmmse};

/// The quick methods that a new one is set against.
pub(super) const BASELINES: &str =
    "pricing,wmmse[iterations=100],fplinq,greedy,full-power,random-power";

/// The names that programs were free to register in earlier releases.
pub(super) const LATER_NAMES: [&str; 4] = ["fplinq", "greedy", "full-power", "random-power"];

/// The backend that runs when none is named.
pub(super) fn default_name(features: Features) -> &'static str {
    if features.is_convex() {
        "newton"
    } else if features.is_extended() {
        "global"
    } else {
        "pricing"
    }
}

/// The solver that the harness itself uses where it needs a local optimum under Shannon capacity.
pub(crate) fn shannon_reference() -> impl easyo_model::PowerSolver {
    easyo_pricing::Pricing::default()
}

pub(super) fn backends(progress: Progress) -> Vec<Backend> {
    vec![
        Backend::new("projected Newton on node totals", easyo_newton::Newton::default),
        Backend::with_parameters("exact block updates, one node at a time", bcd),
        Backend::with_parameters("block updates by messages alone", distributed_bcd),
        Backend::new("interior point on exponential cones", easyo_clarabel::Clarabel::default),
        Backend::with_parameters("L-BFGS", lbfgs),
        Backend::new("nonlinear conjugate gradients", Argmin::conjugate_gradient),
        Backend::new("steepest descent", Argmin::steepest_descent),
        Backend::with_parameters("PANOC, a quasi-Newton method with bounds", panoc),
        Backend::new("interference pricing, with restarts", easyo_pricing::Pricing::default),
        Backend::with_parameters("weighted minimum mean square error", wmmse),
        Backend::with_parameters("branch and bound", move |given| global(given, progress.clone())),
        Backend::with_parameters("fractional programming, rounded to on or off", fplinq),
        Backend::new("links switched on one by one, the best first", || Greedy),
        Backend::new("every node at its limit", || FullPower),
        Backend::with_parameters("every node at a random power", random_power),
        // `just new-solver` adds its line above this one.
    ]
}

fn bcd(parameters: &mut Parameters) -> Bcd {
    let about = "extrapolate between sweeps; false gives the EASYO paper's algorithm";
    let accelerate = parameters.flag("accelerate", true, about);
    let about = "the order in which a sweep updates the nodes";
    let order = parameters.choice("order", "cyclic", &["cyclic", "random"], about);
    let seed = parameters.integer("seed", 1, .., "the seed of the random order");
    let order = if order == "random" { Order::Random { seed } } else { Order::Cyclic };
    Bcd::default().with_acceleration(accelerate).with_order(order)
}

fn distributed_bcd(parameters: &mut Parameters) -> DistributedBcd {
    let about = "add momentum; false gives the EASYO paper's algorithm";
    let solver =
        DistributedBcd::default().with_acceleration(parameters.flag("accelerate", true, about));
    let loss = parameters.number("loss", 0.0, 0.0..1.0, "the probability that a message is lost");
    let about = "the most rounds by which a message is late";
    let max_delay = parameters.integer("max_delay", 0, 0..=1000, about);
    let seed = parameters.integer("seed", 1, .., "the seed of the losses and delays");
    if loss > 0.0 || max_delay > 0 { solver.with_faults(loss, max_delay, seed) } else { solver }
}

fn lbfgs(parameters: &mut Parameters) -> Argmin {
    let about = "how many past steps L-BFGS remembers";
    Argmin::lbfgs().with_memory(parameters.integer("memory", Argmin::MEMORY, 1..=1000, about))
}

fn panoc(parameters: &mut Parameters) -> Panoc {
    let about = "how many past steps its L-BFGS remembers";
    Panoc::default().with_memory(parameters.integer("memory", Panoc::MEMORY, 1..=1000, about))
}

fn wmmse(parameters: &mut Parameters) -> Wmmse {
    let about = "take this many textbook steps, and no more; papers take 100";
    parameters
        .optional_integer("iterations", 0.., about)
        .map_or_else(Wmmse::default, Wmmse::textbook)
}

fn fplinq(parameters: &mut Parameters) -> FpLinQ {
    FpLinQ::new(parameters.integer("iterations", 100, 0.., "the steps before rounding"))
}

fn random_power(parameters: &mut Parameters) -> RandomPower {
    RandomPower::new(parameters.integer("seed", 1, .., "the seed of the powers"))
}

fn global(parameters: &mut Parameters, progress: Progress) -> Global {
    let about = "the most boxes (ranges of powers) in one search; unless set, --effort decides";
    let effort = parameters.integer("effort", GlobalSearch::DEFAULT_EFFORT, 1.., about);
    let global = Global::default().with_progress(move |search| progress.report_search(search));
    if parameters.is_given("effort") { global.with_effort(effort) } else { global }
}
