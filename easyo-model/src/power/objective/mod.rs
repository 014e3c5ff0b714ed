//! What a power problem maximises. Each objective has a file of its own, with all its [`Rules`].

mod energy_efficiency;
mod least_rates;
mod max_min;
mod proportional_fair;
mod search;
mod sum_rate;
#[cfg(test)]
mod tests;

pub(super) use search::ObjectiveSearch;
use search::{Known, Method};

use super::sum::Sum;
use crate::error::{ModelError, Place};
use crate::{PowerLink, PowerNode, PowerProblem};

/// What a [`PowerProblem`] maximises. W is a link's weight, and Σ a·P is the cost of all power.
/// All but the sum rate need Shannon capacity.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Objective {
    /// Σ W·rate − Σ a·P.
    #[default]
    SumRate,
    /// The least W·rate among the links with weight.
    MaxMin,
    /// Σ W·ln(rate) − Σ a·P.
    ProportionalFair,
    /// Σ W·rate / (circuit power + Σ a·P).
    EnergyEfficiency {
        /// What the whole network consumes even when it is silent. It must be positive.
        circuit_power: f64,
    },
}

/// All that the model knows of one objective.
pub(super) trait Rules {
    /// The name that files use.
    fn name(&self) -> &'static str;

    /// Refuses a problem in which this objective has no sound meaning. No link has yet lost its
    /// weight for lack of gain.
    fn validate(&self, _problem: &PowerProblem) -> Result<(), ModelError> {
        Ok(())
    }

    /// What is valid under this objective, but probably not meant.
    fn warning(&self, _problem: &PowerProblem) -> Option<&'static str> {
        None
    }

    /// The value, given the weight and the rate of each link with weight, and −Σ a·P.
    fn value(&self, links: &mut dyn Iterator<Item = WeightedRate>, minus_cost: Sum) -> f64;

    /// The difference of values that is a gap of 1.
    fn gap_unit(&self, problem: &PowerProblem) -> f64 {
        problem.total_weight()
    }

    /// The search for its optimum.
    fn method(&self, problem: &PowerProblem) -> Box<dyn Method>;
}

/// A link's weight, and its rate up to its limit.
pub(super) struct WeightedRate {
    pub(super) weight: f64,
    pub(super) rate: f64,
}

impl Objective {
    /// The name of every objective.
    pub const NAMES: &[&str] = &["sum-rate", "max-min", "proportional-fair", "energy-efficiency"];

    pub(super) fn with_rules<T>(self, apply: impl FnOnce(&dyn Rules) -> T) -> T {
        match self {
            Self::SumRate => apply(&sum_rate::SumRate),
            Self::MaxMin => apply(&max_min::MaxMin),
            Self::ProportionalFair => apply(&proportional_fair::ProportionalFair),
            Self::EnergyEfficiency { circuit_power } => {
                apply(&energy_efficiency::EnergyEfficiency { circuit_power })
            }
        }
    }

    /// The objective called `name`, in any letter case and with `_` or spaces for `-`. Energy
    /// efficiency needs a `circuit_power`, and the others refuse one.
    pub fn named(name: &str, circuit_power: Option<f64>) -> Result<Self, ModelError> {
        let all = [
            Self::SumRate,
            Self::MaxMin,
            Self::ProportionalFair,
            Self::EnergyEfficiency { circuit_power: circuit_power.unwrap_or_default() },
        ];
        let letters = |name: &str| name.replace(['-', '_', ' '], "").to_lowercase();
        let Some(found) = all.into_iter().find(|known| letters(known.name()) == letters(name))
        else {
            let cause = format!("must be one of {}, but is {name:.80?}", Self::NAMES.join(", "));
            return Err(Place::Whole.error("objective", cause));
        };
        let cause = match (found.circuit_power(), circuit_power) {
            (Some(_), None) => format!("is missing, and the objective {} needs it", found.name()),
            (None, Some(_)) => format!("has no meaning for the objective {}", found.name()),
            _ => return Ok(found),
        };
        Err(Place::Whole.error("circuit_power", cause))
    }

    /// The name that files use.
    pub fn name(self) -> &'static str {
        self.with_rules(|rules| rules.name())
    }

    /// The circuit power, if this objective has one.
    pub fn circuit_power(self) -> Option<f64> {
        match self {
            Self::EnergyEfficiency { circuit_power } => Some(circuit_power),
            _ => None,
        }
    }
}

/// Refuses what leaves a fair objective with nothing to choose: it must serve every link with
/// weight.
fn validate_fairness(name: &str, problem: &PowerProblem) -> Result<(), ModelError> {
    if let Some(index) = problem.nodes().iter().position(|node| node.on_off) {
        let cause = format!("does not go with {name}, under which no link may be switched off");
        return Err(Place::Node(index).error("on_off", cause));
    }
    if problem.total_weight() == 0.0 {
        return Err(Place::Whole.error("objective", format!("{name} needs a link with weight")));
    }
    let sender = |link: &PowerLink| -> PowerNode { problem.nodes()[link.from.index()] };
    let is_dead = |link: PowerLink| {
        let snr = link.gain * sender(&link).max_power / link.noise;
        link.weight > 0.0 && (snr < LEAST_SNR || link.max_rate == 0.0)
    };
    problem.links().position(is_dead).map_or(Ok(()), |index| {
        let cause = format!(
            "the link can have no rate, so under {name} all powers are equally bad; \
             give it a weight of 0 to leave it out"
        );
        Err(Place::Link(index).error("weight", cause))
    })
}

/// A link whose signal at full power is under this share of its noise counts as having no rate.
const LEAST_SNR: f64 = 1e-100;
