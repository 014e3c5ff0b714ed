//! The local gap on random problems, against exhaustive grids.

use crate::*;

/// A kind of random problem.
#[derive(Clone, Copy)]
struct Kind {
    nodes: usize,
    /// Links beyond one for each node.
    extra_links: usize,
    /// How many powers of ten the gains span.
    decades: f64,
}

impl Kind {
    /// A third of the seeds have no prices, and half have no rate limits.
    fn draw(self, seed: u64) -> PowerProblem {
        let mut count = 0;
        let mut draw = || {
            count += 1;
            keyed_uniform(&[seed, self.nodes as u64, count])
        };
        let (priced, limited) = (!seed.is_multiple_of(3), seed.is_multiple_of(2));
        let mut node = |_| {
            let price = if priced && draw() < 0.7 { 0.05 * 100f64.powf(draw()) } else { 0.0 };
            PowerNode::new(0.5 + 2.0 * draw(), price)
        };
        let nodes = (0..self.nodes).map(&mut node).collect();
        let (loudness, coupling) = (10f64.powf(self.decades * draw()), 0.01f64.powf(draw()));
        let links: Vec<_> = (0..self.nodes + self.extra_links)
            .map(|link| {
                let (from, weight) = (NodeId::new(link % self.nodes), 0.2 + 2.0 * draw());
                let max_rate = if limited && draw() < 0.7 { 4.0 * draw() } else { f64::INFINITY };
                let mut gain = || loudness * 10f64.powf(0.5 * self.decades * (draw() - 0.5));
                let others = (0..self.nodes).map(NodeId::new).filter(|&node| node != from);
                let heard: Vec<_> =
                    others.map(|by| Interferer::new(by, coupling * gain())).collect();
                (from, weight, gain(), max_rate, heard)
            })
            .collect();
        let links = links.iter().map(|(from, weight, gain, max_rate, heard)| {
            PowerLink::new(*from, *weight, *gain, 0.7, heard).with_max_rate(*max_rate)
        });
        PowerProblem::with_capacity(Capacity::Shannon, nodes, links).unwrap()
    }
}

/// Problems of two to four nodes and at most four links.
fn small_problems(seeds: u64) -> impl Iterator<Item = PowerProblem> {
    let kinds = [(2, 0), (2, 1), (2, 2), (3, 0), (3, 1), (4, 0)];
    kinds.into_iter().flat_map(move |(nodes, extra_links)| {
        (0..seeds).map(move |seed| Kind { nodes, extra_links, decades: 2.5 }.draw(seed))
    })
}

/// The highest `value` on a grid over the powers of `links`, and on ever finer grids around the
/// best point. The other links keep their powers from `start`.
fn grid_maximum(
    problem: &PowerProblem,
    start: &[f64],
    links: &[usize],
    value: impl Fn(&[f64]) -> Option<f64>,
) -> f64 {
    let (mut best, mut centre) = (f64::NEG_INFINITY, vec![0.5; links.len()]);
    let mut powers = start.to_vec();
    for round in 0..20 {
        let (steps, reach) =
            if round == 0 { (11_usize, 0.5) } else { (5, 0.2 * 0.6f64.powi(round)) };
        let around = centre.clone();
        for index in 0..steps.pow(links.len() as u32) {
            let place = |k: usize| {
                let step = (index / steps.pow(k as u32) % steps) as f64 / (steps - 1) as f64;
                (around[k] + reach * (2.0 * step - 1.0)).clamp(0.0, 1.0)
            };
            for (k, &link) in links.iter().enumerate() {
                let max_power = problem.nodes()[problem.link(link).from.index()].max_power;
                powers[link] = place(k).powi(3) * max_power;
            }
            if let Some(value) = value(&powers).filter(|&value| value > best) {
                (best, centre) = (value, (0..links.len()).map(place).collect());
            }
        }
    }
    best
}

/// The concave function of [`LocalGap`], written straight from its definition.
fn with_tangents(problem: &PowerProblem, at: &[f64], node: usize, powers: &[f64]) -> Option<f64> {
    let (mut before, mut after) = (Vec::new(), Vec::new());
    problem.add_up_within_limits(at, &mut before).ok()?;
    problem.add_up_within_limits(powers, &mut after).ok()?;
    let terms = problem.links().zip(powers).map(|(link, power)| {
        let (signal, interference) = (link.gain * power, link.disturbance(&before));
        let slope = 1.0 / (signal + interference) - 1.0 / interference;
        let rise = link.disturbance(&after) - interference;
        link.weight * ((signal / interference).ln_1p() + slope * rise).min(link.max_rate)
    });
    Some(terms.sum::<f64>() - problem.nodes()[node].price * after[node])
}

#[test]
fn the_local_gap_lies_between_the_gain_under_tangents_and_the_true_gain() {
    let mut local_gap = LocalGap::default();
    for (problem, seed) in small_problems(24).zip(0..) {
        let powers: Vec<_> = (0..problem.links().len() as u64)
            .map(|link| (0.3 * keyed_uniform(&[seed, link]) - 0.05).max(0.0))
            .collect();
        let largest_gain = |value: &dyn Fn(usize, &[f64]) -> Option<f64>| {
            let gains = (0..problem.nodes().len()).map(|node| {
                let own = (0..powers.len()).filter(|&link| problem.link(link).from.index() == node);
                let value = |changed: &[f64]| value(node, changed);
                grid_maximum(&problem, &powers, &own.collect::<Vec<_>>(), value)
                    - value(&powers).unwrap()
            });
            gains.fold(0.0, f64::max) / problem.total_weight()
        };
        let least = largest_gain(&|node, changed| with_tangents(&problem, &powers, node, changed));
        let most = least.max(largest_gain(&|_, changed| problem.objective(changed).ok()) / 2.0);
        let gap = local_gap.at(&problem, &powers).unwrap();
        // A grid follows a slanted ridge only roughly, and with one link a node has none.
        let grid_error = if powers.len() == problem.nodes().len() { 1e-4 } else { 1e-2 };
        assert!((least - 1e-12..most + grid_error).contains(&gap), "{gap:e} for {problem:?}");
    }
}
