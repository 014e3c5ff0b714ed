//! The checks that every backend must pass.

use easyo_check::{Backend, conformance, stress};

use crate::{FpLinQ, Wmmse};

#[test]
fn conforms() {
    conformance::run(&Backend::new("", Wmmse::default)).unwrap();
}

#[test]
fn passes_random_problems() {
    stress::run(&Backend::new("", Wmmse::default)).unwrap();
}

#[test]
fn the_methods_with_a_fixed_number_of_steps_stay_feasible() {
    for backend in
        [Backend::new("", || Wmmse::textbook(100)), Backend::new("", || FpLinQ::new(100))]
    {
        conformance::run(&backend).unwrap();
        stress::run(&backend).unwrap();
    }
}
