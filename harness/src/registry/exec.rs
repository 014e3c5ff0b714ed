//! The backend that `exec:COMMAND` names.

use std::env;
use std::io::{self, Write};
use std::time::Duration;

use easyo_check::Backend;
use easyo_external::External;

use crate::error::{Error, Result};

/// The environment variable with the seconds that an external program has for each problem.
const TIME_LIMIT: &str = "EASYO_TIME_LIMIT";
const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(30);

pub(super) fn backend(
    command: &str,
    settings: &[(&str, &str)],
    pass_stderr: bool,
) -> Result<Backend> {
    if command.is_empty() {
        let example = "'exec:python3 my_solver.py'";
        return Err(Error::Input(format!("--solver: `exec:` needs a command, as in {example}")));
    }
    let mut program = External::new(command, time_limit()?);
    for (key, value) in settings {
        program = program.with_parameter(key, value);
    }
    if pass_stderr {
        // With standard error gone there is nowhere to report that it is gone.
        program = program.with_stderr_listener(|bytes| drop(io::stderr().write_all(bytes)));
    }
    let settings = settings.iter().map(|&(key, value)| (key.to_owned(), value.to_owned()));
    let backend = Backend::new("an external program", move || program.clone());
    Ok(backend.running(command, settings.collect()))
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
