//! A named way to make solvers.

use std::fmt;
use std::sync::Arc;

use easyo_model::{Features, PowerSolver, Unsupported};

use crate::isolation::Isolated;
use crate::parameters::{Declaration, ParameterError, Parameters};

type Factory = Arc<dyn Fn(&mut Parameters) -> Box<dyn PowerSolver> + Send + Sync>;

/// A named way to make solvers: a method, values for its parameters, and perhaps a label.
#[derive(Clone)]
pub struct Backend {
    /// The name without parameters or label.
    method: String,
    /// The parameters that were set, in the user's order and spelling.
    settings: Vec<(String, String)>,
    /// The shell command of an `exec:` backend.
    command: Option<String>,
    label: Option<String>,
    /// The label, or else the method with its settings and command.
    name: String,
    about: String,
    /// Whether `--solver` can name it, which it cannot for an object of a Python program.
    has_spec: bool,
    declarations: Vec<Declaration>,
    make: Factory,
}

impl Backend {
    /// A backend whose solvers come from `make`. It takes their name; `about` is one line on the
    /// method. Each run and each thread gets its own solver, so making one should be cheap.
    ///
    /// ```
    /// use easyo_check::Backend;
    ///
    /// let backend = Backend::new("projected Newton", easyo_newton::Newton::default);
    /// assert_eq!(backend.name(), "newton");
    /// ```
    pub fn new<S: PowerSolver + 'static>(
        about: &str,
        make: impl Fn() -> S + Send + Sync + 'static,
    ) -> Self {
        Self::with_parameters(about, move |_| make())
    }

    /// As [`new`](Self::new), for a method with parameters. `make` reads each of them from its
    /// argument, which also declares it, so it should read all of them on every call.
    ///
    /// ```
    /// use easyo_check::Backend;
    /// use easyo_check::model::PowerSolver;
    ///
    /// let backend = Backend::with_parameters("projected Newton", |parameters| {
    ///     let mut solver = easyo_newton::Newton::default();
    ///     solver.set_tolerance(parameters.number("gap", 1e-6, 0.0..=1.0, "where it stops"));
    ///     solver
    /// });
    /// let rough = backend.set("gap", 0.01)?;
    /// assert_eq!((rough.name(), rough.solver().tolerance()), ("newton[gap=0.01]", 0.01));
    /// assert!(backend.set("gap", 2).is_err());
    /// # Ok::<(), easyo_check::ParameterError>(())
    /// ```
    pub fn with_parameters<S: PowerSolver + 'static>(
        about: &str,
        make: impl Fn(&mut Parameters) -> S + Send + Sync + 'static,
    ) -> Self {
        let mut defaults = Parameters::default();
        let method = make(&mut defaults).name().to_owned();
        Self {
            name: method.clone(),
            method,
            settings: Vec::new(),
            command: None,
            label: None,
            about: about.to_owned(),
            has_spec: true,
            declarations: defaults.into_declarations(),
            make: Arc::new(move |parameters| Box::new(make(parameters))),
        }
    }

    /// The same backend with one parameter set, as by `--solver 'NAME[key=value]'`.
    pub fn set(&self, key: &str, value: impl fmt::Display) -> Result<Self, ParameterError> {
        let mut backend = self.clone();
        backend.settings.retain(|(earlier, _)| earlier != key);
        backend.settings.push((key.to_owned(), value.to_string()));
        let mut parameters = Parameters::new(&backend.settings);
        (self.make)(&mut parameters);
        parameters.check(&self.method)?;
        Ok(backend.renamed())
    }

    /// The name in tables, plots and JSON. It is the label where there is one, and otherwise the
    /// same as [`spec`](Self::spec).
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text that `--solver` takes to get this backend again, with its parameters and label.
    pub fn spec(&self) -> String {
        let label = self.label.as_ref().map_or_else(String::new, |label| format!("{label}="));
        label + &self.unlabelled_spec()
    }

    /// One line on the method.
    pub fn about(&self) -> &str {
        &self.about
    }

    /// A new solver, which has this backend's name. If it panics in a solve, that solve returns
    /// an error.
    pub fn solver(&self) -> impl PowerSolver + use<> {
        let (make, settings) = (Arc::clone(&self.make), self.settings.clone());
        Isolated::new(self.name.clone(), Arc::new(move || make(&mut Parameters::new(&settings))))
    }

    fn unlabelled_spec(&self) -> String {
        let mut spec = self.method.clone();
        if !self.settings.is_empty() {
            let pairs: Vec<_> =
                self.settings.iter().map(|(key, value)| format!("{key}={value}")).collect();
            spec += &format!("[{}]", pairs.join(","));
        }
        self.command.iter().fold(spec, |spec, command| format!("{spec}:{command}"))
    }

    fn renamed(mut self) -> Self {
        self.name = self.label.clone().unwrap_or_else(|| self.unlabelled_spec());
        self
    }
}

/// What only easyo's own crates use.
#[doc(hidden)]
impl Backend {
    /// Marks it as `exec[settings]:command`. Its solvers must have been given both already.
    #[must_use]
    pub fn running(self, command: &str, settings: Vec<(String, String)>) -> Self {
        let (method, command) = ("exec".to_owned(), Some(command.to_owned()));
        Self { method, command, settings, ..self }.renamed()
    }

    #[must_use]
    pub fn labelled(self, label: &str) -> Self {
        Self { label: Some(label.to_owned()), ..self }.renamed()
    }

    /// Marks it as one that no command line can name.
    #[must_use]
    pub fn without_spec(self) -> Self {
        Self { has_spec: false, ..self }
    }

    pub fn has_spec(&self) -> bool {
        self.has_spec
    }

    /// Whether it is meant for problems with these features, or why not.
    pub fn applies_to(&self, features: impl Into<Features>) -> Result<(), Unsupported> {
        features.into().suit(&mut self.solver())
    }

    /// The shell command, if this is an `exec:` backend.
    pub fn command(&self) -> Option<&str> {
        self.command.as_deref()
    }

    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }
}

impl fmt::Debug for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Backend").field(&self.spec()).finish()
    }
}
