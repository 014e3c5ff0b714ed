//! The two ways into a power problem: a builder that checks every value, and the closed loop's
//! refill. Both turn −0 into 0, since 1/−0 is −∞ and the methods divide by prices.

use std::sync::Arc;

use super::{Interferer, PowerLink, PowerNode, PowerProblem, StoredLink, Uses};
use crate::error::{ModelError, Place};
use crate::{Capacity, NodeId, Objective};

/// The largest value, and the largest ratio of interference to noise, that a problem may hold.
const LARGEST: f64 = 1e100;
/// The highest least rate. No link reaches it, as ln(1 + [`LARGEST`]) is about 230.
const LARGEST_MIN_RATE: f64 = 250.0;
const NEEDS_SHANNON: &str = "needs the capacity shannon, but the problem's is high-sinr";

impl PowerProblem {
    /// A high-SINR problem. It checks every value and index. A link whose gain or power limit is
    /// zero loses its weight, unless it has a least rate.
    pub fn new<'a>(
        nodes: Vec<PowerNode>,
        links: impl IntoIterator<Item = PowerLink<'a>>,
    ) -> Result<Self, ModelError> {
        Self::with_capacity(Capacity::HighSinr, nodes, links)
    }

    /// As [`new`](Self::new), under either capacity.
    pub fn with_capacity<'a>(
        capacity: Capacity,
        nodes: Vec<PowerNode>,
        links: impl IntoIterator<Item = PowerLink<'a>>,
    ) -> Result<Self, ModelError> {
        ProblemBuilder::new(capacity, Objective::SumRate, nodes)?.finish_with(links)
    }

    /// As [`new`](Self::new), under Shannon capacity and with any objective.
    ///
    /// ```
    /// use easyo_model::*;
    ///
    /// let link = |node, gain| PowerLink::new(NodeId::new(node), 1.0, gain, 1.0, &[]);
    /// let nodes = vec![PowerNode::new(1.0, 0.0); 2];
    /// let links = [link(0, 3.0), link(1, 9.0).with_min_rate(2.0)];
    /// let problem = PowerProblem::with_objective(Objective::MaxMin, nodes, links)?;
    ///
    /// assert_eq!(problem.objective(&[1.0, 1.0]), Ok(3f64.ln_1p()));
    /// assert!(matches!(problem.objective(&[1.0, 0.5]), Err(Infeasible::UnderMinRate { .. })));
    /// # Ok::<(), ModelError>(())
    /// ```
    pub fn with_objective<'a>(
        objective: Objective,
        nodes: Vec<PowerNode>,
        links: impl IntoIterator<Item = PowerLink<'a>>,
    ) -> Result<Self, ModelError> {
        ProblemBuilder::new(Capacity::Shannon, objective, nodes)?.finish_with(links)
    }

    /// Empties a [plain](Self::is_plain) problem and gives it new nodes, keeping its memory.
    pub(crate) fn restart(
        &mut self,
        capacity: Capacity,
        nodes: impl Iterator<Item = PowerNode>,
    ) -> Refill<'_> {
        self.capacity = capacity;
        self.nodes.clear();
        self.nodes.extend(nodes.map(without_negative_zeros));
        self.links.clear();
        if Arc::strong_count(&self.interferers) > 1 {
            self.interferers = Arc::new(Vec::with_capacity(self.interferers.capacity()));
        }
        let interferers = Arc::make_mut(&mut self.interferers);
        interferers.clear();
        Refill { links: &mut self.links, interferers }
    }
}

/// Takes links that are known to be valid.
pub(crate) struct Refill<'a> {
    links: &'a mut Vec<StoredLink>,
    interferers: &'a mut Vec<Interferer>,
}

impl Refill<'_> {
    /// Adds a link. The caller sees to it that none of its interference gains is left as −0.
    #[inline(always)]
    pub(crate) fn push(&mut self, link: PowerLink) {
        let start = self.interferers.len();
        self.interferers.extend_from_slice(link.interference);
        self.links.push(StoredLink {
            from: link.from,
            weight: link.weight.abs(),
            gain: link.gain.abs(),
            noise: link.noise,
            max_rate: link.max_rate.abs(),
            min_rate: link.min_rate.abs(),
            self_gain: link.self_gain.abs(),
            interferers: (start, self.interferers.len()),
        });
    }

    /// The interference of one link after another.
    pub(crate) fn interferers_mut(&mut self) -> &mut [Interferer] {
        self.interferers
    }

    /// The length of all links' interference together.
    pub(crate) fn interferer_count(&self) -> usize {
        self.interferers.len()
    }
}

/// Makes a problem from one link at a time, so that its gains need not be in memory twice. It is
/// shared between easyo's own crates, and is not part of the API.
#[doc(hidden)]
#[derive(Debug)]
pub struct ProblemBuilder {
    problem: PowerProblem,
    interferers: Vec<Interferer>,
    /// For each node, the last link that listed it.
    last_disturbed: Vec<usize>,
}

impl ProblemBuilder {
    /// A problem with these nodes and no links yet.
    pub fn new(
        capacity: Capacity,
        objective: Objective,
        mut nodes: Vec<PowerNode>,
    ) -> Result<Self, ModelError> {
        if capacity != Capacity::Shannon && objective != Objective::SumRate {
            let cause = format!("{} {NEEDS_SHANNON}", objective.name());
            return Err(Place::Whole.error("objective", cause));
        }
        for (index, node) in nodes.iter_mut().enumerate() {
            let place = Place::Node(index);
            zero_or_in_range(place, "max_power", node.max_power)?;
            place.within("price", node.price, 0.0, LARGEST / node.max_power.max(1.0))?;
            if node.on_off && capacity != Capacity::Shannon {
                return Err(place.error("on_off", NEEDS_SHANNON));
            }
            *node = without_negative_zeros(*node);
        }
        Ok(Self {
            last_disturbed: vec![usize::MAX; nodes.len()],
            problem: PowerProblem { capacity, objective, nodes, ..PowerProblem::default() },
            interferers: Vec::new(),
        })
    }

    /// Makes room for this many more interference gains.
    pub fn reserve(&mut self, gains: usize) {
        self.interferers.reserve_exact(gains);
    }

    /// Checks a link, and adds it.
    pub fn push(&mut self, mut link: PowerLink) -> Result<(), ModelError> {
        self.validate_link(&link)?;
        self.validate_interference(&link)?;
        if self.problem.capacity == Capacity::HighSinr {
            link.max_rate = f64::INFINITY;
        }
        let start = self.interferers.len();
        Refill { links: &mut self.problem.links, interferers: &mut self.interferers }.push(link);
        self.interferers[start..].iter_mut().for_each(|by| by.gain = by.gain.abs());
        Ok(())
    }

    /// The problem, if its parts go together.
    pub fn finish(self) -> Result<PowerProblem, ModelError> {
        let Self { mut problem, mut interferers, .. } = self;
        interferers.shrink_to_fit();
        problem.interferers = Arc::new(interferers);
        problem.uses = Uses {
            min_rate: problem.links.iter().any(|link| link.min_rate > 0.0),
            self_gain: problem.links.iter().any(|link| link.self_gain > 0.0),
            on_off: problem.nodes.iter().any(|node| node.on_off),
        };
        problem.objective.with_rules(|rules| rules.validate(&problem))?;
        for link in problem.links.iter_mut().filter(|link| link.min_rate == 0.0) {
            if link.gain == 0.0 || problem.nodes[link.from.index()].max_power == 0.0 {
                link.weight = 0.0;
            }
        }
        match problem.links.iter().position(|link| link.min_rate > 0.0) {
            Some(index) if problem.total_weight() == 0.0 => {
                let cause = "needs some link with weight, since gaps are measured in weights";
                Err(Place::Link(index).error("min_rate", cause))
            }
            _ => Ok(problem),
        }
    }

    fn finish_with<'a>(
        mut self,
        links: impl IntoIterator<Item = PowerLink<'a>>,
    ) -> Result<PowerProblem, ModelError> {
        links.into_iter().try_for_each(|link| self.push(link))?;
        self.finish()
    }

    /// The place of the link that is being added.
    fn place(&self) -> Place {
        Place::Link(self.problem.links.len())
    }

    fn max_power(&self, key: &'static str, node: NodeId) -> Result<f64, ModelError> {
        let nodes = &self.problem.nodes;
        let id = node.index();
        nodes.get(id).map(|node| node.max_power).ok_or_else(|| {
            let cause =
                format!("node {id} is out of range: there are {}, numbered from 0", nodes.len());
            self.place().error(key, cause)
        })
    }

    fn validate_link(&self, link: &PowerLink) -> Result<(), ModelError> {
        let place = self.place();
        let max_power = self.max_power("from", link.from)?;
        zero_or_in_range(place, "weight", link.weight)?;
        linear(place, "gain", link.gain, 0.0, f64::MAX)?;
        linear(place, "noise", link.noise, 1e-150, 1e150)?;
        linear(place, "self_gain", link.self_gain, 0.0, 1e150)?;
        if link.max_rate != f64::INFINITY {
            zero_or_in_range(place, "max_rate", link.max_rate)?;
        }
        zero_or_in_range(place, "min_rate", link.min_rate)?;
        if link.min_rate > LARGEST_MIN_RATE {
            let cause = format!("is {}, which no link can reach; the unit is nats", link.min_rate);
            return Err(place.error("min_rate", cause));
        }
        if self.problem.capacity != Capacity::Shannon {
            let given = [("min_rate", link.min_rate), ("self_gain", link.self_gain)];
            let used = given.into_iter().find(|&(_, value)| value > 0.0);
            return used.map_or(Ok(()), |(key, _)| Err(place.error(key, NEEDS_SHANNON)));
        }
        for (key, gain) in [("gain", link.gain), ("self_gain", link.self_gain)] {
            if gain * max_power > LARGEST * link.noise {
                let cause = "at full power the signal is over 1e100 times as loud as the noise";
                return Err(place.error(key, cause));
            }
        }
        if link.min_rate > link.max_rate {
            let cause = format!("is {}, over the max_rate of {}", link.min_rate, link.max_rate);
            return Err(place.error("min_rate", cause));
        }
        Ok(())
    }

    fn validate_interference(&mut self, link: &PowerLink) -> Result<(), ModelError> {
        let place = self.place();
        let index = self.problem.links.len();
        for by in link.interference {
            let max_power = self.max_power("interference", by.node)?;
            let id = by.node.index();
            linear(place, "interference", by.gain, 0.0, 1e150)?;
            let fault = if by.node == link.from {
                "is the link's own sender; self-interference goes in self_gain"
            } else if std::mem::replace(&mut self.last_disturbed[id], index) == index {
                "is listed twice"
            } else if by.gain * max_power > LARGEST * link.noise {
                "can be over 1e100 times as loud as the noise"
            } else {
                continue;
            };
            return Err(place.error("interference", format!("node {id} {fault}")));
        }
        Ok(())
    }
}

#[inline]
fn without_negative_zeros(node: PowerNode) -> PowerNode {
    PowerNode { max_power: node.max_power.abs(), price: node.price.abs(), ..node }
}

fn zero_or_in_range(place: Place, key: &'static str, value: f64) -> Result<(), ModelError> {
    place.within(key, value, if value > 0.0 { 1.0 / LARGEST } else { 0.0 }, LARGEST)
}

/// Checks a value that people often hold in decibels.
#[inline]
fn linear(
    place: Place,
    key: &'static str,
    value: f64,
    low: f64,
    high: f64,
) -> Result<(), ModelError> {
    if (low..=high).contains(&value) {
        return Ok(());
    }
    place.within(key, value, low, high).map_err(|mut error| {
        if value.is_finite() && value < -1.0 {
            error.cause += "; if that is in decibels, give 10^(x/10)";
        }
        error
    })
}
