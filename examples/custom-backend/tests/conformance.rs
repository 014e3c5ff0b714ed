//! The conformance suite, whole and one case at a time, and random problems.

use custom_backend::FixedPoint;
use easyo_check::{Backend, Options, conformance, stress};

fn backend(damping: f64) -> Backend {
    Backend::new("the plain fixed-point iteration", move || FixedPoint::new(damping))
}

#[test]
fn passes_every_case() {
    conformance::run(&backend(0.0)).unwrap();
}

#[test]
fn copes_with_free_energy_when_damped() {
    conformance::run_case(&backend(0.5), "zero-prices").unwrap();
}

#[test]
fn passes_random_problems() {
    stress::run_with(&backend(0.0), 100, 1, &Options::default()).unwrap();
}
