//! `easyo generate`.

use std::io::{self, ErrorKind};
use std::path::Path;

use easyo_check::{Parameters, Progress};
use easyo_golden::STANDARD;

use super::watch::watch;
use crate::error::{Error, Result};
use crate::family::{Common, FAMILIES};
use crate::output::{self, Table};
use crate::problem_file;
use crate::resolve::{self, ProblemSet};

/// Print the problems of a family as JSON lines, or list the families
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo generate
  easyo generate 'd2d[pairs=20,field=316,count=1000,seed=2]' > train.jsonl")]
pub(super) struct Args {
    /// A family, with any parameters in square brackets
    #[arg(value_name = "SPEC")]
    family: Option<String>,
}

pub(super) fn execute(args: &Args) -> Result<()> {
    let Some(spec) = &args.family else { return list() };
    let unknown = || resolve::unknown(spec, format_args!("`{spec}` is not a family"));
    let sets = resolve::builtin(spec)?.ok_or_else(unknown)?;
    let progress = Progress::default();
    progress.begin("generate", 0);
    watch(&progress, || sets.into_iter().try_for_each(|set| print(set, &progress)))
}

fn print(set: ProblemSet, progress: &Progress) -> Result<()> {
    for stored in set.stream()? {
        match problem_file::write_line(&mut io::stdout().lock(), &stored?.problem) {
            // A reader such as `head` has all that it wants.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => break,
            written => written.map_err(Error::writing(Path::new("standard output")))?,
        }
        progress.advance(1)?;
    }
    Ok(())
}

fn list() -> Result<()> {
    let mut families = Table::new(["family", "network"]);
    let mut settings = Table::new(["family", "parameter=default", "meaning"]);
    let mut describe = |name: &str, parameters: Parameters| {
        for declared in parameters.into_declarations() {
            settings.row([name, &declared.default_setting(), &declared.about]);
        }
    };
    for family in &FAMILIES {
        families.row([family.name, family.about]);
        let mut parameters = Parameters::default();
        family.declare(&mut parameters);
        describe(family.name, parameters);
    }
    let mut common = Parameters::default();
    Common::read(&mut common);
    describe("each of them", common);
    let stored = resolve::stored_families().collect::<Vec<_>>().join("\n  ");
    let mut sets = Table::new(["set of standard", "since version", "drawn as"]);
    for set in STANDARD {
        sets.row([&format!("standard/{}", set.name), &set.version.to_string(), set.family]);
    }
    output::print(format_args!(
        "{families}\n\n{settings}\n\n{sets}\n\nThese are fixed, and have no parameters:\n  {stored}"
    ))
}
