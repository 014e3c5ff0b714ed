//! `easyo report`.

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::compare::{self, Comparison};
use crate::error::{Error, Result};
use crate::input::in_file;
use crate::output::text::printable;
use crate::output::{self, Guard};
use crate::{report, sweep};

/// Make tables, plots and a page from stored results, without solving anything
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  easyo report by-v
  easyo report shard-0 shard-1 shard-2 --out merged

Results from every earlier release of easyo can be read.")]
pub(super) struct Args {
    /// The --out folders of sweeps, or of comparisons
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for report.html, its tables and its plots [default: DIR, if there is only one]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the figures as one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn execute(args: &Args) -> Result<()> {
    let mut sweeps = 0;
    for folder in &args.folders {
        if sweep::holds_runs(folder) {
            sweeps += 1;
        } else if !Comparison::is_at(folder) {
            let cause = match folder.exists() {
                true => "it holds neither a sweep's stored runs nor a comparison's results.json",
                false => "there is no such folder",
            };
            return Err(in_file(folder.display().to_string(), cause).into());
        }
    }
    // The page of `easyo reproduce` holds more than its stored runs do, so it is not replaced.
    let in_place = match &args.folders[..] {
        [only] if only.is_dir() && !only.join("claims.csv").exists() => Some(only),
        _ => None,
    };
    let out = args.out.as_ref().or(in_place);
    match sweeps {
        0 => comparisons(args, out)?,
        all if all == args.folders.len() => runs(args, out)?,
        _ => return Err(Error::Input("a sweep and a comparison cannot be merged".to_owned())),
    }
    if out.is_none() {
        output::note("add --out DIR to write the page, the plots and the CSV files");
    }
    Ok(())
}

fn runs(args: &Args, out: Option<&PathBuf>) -> Result<()> {
    let results = sweep::merge(&args.folders)?;
    results.warnings.iter().for_each(output::warn);
    results
        .failures
        .iter()
        .for_each(|failure| output::warn(format_args!("a run failed: {failure}")));
    if let Some(out) = out {
        refuse_other_comparison(out, &Guard::default())?;
        let folder = Guard::default().writes_folder(out, results.file_names())?;
        results.write(&folder)?;
        report::announce(&folder);
    }
    if args.json {
        return output::print_json(
            &json!({"origins": results.origins_json(), "points": results.json()}),
        );
    }
    let origins = results.origin_sentences().collect::<Vec<_>>().join("\n");
    output::print(printable(&format!(
        "{}\n\n{}\n\n{origins}",
        results.conclusion(),
        results.table()
    )))
}

fn comparisons(args: &Args, out: Option<&PathBuf>) -> Result<()> {
    let mut guard = Guard::default();
    let read = args.folders.iter().map(|path| Comparison::read(path, &mut guard));
    let all = read.collect::<Result<Vec<_>>>()?;
    let names: Vec<_> = args.folders.iter().map(|path| path.display().to_string()).collect();
    if let Some(out) = out {
        refuse_other_comparison(out, &guard)?;
        let mut files = compare::file_names(all.iter().flat_map(Comparison::inputs), false);
        // The first release kept its solves only there, so it must stay even if it is unreadable.
        files.retain(|name| name != "problems.csv" || !Comparison::is_at(out));
        let folder = guard.writes_folder(out, files)?;
        let sources = names.iter().map(|name| if all.len() > 1 { name.as_str() } else { "" });
        compare::write_reports(&sources.zip(&all).collect::<Vec<_>>(), &folder)?;
        report::announce(&folder);
    }
    if args.json {
        return output::print_json(&json!({"comparisons": all}));
    }
    let texts = names.iter().zip(&all).map(|(name, comparison)| {
        let made = &comparison.made_with;
        format!("{name}: made by {} on {}\n\n{comparison}", made.program(), made.processor)
    });
    output::print(printable(&texts.collect::<Vec<_>>().join("\n\n")))
}

/// A report must not stand beside the results and failures of a comparison that it leaves out.
fn refuse_other_comparison(out: &Path, guard: &Guard) -> Result<()> {
    let results = out.join("results.json");
    if guard.input_at(&results).is_none() && Comparison::read(&results, &mut guard.clone()).is_ok()
    {
        return Err(Error::Input(format!(
            "--out: {} holds the results of another comparison; choose another folder",
            out.display()
        )));
    }
    Ok(())
}
