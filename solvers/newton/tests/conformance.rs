//! The suite that every backend must pass.

use easyo_check::{Backend, conformance};
use easyo_newton::Newton;

#[test]
fn conforms() {
    conformance::run(&Backend::new("", Newton::default)).unwrap();
}
