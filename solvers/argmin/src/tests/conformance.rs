//! The checks that every backend must pass.

use easyo_check::{Backend, conformance, stress};

use crate::Argmin;

#[test]
fn lbfgs_conforms() {
    conformance::run(&Backend::new("", Argmin::lbfgs)).unwrap();
}

#[test]
fn conjugate_gradient_conforms() {
    conformance::run(&Backend::new("", Argmin::conjugate_gradient)).unwrap();
}

#[test]
fn steepest_descent_conforms() {
    conformance::run(&Backend::new("", Argmin::steepest_descent)).unwrap();
}

#[test]
fn the_shortest_memory_is_as_accurate() {
    let forgetful = Backend::new("", || Argmin::lbfgs().with_memory(1));
    conformance::run_case(&forgetful, "crowded-20").unwrap();
}

#[test]
fn passes_random_problems() {
    for method in [Argmin::lbfgs, Argmin::conjugate_gradient, Argmin::steepest_descent] {
        stress::run(&Backend::new("", method)).unwrap();
    }
}
