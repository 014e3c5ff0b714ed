//! `easyo report`.
