//! How fading, harvest and prices vary from slot to slot.

use std::num::NonZeroU64;
use std::sync::Arc;

use crate::error::{LARGEST, ModelError, Place};

/// A quantity that takes a new value in every slot.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Process {
    /// Always the same.
    Constant(f64),
    /// Independent and uniform.
    Uniform {
        /// The lower end.
        low: f64,
        /// The upper end.
        high: f64,
    },
    /// The power gain of Rayleigh fading: exponential, conditioned on being at most `max`.
    Rayleigh {
        /// The mean before truncation.
        mean: f64,
        /// The largest value.
        max: f64,
    },
    /// Independent draws from a list of values.
    Table(Table),
    /// A recorded series, the same wherever it is used.
    Trace(Trace),
}

impl Process {
    /// The least and the greatest value.
    pub fn range(&self) -> (f64, f64) {
        match self {
            Self::Constant(value) => (*value, *value),
            Self::Uniform { low, high } => (*low, *high),
            Self::Rayleigh { max, .. } => (0.0, *max),
            Self::Table(table) => table.range,
            Self::Trace(trace) => trace.range,
        }
    }

    /// The value in `slot`, given a draw that is uniform in [0, 1).
    #[inline]
    pub(crate) fn sample(&self, slot: u64, uniform: f64) -> f64 {
        // The common cases stay inline in the slot's loops.
        match self {
            Self::Uniform { low, high } => low + (high - low) * uniform,
            Self::Constant(value) => *value,
            Self::Rayleigh { mean, max } => truncated_exponential(*mean, *max, uniform),
            Self::Table(table) => table.sample(uniform),
            Self::Trace(trace) => trace.at(slot),
        }
    }

    /// The `low` and `width` for which `sample` is low + width·uniform in `slot`, if there are
    /// such. A loop over many draws then need not ask what kind of process this is.
    #[inline]
    pub(crate) fn line(&self, slot: u64) -> Option<(f64, f64)> {
        match self {
            Self::Uniform { low, high } => Some((*low, high - low)),
            Self::Constant(_) | Self::Trace(_) => Some((self.sample(slot, 0.0), 0.0)),
            Self::Rayleigh { .. } | Self::Table(_) => None,
        }
    }

    /// Refuses a malformed process, or one that can fall under `least`.
    pub(crate) fn validate(
        &self,
        place: Place,
        key: &'static str,
        least: f64,
    ) -> Result<(), ModelError> {
        if let Self::Rayleigh { mean, max } = self {
            place.positive(key, *mean)?;
            place.positive(key, *max)?;
        }
        let (low, high) = self.range();
        place.within(key, low, least, LARGEST)?;
        place.within(key, high, least, LARGEST)?;
        if low > high {
            let cause = format!("the range [{low}, {high}] is reversed; write [{high}, {low}]");
            return Err(place.error(key, cause));
        }
        Ok(())
    }
}

#[inline(never)]
fn truncated_exponential(mean: f64, max: f64, uniform: f64) -> f64 {
    (-mean * (uniform * (-max / mean).exp_m1()).ln_1p()).min(max)
}

/// Values with their probabilities.
#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    /// Each value, with the probability of it or an earlier one.
    steps: Arc<[(f64, f64)]>,
    range: (f64, f64),
}

impl Table {
    /// A table in which each value is drawn in proportion to its weight.
    pub fn new(values: &[f64], weights: &[f64]) -> Result<Self, ModelError> {
        range_of(values)?;
        if weights.len() != values.len() {
            let cause = format!("there are {} for {} values", weights.len(), values.len());
            return Err(Place::Whole.error("weights", cause));
        }
        weights.iter().try_for_each(|&w| Place::Whole.within("weights", w, 0.0, LARGEST))?;
        let total: f64 = weights.iter().sum();
        if total == 0.0 {
            return Err(Place::Whole.error("weights", "at least one must be positive"));
        }
        let (mut sum, mut steps, mut drawn) = (0.0, Vec::new(), Vec::new());
        for (&value, &weight) in values.iter().zip(weights).filter(|(_, weight)| **weight > 0.0) {
            sum += weight;
            steps.push((value, sum / total));
            drawn.push(value);
        }
        Ok(Self { steps: steps.into(), range: range_of(&drawn)? })
    }

    /// Each value that can be drawn, with its probability.
    pub fn outcomes(&self) -> impl Iterator<Item = (f64, f64)> {
        self.steps.iter().scan(0.0, |before, &(value, upto)| {
            Some((value, upto - std::mem::replace(before, upto)))
        })
    }

    #[inline(never)]
    fn sample(&self, uniform: f64) -> f64 {
        // The last step is exactly 1, above every draw.
        self.steps[self.steps.partition_point(|&(_, upto)| upto <= uniform)].0
    }
}

/// A recorded series. It repeats when a run outlasts it. Clones share the values.
#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    values: Arc<[f64]>,
    slots_per_row: NonZeroU64,
    range: (f64, f64),
}

impl Trace {
    /// A series in which each value lasts `slots_per_row` slots.
    pub fn new(values: Vec<f64>, slots_per_row: u64) -> Result<Self, ModelError> {
        let slots_per_row = NonZeroU64::new(slots_per_row)
            .ok_or_else(|| Place::Whole.error("slots_per_row", "must be at least 1"))?;
        Ok(Self { range: range_of(&values)?, values: values.into(), slots_per_row })
    }

    /// The values, in order.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// How many slots pass before the series repeats.
    pub fn period(&self) -> u64 {
        self.slots_per_row.get().saturating_mul(self.values.len() as u64)
    }

    #[inline(never)]
    fn at(&self, slot: u64) -> f64 {
        self.values[(slot / self.slots_per_row % self.values.len() as u64) as usize]
    }
}

fn range_of(values: &[f64]) -> Result<(f64, f64), ModelError> {
    if values.is_empty() {
        return Err(Place::Whole.error("values", "there must be at least one"));
    }
    values.iter().try_fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &value| {
        Place::Whole.signed("values", value)?;
        Ok((low.min(value), high.max(value)))
    })
}
