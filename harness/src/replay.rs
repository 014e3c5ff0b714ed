//! Saving the problems of a miss, and the command that shows it again.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use easyo_check::{Backend, Miss, Options};

use crate::output::text::command_line;

/// The miss, and how to replay it. Its problems go to a new file among the system's temporary
/// ones. If they are not enough to show it, the command is `otherwise`.
pub(crate) fn describe(
    miss: &Miss,
    backend: &Backend,
    options: &Options,
    otherwise: &str,
) -> String {
    if miss.steps.is_empty() {
        return format!("{miss}\nreplay: {otherwise}");
    }
    match save(miss) {
        Ok(path) if miss.reproduced => {
            format!("{miss}\nreplay: {}", solve_command(&path, miss, backend, options))
        }
        Ok(path) => format!(
            "{miss}\nits problem is the last in {}, but a new solver did not miss it again\n\
             replay: {otherwise}",
            path.display()
        ),
        Err(error) => {
            format!("{miss}\nits problems could not be saved: {error}\nreplay: {otherwise}")
        }
    }
}

/// The command that gives `backend` the problems of `miss`, which are in the file at `path`.
pub(crate) fn solve_command(
    path: &Path,
    miss: &Miss,
    backend: &Backend,
    options: &Options,
) -> String {
    let path = path.to_string_lossy();
    let warm = miss.is_warm().then_some("--warm");
    command(["solve", &path, "--promise"].into_iter().chain(warm), backend, options)
}

/// A command that starts with `words`, and goes on with the flags for `backend` and `options`.
pub(crate) fn command<'a>(
    words: impl IntoIterator<Item = &'a str>,
    backend: &Backend,
    options: &Options,
) -> String {
    let mut words: Vec<String> = words.into_iter().map(str::to_owned).collect();
    words.extend(["--solver".to_owned(), backend.spec()]);
    words.extend(
        options.tolerance.iter().flat_map(|gap| ["--tolerance".into(), format!("{gap:e}")]),
    );
    words.extend(options.effort.iter().flat_map(|boxes| ["--effort".into(), boxes.to_string()]));
    command_line(words.iter().map(String::as_str))
}

fn save(miss: &Miss) -> io::Result<PathBuf> {
    let file = tempfile::Builder::new().prefix("easyo-failed-").suffix(".jsonl").tempfile()?;
    let mut writer = io::BufWriter::new(file.as_file());
    miss.write_problems(&mut writer)?;
    writer.flush()?;
    drop(writer);
    Ok(file.into_temp_path().keep()?)
}
