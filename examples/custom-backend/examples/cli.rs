//! The whole `easyo` command line, with one more backend. In your own repository this can be
//! `src/main.rs`.
//!
//! ```text
//! cargo run --release -p custom-backend --example cli -- \
//!     compare crowded-20 --tolerance 1e-3 --solver 'plain-fixed-point[damping=[0,0.5]]'
//! ```

use custom_backend::FixedPoint;
use easyo::{Backend, Registry};

fn main() -> std::process::ExitCode {
    let backend = Backend::with_parameters("the plain fixed-point iteration", |parameters| {
        let about = "the share of the old power that a step keeps";
        FixedPoint::new(parameters.number("damping", 0.0, 0.0..1.0, about))
    });
    easyo::main(&Registry::builtin().with(backend))
}
