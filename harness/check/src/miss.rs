//! An answer that broke its backend's promise, with the problems that show it again.

use std::fmt;
use std::io::{self, Write};

use easyo_model::format::ProblemSpec;
use easyo_model::{PowerProblem, SolveError};

/// One problem of a sequence that a solver is given.
#[derive(Debug, Clone, PartialEq)]
#[doc(hidden)]
pub struct Step {
    /// Whether the solver is reset first.
    pub cold: bool,
    pub problem: PowerProblem,
}

/// The way in which an answer failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum MissKind {
    /// An error, a panic, or powers that are not feasible.
    NoAnswer,
    /// An external program passed its time limit. To try again would cost as much time again.
    TimedOut,
    Inaccurate,
    /// The search for a bound ran out of effort before it proved or refuted the tolerance.
    Undecided,
    /// The backend does not apply to the problem.
    NotApplicable,
    /// A fault that the problems alone do not show, such as a bad iterate.
    Other,
}

/// A failed check of a backend. It prints the cause, and the end of the backend's log.
#[derive(Clone, PartialEq)]
pub struct Miss {
    #[doc(hidden)]
    pub kind: MissKind,
    #[doc(hidden)]
    pub cause: String,
    /// The gap that was too large, if that was the cause.
    #[doc(hidden)]
    pub gap: Option<f64>,
    /// The words of an error, without its numbers or its place.
    pub(crate) words: Vec<String>,
    pub(crate) log: Option<String>,
    /// What the solver was given, up to and including the problem that it missed.
    #[doc(hidden)]
    pub steps: Vec<Step>,
    /// False if a new solver has not been tried on `steps`, or was tried and did not miss.
    #[doc(hidden)]
    pub reproduced: bool,
}

impl Miss {
    pub(crate) fn new(kind: MissKind, cause: impl Into<String>) -> Self {
        Self {
            kind,
            cause: cause.into(),
            gap: None,
            words: Vec::new(),
            log: None,
            steps: Vec::new(),
            reproduced: false,
        }
    }

    /// The backend gave `error`, or powers that are no answer.
    pub(crate) fn no_answer(error: &SolveError) -> Self {
        let cause = error.to_string();
        let first_line = cause.lines().next().unwrap_or_default();
        let words = first_line.split(' ').filter(|word| word.chars().all(char::is_alphabetic));
        let kind = match error {
            SolveError::TimedOut(_) => MissKind::TimedOut,
            SolveError::NotApplicable(_) => MissKind::NotApplicable,
            _ => MissKind::NoAnswer,
        };
        Self { words: words.map(str::to_owned).collect(), ..Self::new(kind, &cause) }
    }

    /// Whether `other` looks like the same fault.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.kind == other.kind && self.words == other.words
    }

    /// Puts `place`, such as `slot 12`, before the cause.
    #[doc(hidden)]
    #[must_use]
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self { cause: format!("{place}: {}", self.cause), ..self }
    }

    /// The problems that lead to the miss, in order. The last one is the one that was missed.
    /// There are none if the fault was not in an answer.
    pub fn problems(&self) -> impl ExactSizeIterator<Item = &PowerProblem> {
        self.steps.iter().map(|step| &step.problem)
    }

    /// Whether some problem must be solved without a reset before it, as `easyo solve --warm` does.
    pub fn is_warm(&self) -> bool {
        self.steps.iter().any(|step| !step.cold)
    }

    /// Writes the problems as JSON lines, for `easyo solve`. In a warm sequence, a line with
    /// `"cold": true` asks for a reset.
    pub fn write_problems(&self, writer: &mut impl Write) -> io::Result<()> {
        let warm = self.is_warm();
        self.steps.iter().try_for_each(|step| {
            let mut spec = ProblemSpec::from(&step.problem);
            spec.cold = warm && step.cold;
            writeln!(writer, "{}", serde_json::to_string(&spec)?)
        })
    }
}

impl fmt::Display for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)?;
        self.log.iter().try_for_each(|log| write!(f, "\n{log}"))
    }
}

/// The message, and the problems if they are few, so that `unwrap` in a test shows the fault.
impl fmt::Debug for Miss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = Vec::new();
        if self.write_problems(&mut lines).is_err() || lines.len() > 4000 {
            lines.clear();
        }
        write!(f, "\n{self}\n{}", String::from_utf8_lossy(&lines))
    }
}

impl std::error::Error for Miss {}
