//! The standard benchmark: fixed sets of problems, with what is known of their optima.

/// One set of problems. Neither its name nor its problems ever change.
#[derive(Debug, Clone, Copy)]
#[doc(hidden)]
pub struct StandardSet {
    pub name: &'static str,
    /// The first version of the benchmark that has it.
    pub version: u32,
    /// The family that draws its problems. Its seed is one that a training set is unlikely to have.
    pub family: &'static str,
    /// A line of JSON for each problem, which `just standard` writes.
    pub optima: &'static str,
}

macro_rules! sets {
    ($($version:literal $name:literal $family:literal $settings:literal,)*) => {
        &[$(StandardSet {
            name: $name,
            version: $version,
            family: concat!($family, "[", $settings, ",seed=730214569]"),
            optima: include_str!(concat!("../standard/", $name, ".jsonl")),
        }),*]
    };
}

/// Every set, in the order of reports.
#[doc(hidden)]
pub const STANDARD: &[StandardSet] = sets![
    1 "gaussian-10" "gaussian" "count=100",
    1 "gaussian-20" "gaussian" "pairs=20,snr_db=10,count=100",
    1 "d2d-20" "d2d" "pairs=20,field=316,count=100",
    1 "imac-24" "imac" "count=100",
    1 "gaussian-weak-20" "gaussian" "pairs=20,snr_db=20,cross_db=-13,count=20",
    1 "ad-hoc-20" "ad-hoc" "count=20",
    1 "cellular-20" "cellular" "count=20",
    1 "d2d-50" "d2d" "count=20",
    1 "dual-slope-50" "dual-slope" "pairs=50,field=1581,count=20",
    1 "imac-80" "imac" "cells=20,users=4,count=20",
    1 "cell-grid-100" "cell-grid" "count=20",
    2 "cell-free-max-min-10" "cell-free" "users=10,objective=max-min,count=100",
    2 "d2d-fair-20" "d2d" "pairs=20,field=316,objective=proportional-fair,count=100",
    2 "gaussian-efficiency-10" "gaussian" "snr_db=10,objective=energy-efficiency,circuit_power=1,count=100",
    2 "gaussian-min-rate-10" "gaussian" "snr_db=10,min_rate=0.0347,count=100",
    2 "d2d-on-off-30" "d2d" "pairs=30,field=387,on_off=true,count=20",
];
