//! The backends on offer, and what a `--solver` value selects from them.

mod builtin;
mod exec;
mod spec;
#[cfg(test)]
mod tests;

use std::fmt::Display;

pub(crate) use easyo_check::judge::reference;
use easyo_check::{Backend, Options, Progress};
use easyo_model::{Features, Policy};

pub(crate) use self::builtin::shannon_reference;
pub(crate) use self::spec::combinations;
use self::spec::{Entry, Target};
use crate::NamedPolicy;
use crate::error::{Error, Result, suggestion};

/// The backends and the policies that can be asked for by name.
#[derive(Debug, Clone)]
pub struct Registry {
    backends: Vec<Backend>,
    policies: Vec<NamedPolicy>,
    /// The built-in backends that would still give way to a namesake.
    replaceable: Vec<&'static str>,
    /// Whether `exec:` programs' standard error is copied to ours.
    pass_stderr: bool,
    /// Where `global` reports a long search.
    progress: Progress,
}

impl Registry {
    /// The backends that come with easyo.
    pub fn builtin() -> Self {
        Self::watched_by(&Progress::default())
    }

    /// The built-in backends, of which `global` describes a long search in `progress`, and ends it
    /// early if that is cancelled.
    #[doc(hidden)]
    pub fn watched_by(progress: &Progress) -> Self {
        let backends = builtin::backends(progress.clone());
        Self {
            backends,
            policies: NamedPolicy::builtin(),
            replaceable: builtin::LATER_NAMES.into(),
            pass_stderr: false,
            progress: progress.clone(),
        }
    }

    /// The default options, with the progress that these backends report to.
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.progress = self.progress.clone();
        options
    }

    /// Adds `backend`. Its name must be new: if two backends have one name, then
    /// [`find`](Self::find), [`select`](Self::select) and [`main`](crate::main) report an error.
    /// Only `fplinq`, `greedy`, `full-power` and `random-power` give way to a namesake.
    #[must_use]
    pub fn with(mut self, backend: Backend) -> Self {
        let is_namesake = |name: &str| name.eq_ignore_ascii_case(backend.name());
        if let Some(place) = self.replaceable.iter().position(|name| is_namesake(name)) {
            self.replaceable.remove(place);
            self.backends.retain(|known| !is_namesake(known.name()));
        }
        self.backends.push(backend);
        self
    }

    /// Adds the policy that `make` returns, for `--policy`. Its name must be new.
    #[must_use]
    pub fn with_policy<P: Policy + 'static>(
        mut self,
        make: impl Fn() -> P + Send + Sync + 'static,
    ) -> Self {
        self.policies.push(NamedPolicy::new(make));
        self
    }

    /// The policy that `--policy NAME` means.
    pub fn find_policy(&self, name: &str) -> Result<NamedPolicy> {
        NamedPolicy::find(&self.policies, name)
    }

    /// Every backend, in the order of reports.
    pub fn backends(&self) -> &[Backend] {
        &self.backends
    }

    /// The one backend that `--solver SPEC` means. `SPEC` is a name or `exec:COMMAND`, perhaps
    /// with parameters and a label.
    ///
    /// ```
    /// let registry = easyo::Registry::builtin();
    /// let backend = registry.find("original=bcd[accelerate=false]")?;
    /// assert_eq!(backend.name(), "original");
    /// assert!(registry.find("bcd[colour=red]").is_err());
    /// # Ok::<(), easyo::Error>(())
    /// ```
    pub fn find(&self, spec: &str) -> Result<Backend> {
        let [backend] = self.select(&[spec])?.try_into().map_err(|several: Vec<_>| {
            refusal(format!("`{spec}` names {} backends, but one is needed here", several.len()))
        })?;
        Ok(backend)
    }

    /// The backends that `--solver LIST --solver LIST …` means, or all of them if there is no
    /// list. A list of values for a parameter gives one backend for each combination.
    ///
    /// ```
    /// let backends = easyo::Registry::builtin().select(&["newton,bcd[order=[cyclic,random]]"])?;
    /// let names: Vec<_> = backends.iter().map(|backend| backend.name()).collect();
    /// assert_eq!(names, ["newton", "bcd[order=cyclic]", "bcd[order=random]"]);
    /// # Ok::<(), easyo::Error>(())
    /// ```
    pub fn select(&self, lists: &[impl AsRef<str>]) -> Result<Vec<Backend>> {
        self.check()?;
        if lists.is_empty() {
            return Ok(self.backends.clone());
        }
        let mut chosen = Vec::new();
        for list in lists {
            let entries = spec::parse(list.as_ref(), |text| self.named(text).is_ok());
            for entry in entries.map_err(refusal)? {
                chosen.extend(self.expand(&entry)?);
            }
        }
        match repeated_name(&chosen, str::eq) {
            Some(name) => Err(refusal(format!(
                "two entries are named `{name}`; drop one, or give each its own label, as in \
                 LABEL=SPEC"
            ))),
            None => Ok(chosen),
        }
    }

    /// The backend that runs when none is named, given a capacity or a problem's features: `newton`,
    /// `pricing` under Shannon capacity, or `global` if there is an extension.
    pub fn default_for(&self, features: impl Into<Features>) -> Backend {
        let name = builtin::default_name(features.into());
        self.named(name).expect("the defaults are built in").clone()
    }

    pub(crate) fn baselines(&self) -> Result<Vec<Backend>> {
        self.select(&[builtin::BASELINES])
    }

    /// Fails if two backends have one name. Names are looked up without regard to case.
    pub(crate) fn check(&self) -> Result<()> {
        repeated_name(&self.backends, str::eq_ignore_ascii_case).map_or(Ok(()), |name| {
            Err(Error::Input(format!("two registered backends are named `{name}`; rename one")))
        })
    }

    /// The same registry, but its `exec:` programs' standard error is copied to ours as it comes.
    pub(crate) fn passing_stderr(&self) -> Self {
        Self { pass_stderr: true, ..self.clone() }
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        self.backends.iter().map(Backend::name).collect()
    }

    fn named(&self, name: &str) -> Result<&Backend> {
        let found = self.backends.iter().find(|known| known.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            let known = self.names();
            let (list, hint) = (known.join(", "), suggestion(name, known));
            refusal(format!("`{name}` is not one of {list} or exec:COMMAND{hint}"))
        })
    }

    /// One backend for each combination of the entry's values.
    fn expand(&self, entry: &Entry) -> Result<Vec<Backend>> {
        let configure = |settings: &spec::Combination| {
            let backend = match entry.target {
                Target::Command(command) => exec::backend(command, settings, self.pass_stderr)?,
                Target::Named(name) => (settings.iter())
                    .try_fold(self.named(name)?.clone(), |backend, (key, value)| {
                        backend.set(key, value)
                    })
                    .map_err(refusal)?,
            };
            Ok(entry.label_of(settings).iter().fold(backend, |backend, l| backend.labelled(l)))
        };
        entry.combinations().iter().map(configure).collect()
    }
}

fn refusal(cause: impl Display) -> Error {
    Error::Input(format!("--solver: {cause}"))
}

fn repeated_name(backends: &[Backend], same: fn(&str, &str) -> bool) -> Option<&str> {
    let mut names = backends.iter().map(Backend::name).enumerate();
    let repeats = |&(index, name): &(usize, &str)| {
        backends[..index].iter().any(|earlier| same(earlier.name(), name))
    };
    names.find(repeats).map(|(_, name)| name)
}
