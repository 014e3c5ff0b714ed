//! The checks that every backend must pass, for each variant.

use easyo_check::{Backend, conformance, stress};

use crate::{Bcd, DistributedBcd, Order};

#[test]
fn central_conforms() {
    conformance::run(&Backend::new("", Bcd::default)).unwrap();
}

#[test]
fn central_conforms_in_random_order() {
    let make = || Bcd::default().with_order(Order::Random { seed: 1 });
    conformance::run(&Backend::new("", make)).unwrap();
}

#[test]
fn central_conforms_without_acceleration() {
    conformance::run(&Backend::new("", || Bcd::default().with_acceleration(false))).unwrap();
}

#[test]
fn distributed_conforms() {
    conformance::run(&Backend::new("", DistributedBcd::default)).unwrap();
}

#[test]
fn distributed_solves_every_family_with_messages_lost_and_late() {
    let lossy = Backend::new("", || DistributedBcd::default().with_faults(0.2, 3, 1));
    for family in ["awkward", "channels-20", "crowded-20", "one-channel-20", "field-200"] {
        conformance::run_case(&lossy, family).unwrap();
    }
}

#[test]
fn passes_random_problems() {
    stress::run(&Backend::new("", Bcd::default)).unwrap();
    stress::run(&Backend::new("", DistributedBcd::default)).unwrap();
}
