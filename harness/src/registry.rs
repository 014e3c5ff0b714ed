//! The backends: the only place where the harness names one.

use std::env;
use std::time::Duration;

use easyo_check::Backend;
pub(crate) use easyo_check::judge::reference;
use easyo_external::External;

use crate::error::{Error, Result, suggestion};

/// The backend that runs when none is named.
pub(crate) const DEFAULT: &str = "newton";

/// What comes before the command of an external program in a backend's name.
pub(crate) const EXEC: &str = "exec:";
/// The environment variable with the seconds that an external program has for each problem.
const TIME_LIMIT: &str = "EASYO_TIME_LIMIT";
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(30);

/// The backends that a command line offers.
#[derive(Debug, Clone)]
pub struct Registry {
    backends: Vec<Backend>,
}

impl Registry {
    /// The backends of this workspace.
    pub fn builtin() -> Self {
        let backends = vec![
            Backend::new("projected Newton on node totals", easyo_newton::Newton::default),
            Backend::new("exact block updates, one node at a time", easyo_bcd::Bcd::default),
            Backend::new("block updates by messages alone", easyo_bcd::DistributedBcd::default),
            Backend::new("interior point on exponential cones", easyo_clarabel::Clarabel::default),
            Backend::new("L-BFGS", easyo_argmin::Argmin::lbfgs),
            Backend::new("nonlinear conjugate gradients", easyo_argmin::Argmin::conjugate_gradient),
            Backend::new("steepest descent", easyo_argmin::Argmin::steepest_descent),
            // `just new-solver` adds its line above this one.
        ];
        Self { backends }
    }

    /// Adds `backend`, in place of any that has its name.
    #[must_use]
    pub fn with(mut self, backend: Backend) -> Self {
        self.backends.retain(|known| known.name() != backend.name());
        self.backends.push(backend);
        self
    }

    /// Every backend, in the order of reports.
    pub fn backends(&self) -> &[Backend] {
        &self.backends
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        self.backends.iter().map(Backend::name).collect()
    }

    /// The backend that `--solver NAME` means.
    pub(crate) fn find(&self, name: &str) -> Result<Backend> {
        let name = name.trim();
        if let Some(command) = name.strip_prefix(EXEC) {
            return external(command.trim());
        }
        let found = self.backends.iter().find(|known| known.name().eq_ignore_ascii_case(name));
        found.cloned().ok_or_else(|| {
            let known = self.names();
            let (list, hint) = (known.join(", "), suggestion(name, known));
            Error::Input(format!("--solver: `{name}` is not one of {list} or exec:COMMAND{hint}"))
        })
    }

    /// The backends that the values of `--solver A,B` mean; all of them if there are no values.
    pub(crate) fn select(&self, lists: &[String]) -> Result<Vec<Backend>> {
        if lists.is_empty() {
            return Ok(self.backends.clone());
        }
        let mut chosen: Vec<Backend> = Vec::new();
        for name in lists.iter().flat_map(|list| names(list)) {
            let backend = self.find(name)?;
            if chosen.iter().all(|earlier| earlier.name() != backend.name()) {
                chosen.push(backend);
            }
        }
        Ok(chosen)
    }
}

/// The names in a list. Commas part them, but `exec:` takes all the rest as its command.
fn names(list: &str) -> impl Iterator<Item = &str> {
    let plain = list.split(',').take_while(|name| !name.trim_start().starts_with(EXEC)).count();
    list.splitn(plain + 1, ',')
}

fn external(command: &str) -> Result<Backend> {
    if command.is_empty() {
        let example = "'exec:python3 my_solver.py'";
        return Err(Error::Input(format!("--solver: `{EXEC}` needs a command, as in {example}")));
    }
    let program = External::new(command, time_limit()?);
    Ok(Backend::new("an external program", move || program.clone()))
}

fn time_limit() -> Result<Duration> {
    let Some(text) = env::var_os(TIME_LIMIT).filter(|text| !text.is_empty()) else {
        return Ok(DEFAULT_TIME_LIMIT);
    };
    let text = text.to_string_lossy();
    let seconds = text.trim().parse().ok().filter(|&seconds: &f64| seconds > 0.0);
    let limit =
        seconds.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
    limit.ok_or_else(|| {
        Error::Input(format!("{TIME_LIMIT}: `{text}` is not a positive number of seconds"))
    })
}

/// `bcd-distributed` over a medium that loses each message with probability `loss`, and delays
/// the others by up to `max_delay` rounds.
pub(crate) fn lossy_distributed(loss: f64, max_delay: u32, seed: u64) -> Backend {
    let make = move || easyo_bcd::DistributedBcd::default().with_faults(loss, max_delay, seed);
    Backend::new("block updates by messages that may be lost or late", make)
}
