//! Small random problems with every constraint, and their optima by enumeration.

use crate::*;

/// What a random problem has.
#[derive(Debug, Clone, Copy)]
pub(super) struct Kind {
    pub(super) objective: Objective,
    pub(super) nodes: usize,
    pub(super) links: usize,
    /// How many powers of ten the gains span.
    pub(super) decades: f64,
}

impl Kind {
    /// The bits of `seed` choose prices, rate limits, least rates, self-interference and on/off
    /// nodes, where the objective allows them.
    pub(super) fn draw(self, seed: u64) -> PowerProblem {
        let mut count = 0;
        let mut draw = || {
            count += 1;
            keyed_uniform(&[seed, self.links as u64, count])
        };
        let [priced, limited, floored, echoing, binary] =
            [0, 1, 2, 3, 4].map(|bit| seed >> bit & 1 == 1);
        let is_fair = matches!(self.objective, Objective::MaxMin | Objective::ProportionalFair);
        let priced = priced && self.objective != Objective::MaxMin;
        let node = |_| {
            let price = if priced { 0.05 * 100f64.powf(draw()) } else { -0.0 };
            PowerNode::new(0.5 + 2.0 * draw(), price)
                .with_on_off(binary && !is_fair && draw() < 0.7)
        };
        let nodes = (0..self.nodes).map(node).collect();
        let mut builder = ProblemBuilder::new(Capacity::Shannon, self.objective, nodes).unwrap();
        let loudness = 10f64.powf(self.decades * draw());
        let coupling = 0.01f64.powf(draw());
        for index in 0..self.links {
            let from = NodeId::new(index % self.nodes);
            let mut gain = || loudness * 10f64.powf(0.5 * self.decades * (draw() - 0.5));
            let others = (0..self.nodes).map(NodeId::new).filter(|&node| node != from);
            let heard: Vec<_> = others.map(|by| Interferer::new(by, coupling * gain())).collect();
            let gain = gain();
            let mut link = PowerLink::new(from, 0.2 + 2.0 * draw(), gain, 0.7, &heard);
            if limited && draw() < 0.7 {
                link.max_rate = 0.1 + 4.0 * draw();
            }
            if floored && draw() < 0.7 {
                link.min_rate = link.max_rate.min(1.5 * draw());
                link.weight *= f64::from(index == 0 || draw() < 0.8);
            }
            if echoing {
                link.self_gain = gain * 0.01f64.powf(draw());
            }
            builder.push(link).unwrap();
        }
        builder.finish().unwrap()
    }
}

/// Problems of two or three links, with every combination of constraints.
pub(super) fn small_problems(objective: Objective) -> impl Iterator<Item = PowerProblem> {
    [(2, 2), (2, 3), (3, 3)].into_iter().flat_map(move |(nodes, links)| {
        (0..64).map(move |seed| Kind { objective, nodes, links, decades: 2.5 }.draw(seed))
    })
}

/// The best objective on a grid over the powers, and on ever finer grids around the best point. It
/// is −∞ if no point is feasible.
pub(super) fn grid_optimum(problem: &PowerProblem) -> f64 {
    let links = problem.links().len();
    let mut best = f64::NEG_INFINITY;
    let mut centre = vec![0.5; links];
    for round in 0..20 {
        let (steps, reach) =
            if round == 0 { (13_usize, 0.5) } else { (5, 0.2 * 0.6f64.powi(round)) };
        let around = centre.clone();
        for index in 0..steps.pow(links as u32) {
            let place = |l: usize| {
                let step = (index / steps.pow(l as u32) % steps) as f64 / (steps - 1) as f64;
                (around[l] + reach * (2.0 * step - 1.0)).clamp(0.0, 1.0)
            };
            let places: Vec<_> = (0..links).map(place).collect();
            let value = problem.objective(&powers_at(problem, &places));
            if let Some(value) = value.ok().filter(|&value| value > best) {
                best = value;
                centre = places;
            }
        }
    }
    best
}

/// Maps a point of the unit cube to powers within the limits, with on/off nodes on or off.
fn powers_at(problem: &PowerProblem, places: &[f64]) -> Vec<f64> {
    let levels: Vec<_> = places.iter().map(|place| place.powi(3)).collect();
    let mut totals = vec![0.0; problem.nodes().len()];
    problem.links().zip(&levels).for_each(|(link, level)| totals[link.from.index()] += level);
    let powers = problem.links().zip(levels).map(|(link, level)| {
        let node = problem.nodes()[link.from.index()];
        let total = totals[link.from.index()];
        let is_full = total > 1.0 || (node.on_off && total > 0.0);
        node.max_power * if is_full { level / total } else { level }
    });
    powers.collect()
}

/// Keeps a proof in memory.
#[derive(Default)]
pub(super) struct Recording(std::sync::Arc<std::sync::Mutex<Vec<u8>>>);

impl Recording {
    pub(super) fn sink(&self) -> ProofSink {
        let steps = self.0.clone();
        ProofSink::new(move |new| steps.lock().unwrap().extend_from_slice(new))
    }

    /// The proof so far, as a whole file.
    pub(super) fn file(&self) -> Vec<u8> {
        [easyo_proof::HEADER, &self.0.lock().unwrap(), &[easyo_proof::END]].concat()
    }

    /// The bound that the checker gets from the proof so far.
    pub(super) fn check(&self, problem: &PowerProblem) -> Result<f64, easyo_proof::Error> {
        easyo_proof::Proof::open(&self.file()[..])?.check(&for_checker(problem))
    }
}

pub(super) fn for_checker(problem: &PowerProblem) -> easyo_proof::Problem {
    let mut plain = easyo_proof::Problem::default();
    plain.objective = match problem.objective_kind() {
        Objective::SumRate => easyo_proof::Objective::SumRate,
        Objective::MaxMin => easyo_proof::Objective::MaxMin,
        Objective::ProportionalFair => easyo_proof::Objective::ProportionalFair,
        Objective::EnergyEfficiency { circuit_power } => {
            easyo_proof::Objective::EnergyEfficiency { circuit_power }
        }
    };
    for node in problem.nodes() {
        let mut copy = easyo_proof::Node::new(node.max_power, node.price);
        copy.on_off = node.on_off;
        plain.nodes.push(copy);
    }
    for link in problem.links() {
        let mut copy =
            easyo_proof::Link::new(link.from.index(), link.weight, link.gain, link.noise);
        copy.interference = link.interference.iter().map(|by| (by.node.index(), by.gain)).collect();
        copy.self_gain = link.self_gain;
        copy.min_rate = link.min_rate;
        copy.max_rate = link.max_rate;
        plain.links.push(copy);
    }
    plain
}
