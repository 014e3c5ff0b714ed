//! The lines of `easyo-exec/1`.

use std::fmt::Display;
use std::ops::Not;

use easyo_model::format::{FORMATS, ProblemSpec};
use easyo_model::{
    Capacity, Feature, Features, NodeId, Observer, Outcome, PowerLink, PowerNode, PowerProblem,
    Promise,
};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::text::excerpt;

/// The further bytes that a reply may take if it was asked for its iterates.
const ROOM_FOR_ITERATES: usize = 1 << 28;

/// What the program is asked.
pub(crate) struct Request<'a> {
    pub(crate) problem: &'a PowerProblem,
    pub(crate) tolerance: f64,
    pub(crate) cold: bool,
    pub(crate) parameters: &'a Map<String, Value>,
    pub(crate) iterates: bool,
    /// What the program has declared so far.
    pub(crate) promise: Promise,
}

#[derive(Serialize)]
struct RequestLine<'a> {
    protocol: &'static str,
    tolerance: f64,
    cold: bool,
    #[serde(skip_serializing_if = "Map::is_empty")]
    parameters: &'a Map<String, Value>,
    #[serde(skip_serializing_if = "Not::not")]
    iterates: bool,
    #[serde(flatten)]
    problem: ProblemSpec,
}

impl Request<'_> {
    /// The line to send, with its newline.
    pub(crate) fn line(&self) -> Vec<u8> {
        let mut problem = ProblemSpec::from(self.problem);
        // A program that knows only the first format may refuse any other. It ignores the keys
        // that Shannon capacity adds, and so solves the high-SINR problem on the same data.
        if self.promise == Promise::HighSinr && !self.problem.features().is_extended() {
            FORMATS[0].clone_into(&mut problem.format);
        }
        let Self { tolerance, cold, parameters, iterates, .. } = *self;
        let request = RequestLine {
            protocol: "easyo-exec/1",
            tolerance,
            cold,
            parameters,
            iterates,
            problem,
        };
        let mut line = serde_json::to_vec(&request).expect("numbers and lists always serialise");
        line.push(b'\n');
        line
    }

    /// The most bytes that the reply may take: far more than any needs.
    pub(crate) fn longest_reply(&self) -> usize {
        let for_iterates = if self.iterates { ROOM_FOR_ITERATES } else { 0 };
        (1 << 20) + 100 * self.problem.links().len() + for_iterates
    }
}

/// A problem that a program of any promise can answer, to learn what its replies declare.
pub(crate) fn probe() -> PowerProblem {
    let link = PowerLink::new(NodeId::new(0), 1.0, 1.0, 1.0, &[]);
    PowerProblem::with_capacity(Capacity::Shannon, vec![PowerNode::new(1.0, 0.0)], [link])
        .expect("the values are valid")
}

/// A parameter's value as JSON: a boolean, a whole number, a finite number, or else a string.
pub(crate) fn typed(text: &str) -> Value {
    (text.to_ascii_lowercase().parse::<bool>().ok().map(Value::from))
        .or_else(|| text.parse::<i64>().ok().map(Value::from))
        .or_else(|| text.parse::<u64>().ok().map(Value::from))
        .or_else(|| text.parse::<f64>().ok().filter(|number| number.is_finite()).map(Value::from))
        .unwrap_or_else(|| text.into())
}

#[derive(Deserialize)]
#[serde(expecting = "an object with `power`")]
struct ReplyLine<'a> {
    power: Option<Vec<f64>>,
    iterations: Option<u32>,
    converged: Option<bool>,
    status: Option<String>,
    error: Option<String>,
    tolerance: Option<Value>,
    promise: Option<Value>,
    supports: Option<Value>,
    /// Parsed only if the request asked for them.
    #[serde(borrow)]
    iterates: Option<&'a RawValue>,
}

/// What a well-formed reply says.
pub(crate) struct Reply {
    /// An error is why the program could not solve this problem. It is ready for the next.
    pub(crate) outcome: Result<Outcome, String>,
    pub(crate) tolerance: Option<f64>,
    pub(crate) promise: Option<Promise>,
    pub(crate) supports: Option<Features>,
}

/// Reads a reply, writes its answer into `powers`, and hands its iterates to `observer`. The error
/// says how the program broke the protocol.
pub(crate) fn read_reply(
    line: &[u8],
    powers: &mut [f64],
    observer: &mut Observer,
) -> Result<Reply, String> {
    let not_a_reply = |cause: &dyn Display| {
        let (line, cause) = (excerpt(line), quote(cause));
        format!("printed `{line}`, which is no reply ({cause}); only replies go to standard output")
    };
    let reply: ReplyLine = serde_json::from_slice(line).map_err(|error| not_a_reply(&error))?;
    let tolerance = reply.tolerance.as_ref().map(read_tolerance).transpose()?;
    let promise = reply.promise.as_ref().map(read_promise).transpose()?;
    let supports = reply.supports.as_ref().map(read_supports);
    if let Some(error) = reply.error {
        return Ok(Reply { outcome: Err(quote(&error)), tolerance, promise, supports });
    }
    let power = reply.power.ok_or_else(|| not_a_reply(&"it has no `power`"))?;
    if power.len() != powers.len() {
        return Err(format!("answered with {} powers for {} links", power.len(), powers.len()));
    }
    powers.copy_from_slice(&power);

    let last_iterate = match reply.iterates.filter(|_| observer.is_active()) {
        Some(iterates) => replay(iterates, powers.len(), observer)?,
        None => 0,
    };
    let iterations = reply.iterations.unwrap_or(last_iterate);
    let mut outcome = if reply.converged.unwrap_or(true) {
        Outcome::converged(iterations)
    } else {
        Outcome::stopped(iterations, "not converged")
    };
    if let Some(status) = reply.status {
        outcome.status = quote(&status).into();
    }
    Ok(Reply { outcome: Ok(outcome), tolerance, promise, supports })
}

fn read_tolerance(declared: &Value) -> Result<f64, String> {
    declared.as_f64().filter(|gap| gap.is_finite() && *gap > 0.0).ok_or_else(|| {
        format!("declared the `tolerance` {}, which is not a positive number", quote(declared))
    })
}

fn read_promise(declared: &Value) -> Result<Promise, String> {
    Promise::ALL.iter().copied().find(|promise| declared == promise.name()).ok_or_else(|| {
        let known: Vec<_> = Promise::ALL.iter().map(|promise| promise.name()).collect();
        let (declared, known) = (quote(declared), known.join(", "));
        format!("declared the `promise` {declared}, which is not one of {known}")
    })
}

/// Whatever is not the name of an extension is passed over: it may be that of a later release, or
/// the program may have had a key of this name before the protocol did.
fn read_supports(declared: &Value) -> Features {
    let listed = declared.as_array().map_or(std::slice::from_ref(declared), Vec::as_slice);
    listed.iter().filter_map(|name| name.as_str()?.parse::<Feature>().ok()).collect()
}

/// Hands each iterate to `observer`, and returns the number of the last. The first is number 0.
fn replay(iterates: &RawValue, links: usize, observer: &mut Observer) -> Result<u32, String> {
    let iterates: Vec<Vec<f64>> = serde_json::from_str(iterates.get()).map_err(|error| {
        format!("returned `iterates` that are not a list of lists of powers ({})", quote(&error))
    })?;
    if let Some(index) = iterates.iter().position(|iterate| iterate.len() != links) {
        let found = iterates[index].len();
        return Err(format!("returned {found} powers for {links} links in iterate {index}"));
    }
    let mut last = 0;
    for (iteration, iterate) in (0..).zip(&iterates) {
        observer.record(iteration, |powers| powers.copy_from_slice(iterate));
        last = iteration;
    }
    Ok(last)
}

fn quote(text: &dyn Display) -> String {
    excerpt(text.to_string().as_bytes())
}
