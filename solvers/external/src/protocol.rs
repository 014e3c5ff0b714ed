//! The lines of `easyo-exec/1`.

use easyo_model::format::ProblemSpec;
use easyo_model::{Outcome, PowerProblem};
use serde::{Deserialize, Serialize};

use crate::text::excerpt;

#[derive(Serialize)]
struct Request {
    protocol: &'static str,
    tolerance: f64,
    cold: bool,
    #[serde(flatten)]
    problem: ProblemSpec,
}

/// The line that asks for `problem`, with its newline.
pub(crate) fn request(problem: &PowerProblem, tolerance: f64, cold: bool) -> Vec<u8> {
    let request = Request { protocol: "easyo-exec/1", tolerance, cold, problem: problem.into() };
    let mut line = serde_json::to_vec(&request).expect("numbers and lists always serialise");
    line.push(b'\n');
    line
}

/// The most bytes that a reply for this many links may take: far more than any needs.
pub(crate) fn longest_reply(links: usize) -> usize {
    (1 << 20) + 100 * links
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `power`")]
struct Reply {
    power: Option<Vec<f64>>,
    iterations: Option<u32>,
    converged: Option<bool>,
    status: Option<String>,
    error: Option<String>,
}

/// What a well-formed reply says.
pub(crate) enum Answer {
    Solved(Outcome),
    /// The program could not solve this problem, and is ready for the next.
    Declined(String),
}

/// Reads a reply into `powers`. The error says how the program broke the protocol.
pub(crate) fn read_reply(line: &[u8], powers: &mut [f64]) -> Result<Answer, String> {
    let stray = |cause: &dyn std::fmt::Display| {
        let (line, cause) = (excerpt(line), excerpt(cause.to_string().as_bytes()));
        format!("printed `{line}`, which is no reply ({cause}); only replies go to standard output")
    };
    let reply: Reply = serde_json::from_slice(line).map_err(|error| stray(&error))?;
    if let Some(error) = reply.error {
        return Ok(Answer::Declined(excerpt(error.as_bytes())));
    }
    let power = reply.power.ok_or_else(|| stray(&"it has no `power`"))?;
    if power.len() != powers.len() {
        return Err(format!("answered with {} powers for {} links", power.len(), powers.len()));
    }
    powers.copy_from_slice(&power);

    let (iterations, converged) = (reply.iterations.unwrap_or(0), reply.converged.unwrap_or(true));
    let mut outcome = if converged {
        Outcome::converged(iterations)
    } else {
        Outcome::stopped(iterations, "not converged")
    };
    if let Some(status) = reply.status {
        outcome.status = excerpt(status.as_bytes()).into();
    }
    Ok(Answer::Solved(outcome))
}
