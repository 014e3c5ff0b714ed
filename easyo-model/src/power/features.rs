//! What a problem asks of a backend, and the one decision on whether a backend gets it.

use std::fmt;
use std::ops::BitOr;
use std::str::FromStr;

use crate::{Capacity, GlobalSearch, Objective, PowerProblem, PowerSolver, Promise};

/// Something about a problem that a backend must know of in order to solve it.
///
/// A backend's [`Promise`] says which capacities it takes. The other features are *extensions*,
/// and reach only a backend that lists them in [`PowerSolver::supports`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// A link's rate is ln(SINR).
    HighSinr,
    /// A link's rate is ln(1 + SINR), up to its `max_rate`.
    Shannon,
    /// The objective is the least weighted rate.
    MaxMin,
    /// The objective is the weighted sum of the rates' logarithms.
    ProportionalFair,
    /// The objective is the sum rate for each unit of power.
    EnergyEfficiency,
    /// A link must reach a least rate.
    MinRate,
    /// A node is either silent or at full power.
    OnOff,
    /// A link's own power disturbs it.
    SelfGain,
}

impl Feature {
    /// Every feature but the capacities.
    pub const EXTENSIONS: &[Self] = &[
        Self::MaxMin,
        Self::ProportionalFair,
        Self::EnergyEfficiency,
        Self::MinRate,
        Self::OnOff,
        Self::SelfGain,
    ];

    /// Its name in a problem file, which backends also use to say that they support it.
    pub fn name(self) -> &'static str {
        match self {
            Self::HighSinr => Capacity::HighSinr.name(),
            Self::Shannon => Capacity::Shannon.name(),
            Self::MaxMin => "max-min",
            Self::ProportionalFair => "proportional-fair",
            Self::EnergyEfficiency => "energy-efficiency",
            Self::MinRate => "min_rate",
            Self::OnOff => "on_off",
            Self::SelfGain => "self_gain",
        }
    }
}

/// Reads the name of an extension.
impl FromStr for Feature {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::EXTENSIONS.iter().copied().find(|known| known.name() == name);
        found.ok_or_else(|| format!("`{name}` is not one of {}", Features::extensions()))
    }
}

/// A set of features. The default is empty.
///
/// ```
/// use easyo_model::{Feature, Features};
///
/// let supported = Features::from_iter([Feature::MaxMin, Feature::OnOff]);
/// assert!(supported.contains(Feature::OnOff) && !supported.contains(Feature::MinRate));
/// assert_eq!(supported.to_string(), "max-min, on_off");
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Features(u32);

impl Features {
    /// Every extension that this release knows, and so more in a later one.
    #[doc(hidden)]
    pub fn extensions() -> Self {
        Feature::EXTENSIONS.iter().copied().collect()
    }

    /// Whether `feature` is one of them.
    #[inline]
    pub fn contains(self, feature: Feature) -> bool {
        self.0 & Self::from(feature).0 != 0
    }

    /// Each of them, with the capacities first.
    pub fn iter(self) -> impl Iterator<Item = Feature> {
        let all = [Feature::HighSinr, Feature::Shannon].iter().chain(Feature::EXTENSIONS);
        all.copied().filter(move |&feature| self.contains(feature))
    }

    /// Whether any of them is an extension.
    #[inline]
    pub fn is_extended(self) -> bool {
        self.without(Self::from(Feature::HighSinr) | Feature::Shannon) != Self::default()
    }

    /// Whether they pose only the high-SINR problem, whose optimum is bounded with no search.
    #[inline]
    pub fn is_convex(self) -> bool {
        self.without(Feature::HighSinr.into()) == Self::default()
    }

    /// The gap that counts as optimal unless the user gives another.
    pub fn default_tolerance(self) -> f64 {
        if self.is_convex() { 1e-6 } else { GlobalSearch::DEFAULT_GAP }
    }

    /// Those that are not among `others`.
    #[inline]
    fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    /// Whether `solver` is meant for problems with these features. It may still decline one.
    #[doc(hidden)]
    pub fn suit(self, solver: &mut dyn PowerSolver) -> Result<(), Unsupported> {
        self.check_extensions(|| solver.supports())?;
        // The promise of a baseline does not say which capacity it is for, so offer it a problem.
        if self.is_convex()
            && solver.promise() == Promise::Feasible
            && solver.promise_on(&PowerProblem::default()).is_none()
        {
            return Err(Unsupported::NeedsShannon);
        }
        self.check_capacity(solver.promise())
    }

    /// Fails if `supports` lacks an extension among these. It is called only if there is one.
    #[doc(hidden)]
    #[inline]
    pub fn check_extensions(self, supports: impl FnOnce() -> Self) -> Result<(), Unsupported> {
        if !self.is_extended() {
            return Ok(());
        }
        let missing = self.without(supports() | Feature::HighSinr | Feature::Shannon);
        if missing.is_extended() { Err(Unsupported::Extensions(missing)) } else { Ok(()) }
    }

    pub(super) fn check_capacity(self, promise: Promise) -> Result<(), Unsupported> {
        if matches!(promise, Promise::Local | Promise::Global) && self.is_convex() {
            return Err(Unsupported::NeedsShannon);
        }
        Ok(())
    }
}

impl From<Feature> for Features {
    #[inline]
    fn from(feature: Feature) -> Self {
        Self(1 << feature as u32)
    }
}

impl From<Capacity> for Features {
    #[inline]
    fn from(capacity: Capacity) -> Self {
        match capacity {
            Capacity::HighSinr => Feature::HighSinr.into(),
            Capacity::Shannon => Feature::Shannon.into(),
        }
    }
}

impl<T: Into<Self>> BitOr<T> for Features {
    type Output = Self;

    #[inline]
    fn bitor(self, more: T) -> Self {
        Self(self.0 | more.into().0)
    }
}

impl<T: Into<Self>> FromIterator<T> for Features {
    fn from_iter<I: IntoIterator<Item = T>>(features: I) -> Self {
        features.into_iter().fold(Self::default(), BitOr::bitor)
    }
}

impl fmt::Display for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.iter().map(Feature::name)).join(", "))
    }
}

impl fmt::Debug for Features {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

impl PowerProblem {
    /// Its capacity, and the extensions that it uses.
    #[inline]
    pub fn features(&self) -> Features {
        let objective = match self.objective_kind() {
            Objective::SumRate => None,
            Objective::MaxMin => Some(Feature::MaxMin),
            Objective::ProportionalFair => Some(Feature::ProportionalFair),
            Objective::EnergyEfficiency { .. } => Some(Feature::EnergyEfficiency),
        };
        let extensions = [
            objective,
            self.has_min_rates().then_some(Feature::MinRate),
            self.has_on_off().then_some(Feature::OnOff),
            self.has_self_gains().then_some(Feature::SelfGain),
        ];
        extensions.into_iter().flatten().fold(self.capacity().into(), BitOr::bitor)
    }
}

/// Why a backend does not apply to a problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unsupported {
    /// A local or a global method was offered the convex problem.
    #[error("it needs Shannon capacity, and the capacity here is high-sinr")]
    NeedsShannon,
    /// The problem has these extensions, and the backend does not list them.
    #[error("it does not say that it supports {0}")]
    Extensions(Features),
    /// Its own [`PowerSolver::promise_on`] turned the problem down.
    #[error("it declines this problem")]
    Declined,
}

impl Promise {
    /// What `solver`'s answer to `problem` is held to, or why it does not get the problem.
    pub fn of(solver: &mut dyn PowerSolver, problem: &PowerProblem) -> Result<Self, Unsupported> {
        let features = problem.features();
        features.check_extensions(|| solver.supports())?;
        let Some(promise) = solver.promise_on(problem) else {
            features.suit(solver)?;
            return Err(Unsupported::Declined);
        };
        Ok(match promise {
            // Their gaps are defined for the plain sum rate only.
            Self::HighSinr | Self::Local if features.is_extended() => Self::Feasible,
            promise => promise,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Observer, Outcome, SolveError};

    /// It says nothing of extensions unless it is given some.
    struct Stating(Promise, Features);

    impl PowerSolver for Stating {
        fn name(&self) -> &str {
            "stating"
        }

        fn solve(
            &mut self,
            _: &PowerProblem,
            _: &mut [f64],
            _: &mut Observer,
        ) -> Result<Outcome, SolveError> {
            Ok(Outcome::converged(0))
        }

        fn promise(&self) -> Promise {
            self.0
        }

        fn supports(&mut self) -> Features {
            self.1
        }
    }

    #[test]
    fn an_extension_reaches_only_a_backend_that_lists_it() {
        let posed = Features::from(Feature::Shannon) | Feature::MinRate | Feature::OnOff;
        for &promise in Promise::ALL {
            let reason = |supports| posed.suit(&mut Stating(promise, supports)).err();
            let silent = reason(Features::default()).unwrap();
            assert_eq!(silent.to_string(), "it does not say that it supports min_rate, on_off");
            let partly = reason(Feature::MinRate.into());
            assert_eq!(partly, Some(Unsupported::Extensions(Feature::OnOff.into())));
            assert_eq!(reason(Features::extensions()), None);
        }
    }

    #[test]
    fn only_local_and_global_methods_need_shannon_capacity() {
        let held_to = |promise| {
            Promise::of(&mut Stating(promise, Features::default()), &PowerProblem::default())
        };
        assert_eq!(held_to(Promise::HighSinr), Ok(Promise::HighSinr));
        assert_eq!(held_to(Promise::Feasible), Ok(Promise::Feasible));
        assert_eq!(held_to(Promise::Local), Err(Unsupported::NeedsShannon));
        assert_eq!(held_to(Promise::Global), Err(Unsupported::NeedsShannon));
    }

    #[test]
    fn a_batch_has_the_defaults_of_its_hardest_problem() {
        let tolerance =
            |batch: &[Capacity]| batch.iter().copied().collect::<Features>().default_tolerance();
        assert_eq!(tolerance(&[Capacity::HighSinr]), 1e-6);
        assert_eq!(tolerance(&[Capacity::HighSinr, Capacity::Shannon]), 1e-3);
    }
}
