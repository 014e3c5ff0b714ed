//! The conformance suite, whole and one case at a time.

use custom_backend::backend;

#[test]
fn passes_every_case() {
    easyo::conformance::run(&backend()).unwrap();
}

#[test]
fn copes_with_free_energy() {
    easyo::conformance::run_case(&backend(), "zero-prices").unwrap();
}
