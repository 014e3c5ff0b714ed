//! The checks that every backend must pass.

use easyo_check::{Backend, conformance, stress};

use crate::Global;

#[test]
fn conforms() {
    conformance::run(&Backend::new("", Global::default)).unwrap();
}

#[test]
fn passes_random_problems() {
    stress::run(&Backend::new("", Global::default)).unwrap();
}
