//! The checks that every backend must pass.

use easyo_check::{Backend, Options, conformance, stress};

use crate::Clarabel;

#[test]
fn conforms() {
    conformance::run(&Backend::new("", Clarabel::default)).unwrap();
}

#[test]
fn passes_random_problems() {
    stress::run_with(&Backend::new("", Clarabel::default), 60, 1, &Options::default()).unwrap();
}
