//! The suite that every backend must pass.

use easyo_check::{Backend, conformance};
use easyo_clarabel::Clarabel;

#[test]
fn conforms() {
    conformance::run(&Backend::new("", Clarabel::default)).unwrap();
}
