//! The bound on Σ W·ln(rate) − Σ a·P.
//!
//! A step `Q` has a power p̂ for each link, and then a slope u ≥ 0 for each. With s = ln SINR, the
//! objective is Σ (W·ln(rate) − u·s), plus Σ u·s − Σ a·P, and each part is bounded apart.

use std::io::BufRead;

use crate::{Link, Problem, Reader, Result};

/// Covers powers that are over their limits by one part in 10¹², and the rounding of an SINR.
const SLACK: f64 = 3e-12;
/// Hints outside this range could overflow or underflow.
const TINY: f64 = 1e-200;
const HUGE: f64 = 1e200;

pub(crate) fn check(problem: &Problem, reader: &mut Reader<impl BufRead>) -> Result<f64> {
    let error = f64::EPSILON * (problem.links.len() + problem.nodes.len() + 32) as f64;
    let total_weight: f64 = problem.links.iter().map(|link| link.weight).sum();
    let rounded_up = |terms: &[f64], scale: f64| {
        let size: f64 = terms.iter().map(|term| term.abs()).sum();
        terms.iter().sum::<f64>()
            + f64::EPSILON * (terms.len() + 8) as f64 * size
            + 4.0 * error * scale
    };
    let weighted = problem.links.iter().filter(|link| link.weight > 0.0);
    let ceilings: Vec<_> =
        weighted.map(|link| link.weight * problem.highest_rate(link).ln()).collect();
    let mut bound = rounded_up(&ceilings, total_weight);
    while reader.step() == b'Q' {
        let mut read = || problem.links.iter().map(|_| reader.number()).collect::<Result<Vec<_>>>();
        let powers = read()?;
        let mut slopes = read()?;
        let in_range = powers.iter().chain(&slopes).all(|hint| (0.0..=HUGE).contains(hint));
        reader.require(in_range, "a power or a slope is out of range")?;
        let Some(terms) = terms(problem, &powers, &mut slopes, error) else {
            return reader.fail("a link's SINR at these powers is out of range");
        };
        let value = rounded_up(&terms, total_weight + slopes.iter().sum::<f64>());
        reader.require(value.is_finite(), "the bound is not a number")?;
        bound = bound.min(value);
        reader.next_step()?;
    }
    Ok(bound)
}

/// W·ln ln(1 + e^s) is concave, so it is under its tangent at any SINR `at`. Feasible s is at least
/// that of the least rate. It is at most that of full power, and past the rate limit this part only
/// falls. A linear function is largest at one of those ends. With no lower end, u is first lowered
/// to the tangent's slope.
fn tangent_terms(link: &Link, at: f64, snr: f64, slope: &mut f64) -> [f64; 3] {
    let lowest = link.least_sinr();
    let highest = snr.min(link.max_rate.exp_m1()) * (1.0 + SLACK);
    let at = at.min(highest).max(lowest);
    let rate = at.ln_1p();
    let tangent = link.weight * (at / (1.0 + at) / rate);
    let [least_tangent, most_tangent] = [1.0 - 1e-14, 1.0 + 1e-14].map(|factor| factor * tangent);
    let mut downwards = 0.0;
    if lowest > 0.0 {
        downwards = (*slope - least_tangent) * (at / lowest).ln();
    } else {
        *slope = slope.min(least_tangent);
    }
    let upwards = (most_tangent - *slope) * (highest.max(at) / at).ln();
    [link.weight * rate.ln(), -*slope * at.ln(), upwards.max(downwards)]
}

/// Let π be each source's share of a link's interference I at p̂. Scale node n's shares by κ_n ≤ 1,
/// and give the rest to the noise, whose share goes from π_0 to π_0′. Gibbs' inequality then gives
///
/// ```text
/// s ≤ ŝ + π_0′·ln(π_0′/π_0) + (1 − π_self)·ln(p/p̂) − Σ κ_n·π_n·ln(P_n/(κ_n·P̂_n)).
/// ```
///
/// So a node earns e = u·(1 − π_self) for each link's ln p, and pays c = κ·Σ u·π for its ln P. It
/// does best to share P in proportion to e. That leaves (Σ e − c)·ln P − a·P, and κ keeps Σ e ≥ c.
fn terms(problem: &Problem, powers: &[f64], slopes: &mut [f64], error: f64) -> Option<Vec<f64>> {
    let nodes = &problem.nodes;
    let mut totals = vec![0.0; nodes.len()];
    problem.links.iter().zip(powers).for_each(|(link, power)| totals[link.from] += power);
    let counted =
        problem.links.iter().enumerate().filter(|(_, link)| link.weight + link.min_rate > 0.0);
    let heard = |link: &Link, share: &dyn Fn(usize) -> f64| {
        let each = link.interference.iter().map(|&(node, gain)| share(node) * gain * totals[node]);
        link.noise + each.sum::<f64>()
    };
    let mut terms = Vec::new();
    let mut interference = vec![0.0; powers.len()];
    let mut earns = vec![0.0; powers.len()];
    let mut node_earns = vec![0.0; nodes.len()];
    let mut node_pays = vec![0.0; nodes.len()];
    for (l, link) in counted.clone() {
        let from_others = heard(link, &|_| 1.0);
        interference[l] = from_others + link.self_gain * powers[l];
        let sinr = link.gain * powers[l] / interference[l];
        if !(TINY..=HUGE).contains(&sinr)
            || !(link.gain * powers[l]).is_normal()
            || link.max_rate == 0.0
        {
            return None;
        }
        let snr = link.gain * nodes[link.from].max_power / link.noise;
        terms.extend(tangent_terms(link, sinr, snr.max(TINY), &mut slopes[l]));
        terms.push(slopes[l] * sinr.ln());
        earns[l] = slopes[l] * (from_others / interference[l]);
        node_earns[link.from] += earns[l];
        for &(node, gain) in &link.interference {
            node_pays[node] += slopes[l] * (gain * totals[node] / interference[l]);
        }
    }
    let kept = |node: usize| match node_earns[node] {
        ..TINY => 0.0,
        earns => (earns / node_pays[node] * (1.0 - 4.0 * error)).min(1.0),
    };
    let kept: Vec<_> = (0..nodes.len()).map(kept).collect();
    for (l, link) in counted {
        let as_noise = heard(link, &|node| 1.0 - kept[node]);
        terms.push(slopes[l] * (as_noise / interference[l]) * (as_noise.ln() - link.noise.ln()));
        if earns[l] > 0.0 {
            terms.push(earns[l] * (earns[l].ln() - node_earns[link.from].ln()));
            terms.push(earns[l] * (totals[link.from].ln() - powers[l].ln()));
        }
    }
    for (n, node) in nodes.iter().enumerate().filter(|&(n, _)| node_earns[n] > 0.0) {
        let pays = kept[n] * node_pays[n];
        terms.push(if pays > 0.0 { pays * kept[n].ln() } else { 0.0 });
        let best = |slope: f64| {
            // `abs` keeps a price of −0 from turning ∞ into −∞.
            let total = (slope / node.price.abs()).min(node.max_power * (1.0 + SLACK));
            if slope > 0.0 && total > 0.0 {
                slope * (total.ln() - totals[n].ln()) - node.price * total
            } else {
                0.0
            }
        };
        // That maximum is convex in the slope, so one end of its rounding error has the largest.
        let [slope, doubt] = [node_earns[n] - pays, 2.0 * error * node_earns[n]];
        terms.push(best(slope - doubt).max(best(slope + doubt)));
    }
    // Each logarithm is under 750 in size, and is rounded before the differences above are taken.
    terms.push(4000.0 * f64::EPSILON * slopes.iter().sum::<f64>());
    Some(terms)
}
