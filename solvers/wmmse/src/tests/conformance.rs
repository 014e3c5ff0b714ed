//! The checks that every backend must pass.

use easyo_check::{Backend, conformance, stress};

use crate::Wmmse;

#[test]
fn conforms() {
    conformance::run(&Backend::new("", Wmmse::default)).unwrap();
}

#[test]
fn passes_random_problems() {
    stress::run(&Backend::new("", Wmmse::default)).unwrap();
}
