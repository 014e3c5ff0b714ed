//! The bound on the least weighted rate.
//!
//! An answer with an objective of t or more gives each link with weight an SINR of at least
//! e^(t/W) − 1. A step `X` has t, and multipliers that refute those targets.

use std::io::BufRead;

use crate::{Link, Problem, Reader, Result, least_rates};

pub(crate) fn check(problem: &Problem, reader: &mut Reader<impl BufRead>) -> Result<f64> {
    let weighted = problem.links.iter().filter(|link| link.weight > 0.0);
    let ceilings = weighted.map(|link| link.weight * problem.highest_rate(link));
    let mut bound = ceilings.fold(f64::INFINITY, f64::min);
    while reader.step() == b'X' {
        let value = reader.number()?;
        let target =
            |link: &Link| if link.weight > 0.0 { (value / link.weight).exp_m1() } else { 0.0 };
        least_rates::refute(problem, reader, target)?;
        bound = bound.min(value);
    }
    Ok(bound)
}
