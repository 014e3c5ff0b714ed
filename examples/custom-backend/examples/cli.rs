//! The whole `easyo` command line, with one more backend. In your own repository this can be
//! `src/main.rs`.
//!
//! ```text
//! cargo run --release -p custom-backend --example cli -- verify --solver plain-fixed-point
//! ```

fn main() -> std::process::ExitCode {
    easyo::main(&easyo::Registry::builtin().with(custom_backend::backend()))
}
