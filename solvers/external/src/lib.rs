//! Runs any program that speaks JSON lines as a backend for EASYO's power problem. It is what
//! `--solver exec:COMMAND` uses.
//!
//! For each problem the program reads one line of JSON, which holds the problem, and prints one
//! line, `{"power": [...]}`. `docs/adding-a-solver.md` in the repository defines this protocol,
//! `easyo-exec/1`.
//!
//! ```
//! # #[cfg(unix)] {
//! use std::time::Duration;
//!
//! use easyo_external::External;
//! use easyo_model::{NodeId, Observer, PowerLink, PowerNode, PowerProblem, PowerSolver};
//!
//! let link = PowerLink::new(NodeId::new(0), 1.0, 1.0, 1.0, &[]);
//! let problem = PowerProblem::new(vec![PowerNode::new(2.0, 0.0)], [link])?;
//!
//! let script = r#"while read -r request; do echo '{"power": [2]}'; done"#;
//! let mut solver = External::new(script, Duration::from_secs(30));
//! let mut powers = [0.0];
//! solver.solve(&problem, &mut powers, &mut Observer::default())?;
//! assert_eq!(powers, [2.0]);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod fault;
#[cfg(unix)]
mod group;
mod protocol;
#[cfg_attr(not(unix), path = "unsupported.rs")]
mod session;
mod text;

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use easyo_model::{Features, Observer, Outcome, PowerProblem, PowerSolver, Promise, SolveError};
use serde_json::{Map, Value};

use crate::fault::Fault;
use crate::protocol::Request;
use crate::session::Session;
use crate::text::{excerpt, tail};

/// After this many hangs in a row a program is not started again, or a long job would wait out
/// the time limit on every problem.
const MAX_HANGS: u32 = 2;
/// The gap that a program is held to unless it declares another or the user asks for one.
const DEFAULT_TOLERANCE: f64 = 1e-6;

/// The `exec:COMMAND` backend. Its method and stopping rule are the program's own.
///
/// `/bin/sh` starts the command when it is first needed, and it then serves every problem. If
/// that is at a [`reset`](PowerSolver::reset), its start-up is waited for there and is no part of
/// a solve. A program that breaks the protocol is killed, with all that it started, and is started
/// afresh for the next problem. A clone runs its own copy of the program.
///
/// A reply may declare the program's tolerance and its promise, so ask for those after a solve.
/// It may also declare the extensions that the program supports. To learn those from a program that
/// has not yet replied, [`supports`](PowerSolver::supports) sends it a problem of one link.
/// The iterates in a reply reach the [`Observer`] all at once, when the solve is already over.
#[derive(Debug)]
pub struct External {
    name: String,
    command: String,
    time_limit: Duration,
    /// Shared between clones.
    hangs: Arc<AtomicU32>,
    parameters: Map<String, Value>,
    stderr_listener: Option<fn(&[u8])>,
    /// From `set_tolerance`. It takes precedence over the one that the program declares.
    requested_tolerance: Option<f64>,
    declared_tolerance: Option<f64>,
    promise: Promise,
    /// `None` until the program has replied.
    supports: Option<Features>,
    cold: bool,
    session: Option<Session>,
    /// A failure outside a solve, which the next solve reports.
    pending: Option<SolveError>,
}

impl External {
    /// A backend that runs `command`, and allows it `time_limit` to start and for each problem.
    pub fn new(command: &str, time_limit: Duration) -> Self {
        Self {
            name: format!("exec:{command}"),
            command: command.to_owned(),
            time_limit,
            hangs: Arc::default(),
            parameters: Map::new(),
            stderr_listener: None,
            requested_tolerance: None,
            declared_tolerance: None,
            promise: Promise::HighSinr,
            supports: None,
            cold: true,
            session: None,
            pending: None,
        }
    }

    /// Adds `key` to the `parameters` of every request. A `value` that reads as a number, `true` or
    /// `false` is sent as such, and any other as a string.
    #[must_use]
    pub fn with_parameter(mut self, key: &str, value: &str) -> Self {
        self.parameters.insert(key.to_owned(), protocol::typed(value));
        self
    }

    /// Calls `listener` with all that the program writes to its standard error, as it arrives.
    #[must_use]
    pub fn with_stderr_listener(mut self, listener: fn(&[u8])) -> Self {
        self.stderr_listener = Some(listener);
        self
    }

    /// The running program, which is started if need be.
    fn session(&mut self) -> Result<&mut Session, SolveError> {
        if self.session.is_none() {
            if self.hangs.load(Ordering::Relaxed) >= MAX_HANGS {
                return Err(SolveError::TimedOut(format!(
                    "the program passed its time limit {MAX_HANGS} times in a row, and is not \
                     started again"
                )));
            }
            let started = Session::start(&self.command, self.stderr_listener);
            let started = started.map_err(|error| self.fail(error.into()))?;
            let ready = self.session.insert(started).await_ready(self.time_limit);
            ready.map_err(|fault| self.fail(fault))?;
        }
        Ok(self.session.as_mut().expect("it was just started"))
    }

    /// Kills the program, and says what it did.
    fn fail(&mut self, fault: Fault) -> SolveError {
        let kind = match fault {
            Fault::TimedOut => SolveError::TimedOut,
            _ => SolveError::Backend,
        };
        let what = match fault {
            Fault::Io(error) => format!("could not be run: {error}"),
            Fault::TimedOut => {
                self.hangs.fetch_add(1, Ordering::Relaxed);
                format!(
                    "gave no answer within the time limit of {} s (EASYO_TIME_LIMIT sets it); each \
                     reply must end with a newline and be flushed",
                    self.time_limit.as_secs_f64()
                )
            }
            Fault::Ended(Some(status)) => format!("ended without an answer ({status})"),
            Fault::Ended(None) => "closed its standard output without an answer".to_owned(),
            Fault::UnexpectedOutput(output) => {
                format!("printed `{}` after its last reply, unasked", excerpt(&output))
            }
            Fault::LineTooLong(output) => {
                format!("printed a line too long for a reply: `{}`", excerpt(&output))
            }
            Fault::BadReply(what) => what,
        };
        let error = kind(self.message(&what));
        self.session = None;
        error
    }

    fn message(&mut self, what: &str) -> String {
        let mut message = format!("the program {what}");
        if let Some(stderr) = self.diagnostics() {
            message +=
                &format!("\nits standard error ends with:\n  {}", stderr.replace('\n', "\n  "));
        }
        message
    }
}

impl PowerSolver for External {
    fn name(&self) -> &str {
        &self.name
    }

    fn solve(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        problem.features().check_extensions(|| self.supports())?;
        if let Some(error) = self.pending.take() {
            return Err(error);
        }
        let request = Request {
            problem,
            // Not the declared one: a cold request must not depend on earlier replies.
            tolerance: self.requested_tolerance.unwrap_or(DEFAULT_TOLERANCE),
            cold: self.cold || self.session.is_none(),
            parameters: &self.parameters,
            iterates: observer.is_active(),
            promise: self.promise,
        };
        let (line, longest, limit) = (request.line(), request.longest_reply(), self.time_limit);
        let line = self.session()?.exchange(&line, longest, limit);
        let reply = line
            .and_then(|line| protocol::read_reply(&line, powers, observer).map_err(Fault::BadReply))
            .map_err(|fault| self.fail(fault))?;
        self.cold = false;
        self.hangs.store(0, Ordering::Relaxed);
        self.declared_tolerance = reply.tolerance.or(self.declared_tolerance);
        self.promise = reply.promise.unwrap_or(self.promise);
        self.supports = reply.supports.or(self.supports).or(Some(Features::default()));
        let said = |reason| self.message(&format!("reported an error: {reason}"));
        reply.outcome.map_err(said).map_err(SolveError::Backend)
    }

    /// The program always gets the whole problem, since its promise is known only from its reply.
    fn solve_any(
        &mut self,
        problem: &PowerProblem,
        powers: &mut [f64],
        observer: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        self.solve(problem, powers, observer)
    }

    fn tolerance(&self) -> f64 {
        self.requested_tolerance.or(self.declared_tolerance).unwrap_or(DEFAULT_TOLERANCE)
    }

    fn declared_tolerance(&self) -> f64 {
        self.tolerance().max(self.declared_tolerance.unwrap_or(0.0))
    }

    fn set_tolerance(&mut self, gap: f64) {
        self.requested_tolerance = Some(gap);
    }

    fn promise(&self) -> Promise {
        self.promise
    }

    fn supports(&mut self) -> Features {
        if self.supports.is_none() && self.pending.is_none() {
            let solved = self.solve(&protocol::probe(), &mut [0.0], &mut Observer::default());
            self.pending = solved.err().filter(|_| self.supports.is_none());
            self.cold = true;
        }
        // A program that cannot be asked has failed, and the next solve says so and sends nothing.
        self.supports.unwrap_or_else(Features::extensions)
    }

    fn diagnostics(&mut self) -> Option<String> {
        tail(self.session.as_mut()?.stderr())
    }

    fn reset(&mut self) {
        self.cold = true;
        if self.pending.is_none() {
            self.pending = self.session().err();
        }
    }
}

impl Clone for External {
    fn clone(&self) -> Self {
        let mut clone = Self::new(&self.command, self.time_limit);
        clone.hangs = Arc::clone(&self.hangs);
        clone.parameters = self.parameters.clone();
        clone.stderr_listener = self.stderr_listener;
        clone.requested_tolerance = self.requested_tolerance;
        clone
    }
}

impl Drop for External {
    fn drop(&mut self) {
        self.session.iter_mut().for_each(Session::shut_down);
    }
}

/// Kills every program that this process has started, and lets no more start. Call it before
/// leaving by [`std::process::exit`], which drops nothing.
pub fn kill_all() {
    #[cfg(unix)]
    group::kill_all();
}

#[cfg(test)]
mod tests {
    mod declarations;
    mod programs;
}
