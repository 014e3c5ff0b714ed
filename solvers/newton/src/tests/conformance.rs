//! The checks that every backend must pass.

use easyo_check::{Backend, Options, conformance, stress};

use crate::Newton;

#[test]
fn conforms() {
    conformance::run(&Backend::new("", Newton::default)).unwrap();
}

#[test]
fn passes_random_problems() {
    stress::run(&Backend::new("", Newton::default)).unwrap();
}

/// A looser tolerance takes another path: more fixed-point rounds, and rougher linear solves.
#[test]
fn meets_a_looser_tolerance_too() {
    for tolerance in [1e-3, 1e-6, 1e-9] {
        let mut options = Options::default();
        options.tolerance = Some(tolerance);
        stress::run_with(&Backend::new("", Newton::default), 1000, 2, &options).unwrap();
    }
}
