//! Saving the problems of a miss, and the command that shows it again.

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use easyo_check::{Backend, Miss, Options};

use crate::output::text::command_line;

/// How to see a failure again. It prints as a further line of the failure's message.
#[derive(Debug, Clone)]
pub(crate) enum Replay {
    Command(String),
    /// No command can name the backend, but the problems that show the failure are in this file.
    Problems(PathBuf),
    /// No command can name the backend.
    Unavailable,
}

impl Replay {
    /// A command that starts with `words`, and goes on with the flags for `backend` and `options`.
    pub(crate) fn command<'a>(
        words: impl IntoIterator<Item = &'a str>,
        backend: &Backend,
        options: &Options,
    ) -> Self {
        if !backend.has_spec() {
            return Self::Unavailable;
        }
        let mut words: Vec<String> = words.into_iter().map(str::to_owned).collect();
        words.extend(["--solver".to_owned(), backend.spec()]);
        if let Some(gap) = options.tolerance {
            words.extend(["--tolerance".to_owned(), format!("{gap:e}")]);
        }
        words.extend(limit_flags(options.effort, options.time_limit));
        Self::Command(command_line(words.iter().map(String::as_str)))
    }

    /// Gives `backend` the problems of `miss`, which are in the file at `path`.
    pub(crate) fn solve(path: &Path, miss: &Miss, backend: &Backend, options: &Options) -> Self {
        if !backend.has_spec() {
            return Self::Problems(path.to_owned());
        }
        let path = path.to_string_lossy();
        let warm = miss.is_warm().then_some("--warm");
        Self::command(["solve", &path, "--promise"].into_iter().chain(warm), backend, options)
    }
}

impl fmt::Display for Replay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Command(command) => write!(f, "\nreplay: {command}"),
            Self::Problems(path) => {
                let path = path.display();
                write!(f, "\neasyo.read_problems loads the problems that show it from {path}")
            }
            Self::Unavailable => Ok(()),
        }
    }
}

/// The flags that set these limits on a search.
pub(crate) fn limit_flags(effort: Option<u64>, time_limit: Option<Duration>) -> Vec<String> {
    let effort = effort.map(|boxes| ["--effort".to_owned(), boxes.to_string()]);
    let time = time_limit.map(|time| ["--time-limit".to_owned(), time.as_secs_f64().to_string()]);
    effort.into_iter().chain(time).flatten().collect()
}

/// The miss, and how to replay it. Its problems go to a new file among the system's temporary
/// ones. If they are not enough to show it, the replay is `otherwise`.
pub(crate) fn describe(
    miss: &Miss,
    backend: &Backend,
    options: &Options,
    otherwise: &Replay,
) -> String {
    if miss.steps.is_empty() {
        return format!("{miss}{otherwise}");
    }
    match save(miss) {
        Ok(path) if miss.reproduced => {
            format!("{miss}{}", Replay::solve(&path, miss, backend, options))
        }
        Ok(path) => not_reproduced(miss, &path, otherwise),
        Err(error) => format!("{miss}\nits problems could not be saved: {error}{otherwise}"),
    }
}

/// Describes a miss whose problems, in the file at `path`, do not show it again.
pub(crate) fn not_reproduced(miss: &Miss, path: &Path, replay: &Replay) -> String {
    let path = path.display();
    format!(
        "{miss}\nits problem is the last in {path}, but a new solver did not miss it again{replay}"
    )
}

fn save(miss: &Miss) -> io::Result<PathBuf> {
    let file = tempfile::Builder::new().prefix("easyo-failed-").suffix(".jsonl").tempfile()?;
    let mut writer = io::BufWriter::new(file.as_file());
    miss.write_problems(&mut writer)?;
    writer.flush()?;
    drop(writer);
    Ok(file.into_temp_path().keep()?)
}
