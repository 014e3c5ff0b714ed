//! A power problem, with the numbers and the names of a problem file.

/// A link's rate is min(max_rate, ln(1 + SINR)), where SINR = gain·p/(noise + Σ G·P + self_gain·p)
/// and P is a node's total power.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the keys of a problem file")]
pub struct Problem {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    pub objective: Objective,
}

/// What is maximised. Only links with weight count.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Objective {
    /// Σ weight·rate − Σ price·P.
    #[default]
    SumRate,
    /// Σ weight·ln(SINR) − Σ price·P, the sum rate under high-SINR capacity.
    HighSinrSumRate,
    /// The least weight·rate.
    MaxMin,
    /// Σ weight·ln(rate) − Σ price·P.
    ProportionalFair,
    /// Σ weight·rate/(circuit_power + Σ price·P).
    EnergyEfficiency {
        /// What the network consumes when it is silent.
        circuit_power: f64,
    },
}

/// Its total power is at most `max_power`. If it is `on_off`, the total is that or 0. Either may be
/// missed by one part in 10¹².
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the keys of a problem file")]
pub struct Node {
    pub max_power: f64,
    pub price: f64,
    pub on_off: bool,
}

/// `interference` has each node that disturbs it, with G. Its SINR must reach that of `min_rate`,
/// less one part in 10⁹.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are the keys of a problem file")]
pub struct Link {
    pub from: usize,
    pub weight: f64,
    pub gain: f64,
    pub noise: f64,
    pub interference: Vec<(usize, f64)>,
    pub self_gain: f64,
    pub min_rate: f64,
    pub max_rate: f64,
}

impl Node {
    /// A node whose power can take any value up to its limit.
    pub fn new(max_power: f64, price: f64) -> Self {
        Self { max_power, price, on_off: false }
    }
}

impl Link {
    /// A link that nobody disturbs, with no limits on its rate.
    pub fn new(from: usize, weight: f64, gain: f64, noise: f64) -> Self {
        let interference = Vec::new();
        Self {
            from,
            weight,
            gain,
            noise,
            interference,
            self_gain: 0.0,
            min_rate: 0.0,
            max_rate: f64::INFINITY,
        }
    }

    /// No feasible answer gives it a lower SINR, even when its powers are moved onto their limits.
    pub(crate) fn least_sinr(&self) -> f64 {
        self.min_rate.exp_m1() * (1.0 - 1e-9) * (1.0 - 5e-12)
    }
}

impl Problem {
    /// No feasible answer gives `link` a higher rate than full power does with no interference.
    pub(crate) fn highest_rate(&self, link: &Link) -> f64 {
        let power = self.nodes[link.from].max_power;
        let sinr = link.gain * power / (link.noise + link.self_gain * power);
        sinr.ln_1p().min(link.max_rate) * (1.0 + 3e-12)
    }

    /// Within these ranges, which are easyo's own, nothing that the rules compute overflows.
    pub(crate) fn validate(&self) -> Result<(), &'static str> {
        let within = |value: f64, most: f64| (0.0..=most).contains(&value);
        let is_scale = |value: f64| value == 0.0 || (1e-100..=1e100).contains(&value);
        let node_is_valid = |node: &Node| {
            is_scale(node.max_power)
                && within(node.price * node.max_power, 2e100)
                && node.price >= 0.0
        };
        let link_is_valid = |link: &Link| {
            let is_audible = |node: usize, gain: f64| {
                let loudness = self.nodes.get(node).map(|node| gain * node.max_power / link.noise);
                gain >= 0.0 && loudness.is_some_and(|loudness| within(loudness, 2e100))
            };
            is_scale(link.weight)
                && (1e-150..=1e150).contains(&link.noise)
                && (is_audible(link.from, link.gain)
                    || self.objective == Objective::HighSinrSumRate)
                && is_audible(link.from, link.self_gain)
                && is_scale(link.min_rate)
                && link.min_rate <= link.max_rate
                && (is_scale(link.max_rate) || link.max_rate == f64::INFINITY)
                && link.interference.len() < self.nodes.len()
                && link
                    .interference
                    .iter()
                    .all(|&(node, gain)| node != link.from && is_audible(node, gain))
        };
        let is_valid = self.nodes.iter().all(node_is_valid) && self.links.iter().all(link_is_valid);
        if is_valid { Ok(()) } else { Err("the problem has a value that is out of range") }
    }
}
