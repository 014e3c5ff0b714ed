//! The checks that every backend must pass.

use easyo_check::{Backend, conformance, stress};

use crate::Panoc;

#[test]
fn conforms() {
    conformance::run(&Backend::new("", Panoc::default)).unwrap();
}

#[test]
fn the_shortest_memory_is_as_accurate() {
    let forgetful = Backend::new("", || Panoc::default().with_memory(1));
    conformance::run_case(&forgetful, "crowded-20").unwrap();
}

#[test]
fn passes_random_problems() {
    stress::run(&Backend::new("", Panoc::default)).unwrap();
}
