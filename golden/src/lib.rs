//! The data that EASYO is verified against, embedded so that an installed binary needs no checkout.
//!
//! ```
//! let (_, yaml) = easyo_golden::SCENARIOS.iter().find(|(name, _)| *name == "paper").unwrap();
//! assert!(yaml.contains("format: easyo-scenario/1"));
//! ```

macro_rules! files {
    ($folder:literal, $extension:literal, [$($name:literal),* $(,)?]) => {
        &[$(($name, include_str!(concat!("../", $folder, "/", $name, $extension)))),*]
    };
}

mod problems;
mod standard;

pub use problems::*;
pub use standard::*;

macro_rules! scenarios {
    ($($name:literal),*) => {
        /// The built-in scenarios: each name with its YAML.
        pub const SCENARIOS: &[(&str, &str)] = files!("scenarios", ".yaml", [$($name),*]);

        /// The insta snapshot of each built-in scenario, under the same name.
        pub const SNAPSHOTS: &[(&str, &str)] = files!("snapshots", ".snap", [$($name),*]);
    };
}

scenarios!(
    "paper",
    "weak-signal",
    "steady",
    "one-channel",
    "crowded",
    "scarce-harvest",
    "market",
    "lean",
    "shannon-paper",
    "shannon-lean"
);

/// The figures of `steady` under each of two rules, from an independent implementation, as JSON.
pub const STEADY_EXPECTED: &str = include_str!("../scenarios/steady.expected.json");
