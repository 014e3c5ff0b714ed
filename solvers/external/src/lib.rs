//! Runs any program that speaks JSON lines as a backend for EASYO's power problem.
//!
//! The protocol is `easyo-exec/1`. For each problem the program reads one line, an
//! `easyo-power/1` object with the further keys `protocol`, `tolerance` and `cold`, and prints one
//! line, `{"power": [...]}`. `docs/adding-a-solver.md` in the repository has the details.

#[cfg(unix)]
mod group;
mod protocol;
#[cfg_attr(not(unix), path = "unsupported.rs")]
mod session;
mod text;

use std::io;
use std::process::ExitStatus;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use easyo_model::{Observer, Outcome, PowerProblem, PowerSolver, SolveError};

use crate::protocol::Answer;
use crate::session::Session;
use crate::text::{excerpt, with_stderr};

/// After this many hangs in a row a program is not started again, or a long job would wait out
/// the time limit on every problem.
const MAX_HANGS: u32 = 2;

/// The `exec:COMMAND` backend. Its method and stopping rule are the program's own.
///
/// `/bin/sh` starts the command when it is first needed, and it then serves every problem. If
/// that is at a [`reset`](PowerSolver::reset), its start-up is waited for there and is no part of
/// a solve. A program that breaks the protocol is killed, with all that it started, and is started
/// afresh for the next problem. A clone runs its own copy of the program.
#[derive(Debug)]
pub struct External {
    name: String,
    command: String,
    time_limit: Duration,
    /// Shared between clones.
    hangs: Arc<AtomicU32>,
    tolerance: f64,
    cold: bool,
    session: Option<Session>,
    /// A failure to start at a reset, which the next solve reports.
    pending: Option<SolveError>,
}

/// How a conversation with the program broke down.
#[derive(Debug)]
enum Fault {
    Io(io::Error),
    Late,
    /// It exited, or only closed its output.
    Ended(Option<ExitStatus>),
    Unasked(Vec<u8>),
    Endless(Vec<u8>),
    BadReply(String),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl External {
    /// A backend that runs `command`, and allows it `time_limit` to start and for each problem.
    pub fn new(command: &str, time_limit: Duration) -> Self {
        Self {
            name: format!("exec:{command}"),
            command: command.to_owned(),
            time_limit,
            hangs: Arc::default(),
            tolerance: 1e-6,
            cold: true,
            session: None,
            pending: None,
        }
    }

    /// The running program, which is started if need be.
    fn session(&mut self) -> Result<&mut Session, SolveError> {
        if self.session.is_none() {
            if self.hangs.load(Ordering::Relaxed) >= MAX_HANGS {
                return Err(SolveError::Backend(format!(
                    "the program passed its time limit {MAX_HANGS} times in a row, and is not \
                     started again"
                )));
            }
            let started = Session::start(&self.command).map_err(|error| self.fail(error.into()))?;
            let ready = self.session.insert(started).await_ready(self.time_limit);
            ready.map_err(|fault| self.fail(fault))?;
        }
        Ok(self.session.as_mut().expect("it was just started"))
    }

    /// Kills the program, and says what it did.
    fn fail(&mut self, fault: Fault) -> SolveError {
        let what = match fault {
            Fault::Io(error) => format!("could not be run: {error}"),
            Fault::Late => {
                self.hangs.fetch_add(1, Ordering::Relaxed);
                format!(
                    "gave no answer within the time limit of {} s (EASYO_TIME_LIMIT sets it); each \
                     reply must end with a newline and be flushed",
                    self.time_limit.as_secs_f64()
                )
            }
            Fault::Ended(Some(status)) => format!("ended without an answer ({status})"),
            Fault::Ended(None) => "closed its standard output without an answer".to_owned(),
            Fault::Unasked(output) => {
                format!("printed `{}` after its last reply, unasked", excerpt(&output))
            }
            Fault::Endless(output) => {
                format!("printed a line too long for a reply: `{}`", excerpt(&output))
            }
            Fault::BadReply(what) => what,
        };
        let error = self.error(&what);
        self.session = None;
        error
    }

    fn error(&mut self, what: &str) -> SolveError {
        let stderr = self.session.as_mut().map_or(&[][..], Session::stderr);
        SolveError::Backend(with_stderr(format!("the program {what}"), stderr))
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
        _: &mut Observer,
    ) -> Result<Outcome, SolveError> {
        if let Some(error) = self.pending.take() {
            return Err(error);
        }
        let (cold, limit) = (self.cold || self.session.is_none(), self.time_limit);
        let request = protocol::request(problem, self.tolerance, cold);
        let line = self.session()?.exchange(&request, protocol::longest_reply(powers.len()), limit);
        let answer = line
            .and_then(|line| protocol::read_reply(&line, powers).map_err(Fault::BadReply))
            .map_err(|fault| self.fail(fault))?;
        self.cold = false;
        self.hangs.store(0, Ordering::Relaxed);
        match answer {
            Answer::Solved(outcome) => Ok(outcome),
            Answer::Declined(reason) => Err(self.error(&format!("reported an error: {reason}"))),
        }
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn set_tolerance(&mut self, gap: f64) {
        self.tolerance = gap;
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
        (clone.tolerance, clone.hangs) = (self.tolerance, Arc::clone(&self.hangs));
        clone
    }
}

impl Drop for External {
    fn drop(&mut self) {
        self.session.iter_mut().for_each(Session::wind_down);
    }
}

/// Kills every program that this process has started, and lets no more start. Call it before
/// leaving by [`std::process::exit`], which drops nothing.
pub fn kill_all() {
    #[cfg(unix)]
    group::kill_all();
}
