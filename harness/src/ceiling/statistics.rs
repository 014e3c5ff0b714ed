//! What the ceiling needs to know of fading, harvest and prices, in memory that does not grow with
//! the slots.

use std::rc::Rc;

use easyo_model::{Draws, IdVec, LinkId, Network, NodeId, Process};

use super::fading::{Band, Histogram};

/// How many parts of equal probability the knots cut a distribution into.
const BANDS: usize = 256;
/// The bands of fading that a run's links may have together. This many take 32 MB.
const ALL_FADING_BANDS: usize = 2_000_000;

pub(super) struct Statistics {
    /// The mean energy that each node can have without buying.
    pub(super) income: IdVec<NodeId, f64>,
    pub(super) price: IdVec<NodeId, Rc<Distribution>>,
    pub(super) fading: IdVec<LinkId, Rc<[Band]>>,
}

impl Statistics {
    /// The distributions themselves. A trace counts with its empirical distribution.
    pub(super) fn expected(network: &Network) -> Self {
        let mean = |process: &Process| outcomes(process).iter().map(|(x, p)| x * p).sum();
        let harvest = shared(network.nodes().iter().map(|node| &node.harvest), mean);
        let harvests = network.nodes().iter().map(|node| node.supply.harvests());
        let price = shared(network.nodes().iter().map(|node| &node.price), |process| {
            let mut price = Distribution::empty(process);
            outcomes(process).into_iter().for_each(|(value, share)| price.add(value, share));
            Rc::new(price)
        });
        let fading = expected_fading(&network.radio().fading);
        Self {
            income: harvests.zip(harvest).map(|(can, mean)| if can { mean } else { 0.0 }).collect(),
            price: price.into(),
            fading: network.links().map(|_| fading.clone()),
        }
    }

    /// The values drawn in the first `slots` slots with `seed`.
    pub(super) fn drawn(network: &Network, seed: u64, slots: u64) -> Self {
        let (nodes, share) = (network.nodes(), 1.0 / slots as f64);
        let mut income = nodes.map(|_| 0.0);
        let mut price: IdVec<NodeId, _> =
            shared(nodes.iter().map(|node| &node.price), Distribution::empty).into();
        let (process, links) = (&network.radio().fading, network.links().len());
        let bands = (ALL_FADING_BANDS / links).clamp(1, fading_bands(process));
        let mut fading = vec![Histogram::new(process.range(), bands); links];
        for slot in 0..slots {
            let draws = Draws::new(network, seed, slot);
            for (id, node) in nodes.entries() {
                income[id] += draws.harvest(id) * share;
                if node.supply.buys() {
                    price[id].add(draws.price(id), share);
                }
            }
            for (histogram, link) in fading.iter_mut().zip(network.links().iter()) {
                histogram.add(draws.fading(link.from, link.to), share);
            }
        }
        let fading = fading.into_iter().map(Histogram::finish).collect();
        Self { income, price: price.map(|price| Rc::new(price.clone())), fading }
    }
}

/// How many bands divide the range of a fading. Rayleigh fading leaves most of its range empty, so
/// it needs more for the same precision.
fn fading_bands(process: &Process) -> usize {
    if matches!(process, Process::Rayleigh { .. }) { 3 * BANDS } else { BANDS }
}

fn expected_fading(process: &Process) -> Rc<[Band]> {
    let (mut histogram, outcomes) =
        (Histogram::new(process.range(), fading_bands(process)), outcomes(process));
    match (process, &knots(process)[1..]) {
        // These give one outcome for each band between two knots, which counts at its upper knot.
        (Process::Uniform { .. } | Process::Rayleigh { .. }, tops @ [_, ..]) => {
            tops.iter().zip(outcomes).for_each(|(&top, (_, share))| histogram.add(top, share));
        }
        _ => outcomes.into_iter().for_each(|(fade, share)| histogram.add(fade, share)),
    }
    histogram.finish()
}

/// `make` of each process, made once for each stretch of equal processes.
fn shared<'a, T: Clone>(
    processes: impl Iterator<Item = &'a Process>,
    make: impl Fn(&Process) -> T,
) -> Vec<T> {
    let processes: Vec<_> = processes.collect();
    let stretches = processes.chunk_by(|a, b| a == b);
    stretches.flat_map(|equal| std::iter::repeat_n(make(equal[0]), equal.len())).collect()
}

/// Prices on a fixed set of knots. A price between two knots is split between them so that its
/// mean is kept. A buyer's best profit is convex in the price, so the split can only raise it.
#[derive(Clone)]
pub(super) struct Distribution {
    knots: Rc<[f64]>,
    shares: Vec<f64>,
}

impl Distribution {
    fn empty(process: &Process) -> Self {
        let knots = knots(process);
        Self { shares: vec![0.0; knots.len()], knots: knots.into() }
    }

    fn add(&mut self, price: f64, share: f64) {
        let above = self.knots.partition_point(|&knot| knot < price);
        if above == 0 || above == self.knots.len() {
            self.shares[above.saturating_sub(1)] += share;
        } else {
            let (low, high) = (self.knots[above - 1], self.knots[above]);
            let upper = share * (price - low) / (high - low);
            self.shares[above - 1] += share - upper;
            self.shares[above] += upper;
        }
    }

    /// Each price that occurs, from the lowest, with its share of the slots.
    pub(super) fn outcomes(&self) -> impl Iterator<Item = (f64, f64)> {
        let all = self.knots.iter().copied().zip(self.shares.iter().copied());
        all.filter(|&(_, share)| share > 0.0)
    }
}

/// Rising quantiles of `process`, from its least value to its greatest.
fn knots(process: &Process) -> Vec<f64> {
    let (low, high) = process.range();
    let levels = (1..BANDS).map(|band| band as f64 / BANDS as f64);
    let mut knots: Vec<f64> = match process {
        Process::Uniform { .. } => levels.map(|level| low + (high - low) * level).collect(),
        Process::Rayleigh { mean, max } => {
            levels.map(|level| -mean * (level * (-max / mean).exp_m1()).ln_1p()).collect()
        }
        _ => {
            let mut values: Vec<f64> = outcomes(process).iter().map(|&(value, _)| value).collect();
            values.sort_by(f64::total_cmp);
            levels.map(|level| values[(level * values.len() as f64) as usize]).collect()
        }
    };
    knots.extend([low, high]);
    knots.sort_by(f64::total_cmp);
    knots.dedup();
    knots
}

/// Values with their probabilities. A continuous process gives the mean of each band between its
/// knots, which is all that [`Distribution::add`] keeps of a band.
fn outcomes(process: &Process) -> Vec<(f64, f64)> {
    let bands = |band: &dyn Fn(f64, f64) -> (f64, f64)| {
        knots(process).windows(2).map(|ends| band(ends[0], ends[1] - ends[0])).collect()
    };
    match process {
        Process::Table(table) => table.outcomes().collect(),
        Process::Trace(trace) => {
            let share = 1.0 / trace.values().len() as f64;
            trace.values().iter().map(|&value| (value, share)).collect()
        }
        Process::Uniform { low, high } if low < high => {
            bands(&|start, width| (start + width / 2.0, width / (high - low)))
        }
        Process::Rayleigh { mean, max } => bands(&|start, width| {
            let x = width / mean;
            let centre = if x < 1e-4 { 0.5 - x / 12.0 } else { 1.0 / x - 1.0 / x.exp_m1() };
            let share = (-start / mean).exp() * (-x).exp_m1() / (-max / mean).exp_m1();
            (start + width * centre, share)
        }),
        _ => {
            let (low, high) = process.range();
            assert!(low == high, "the ceiling knows every kind of process that varies");
            vec![(low, 1.0)]
        }
    }
}
