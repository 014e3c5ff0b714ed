//! The policies that can be asked for by name: EASYO, two baselines, and the user's own.

mod energy_neutral;
mod greedy;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

use easyo_model::{Policy, Rules};

use crate::error::{Error, Result, suggestion};
use crate::scenario::{Override, Scenario};

/// The name of EASYO under the scenario's own rules.
pub(crate) const EASYO: &str = "easyo";

/// A named way to make policies, as a [`Backend`](crate::Backend) is for solvers.
#[derive(Clone)]
pub struct NamedPolicy {
    name: String,
    kind: Kind,
    has_spec: bool,
}

#[derive(Clone)]
enum Kind {
    /// Under these rules, or else the scenario's.
    Easyo(Option<Rules>),
    Other(Arc<dyn Fn() -> Box<dyn Policy> + Send + Sync>),
}

impl NamedPolicy {
    /// Takes the name of the policies that `make` returns. Each run gets its own.
    pub fn new<P: Policy + 'static>(make: impl Fn() -> P + Send + Sync + 'static) -> Self {
        let name = make().name().to_owned();
        Self { name, kind: Kind::Other(Arc::new(move || Box::new(make()))), has_spec: true }
    }

    pub(crate) fn builtin() -> Vec<Self> {
        let easyo = |rules: Option<Rules>| Self {
            name: rules.map_or(EASYO, Rules::name).to_owned(),
            kind: Kind::Easyo(rules),
            has_spec: true,
        };
        vec![
            easyo(None),
            easyo(Some(Rules::Literal)),
            easyo(Some(Rules::Guarded)),
            easyo(Some(Rules::Lean)),
            Self::new(greedy::Greedy::default),
            Self::new(energy_neutral::EnergyNeutral::default),
        ]
    }

    /// The name that `--policy` takes.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Marks it as one that no command can name, and that may differ from one call to the next.
    #[doc(hidden)]
    #[must_use]
    pub fn without_spec(self) -> Self {
        Self { has_spec: false, ..self }
    }

    pub(crate) fn has_spec(&self) -> bool {
        self.has_spec
    }

    /// A policy for one run, or `None` if the rules decide everything.
    pub(crate) fn make(&self) -> Option<Box<dyn Policy>> {
        match &self.kind {
            Kind::Easyo(_) => None,
            Kind::Other(make) => Some(make()),
        }
    }

    /// Its name, unless it is EASYO, whose runs the scenario alone determines.
    pub(crate) fn name_unless_easyo(&self) -> Option<&str> {
        matches!(self.kind, Kind::Other(_)).then_some(&self.name)
    }

    fn rules(&self) -> Option<Rules> {
        match self.kind {
            Kind::Easyo(rules) => rules,
            Kind::Other(_) => None,
        }
    }

    /// The change to a scenario that it stands for, if it names one of EASYO's rules.
    #[doc(hidden)]
    pub fn change(&self) -> Result<Option<Override>> {
        let change = |rules: Rules| Override::shorthand("--policy", "control.rules", rules.name());
        Ok(self.rules().map(change).transpose()?)
    }

    /// Fails if it names other rules than those that `scenario` was loaded with.
    pub(crate) fn check_rules(&self, scenario: &Scenario) -> Result<()> {
        match self.rules() {
            Some(rules) if rules != scenario.system.control().rules => Err(refusal(format!(
                "`{}` needs a scenario with control.rules set to that",
                self.name
            ))),
            _ => Ok(()),
        }
    }

    /// The one of `known` that is called `name`.
    pub(crate) fn find(known: &[Self], name: &str) -> Result<Self> {
        let mut found = known.iter().filter(|policy| policy.name.eq_ignore_ascii_case(name.trim()));
        match (found.next(), found.next()) {
            (Some(policy), None) => Ok(policy.clone()),
            (Some(_), Some(_)) => {
                Err(refusal(format!("two registered policies are named `{name}`; rename one")))
            }
            (None, _) => {
                let names: Vec<_> = known.iter().map(Self::name).collect();
                let list = names.join(", ");
                Err(refusal(format!("`{name}` is not one of {list}{}", suggestion(name, names))))
            }
        }
    }
}

impl fmt::Debug for NamedPolicy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("NamedPolicy").field(&self.name).finish()
    }
}

pub(crate) fn refusal(cause: impl fmt::Display) -> Error {
    Error::Input(format!("--policy: {cause}"))
}
