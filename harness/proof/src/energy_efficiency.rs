//! The bound on Σ W·rate/(circuit power + Σ a·P).
//!
//! A step `E` has a number t ≥ 0. The steps after it bound the sum rate with the prices t·a, by B.
//! So Σ W·rate ≤ B + t·Σ a·P, and the efficiency is at most max(t, B/circuit power).

use std::io::BufRead;

use crate::{Problem, Reader, Result, sum_rate};

/// Covers the rounding of the prices t·a and of the efficiency itself.
const ROUNDING: f64 = 1e-13;

pub(crate) fn check(
    problem: &Problem,
    circuit_power: f64,
    reader: &mut Reader<impl BufRead>,
) -> Result<f64> {
    reader.require((1e-30..=1e30).contains(&circuit_power), "the circuit power is out of range")?;
    let ceilings = problem.links.iter().map(|link| link.weight * problem.highest_rate(link));
    let sum_error = f64::EPSILON * problem.links.len() as f64;
    let mut bound = ceilings.sum::<f64>() * (1.0 + sum_error) / circuit_power;
    let mut priced = problem.clone();
    while reader.step() == b'E' {
        let t = reader.number()?;
        for (node, original) in priced.nodes.iter_mut().zip(&problem.nodes) {
            node.price = t * original.price;
        }
        reader.require(t >= 0.0 && priced.validate().is_ok(), "t is out of range")?;
        reader.next_step()?;
        let sum_rate = sum_rate::check(&priced, reader)?;
        reader.require(!sum_rate.is_nan(), "the bound is not a number")?;
        bound = match sum_rate {
            f64::NEG_INFINITY => sum_rate,
            _ => bound.min(t.max(sum_rate / circuit_power) * (1.0 + ROUNDING)),
        };
    }
    Ok(bound)
}
