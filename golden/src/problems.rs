//! The built-in families of power problems.

/// Families of power problems with known optima: each name with its JSON lines.
pub const PROBLEMS: &[(&str, &str)] = files!(
    "problems",
    ".jsonl",
    ["awkward", "channels-20", "crowded-20", "one-channel-20", "field-200"]
);

/// Families of power problems under Shannon capacity: each name with its JSON lines. A problem's
/// `best_known` is an objective that some feasible powers reach, which may be below the optimum.
pub const SHANNON_PROBLEMS: &[(&str, &str)] = files!(
    "problems",
    ".jsonl",
    [
        "rayleigh-10",
        "rayleigh-20",
        "paper-shannon-20",
        "weak-signal-shannon-20",
        "crowded-shannon-20",
        "one-channel-shannon-20",
    ]
);
