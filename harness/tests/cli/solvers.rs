//! Naming backends: parameters and labels.
