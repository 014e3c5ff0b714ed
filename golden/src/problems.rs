//! The built-in families of power problems.

/// Families of power problems with known optima: each name with its JSON lines.
pub const PROBLEMS: &[(&str, &str)] = files!(
    "problems",
    ".jsonl",
    ["awkward", "channels-20", "crowded-20", "one-channel-20", "field-200"]
);

