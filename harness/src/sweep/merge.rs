//! Stored runs of any release, from any number of folders, put back into the points of a sweep.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::grid::POLICY;
use super::key::{digest, short};
use super::measure::{Context, Measured, Metric, Place, WARM_UP};
use super::results::{PointResults, Results, TABLES};
use super::store::{self, RUNS};
use crate::error::Result;
use crate::input::{counted, in_file};
use crate::output;
use crate::policy::EASYO;
use crate::report::{Provenance, Table, cell, grouped};

/// The value of a key that another sweep changed and this run's did not.
const UNCHANGED: &str = "(unchanged)";

/// A run as a member of one point.
struct Member<'a> {
    run: &'a Measured,
    context: &'a Context,
    place: &'a Place,
    /// For each key of the merged results.
    values: Vec<String>,
}

pub(crate) fn holds_runs(folder: &Path) -> bool {
    !run_files(folder).is_empty()
}

/// The runs in `folder`, which is a sweep's `--out`, its `runs` folder, or a folder within that.
fn run_files(folder: &Path) -> Vec<PathBuf> {
    let entries =
        |path: &Path| fs::read_dir(path).into_iter().flatten().flatten().map(|e| e.path());
    let runs = Some(folder.join(RUNS)).filter(|runs| runs.is_dir()).unwrap_or(folder.to_owned());
    let all = entries(&runs).flat_map(|path| entries(&path).chain([path]));
    let mut files: Vec<_> = all.filter(|path| store::is_run_file(path)).collect();
    files.sort();
    files
}

/// Merges the runs in `folders`. A run that several hold counts once, and runs are averaged only
/// if they are known to differ in nothing but their seeds.
pub(crate) fn merge(folders: &[PathBuf]) -> Result<Results> {
    let (mut runs, mut seen, mut warnings) = (Vec::new(), HashSet::new(), Vec::new());
    for folder in folders {
        let (files, listed) = (run_files(folder), listed_points(folder).unwrap_or_default());
        let (progress, mut readable) = (output::progress("read", files.len() as u64), false);
        for path in progress.wrap_iter(files.iter()) {
            match store::read(path) {
                Ok(mut run) => {
                    readable = true;
                    if run.context.is_none() {
                        run.context = Some(first_format_context(&run, path, folder, &listed));
                    }
                    // A copy of a run has the same name and the same time.
                    let identity =
                        (path.file_name().map(ToOwned::to_owned), run.summary.seconds.to_bits());
                    runs.extend(seen.insert(identity).then_some(run));
                }
                Err(cause) => warnings.push(format!("{} is left out: {cause}", path.display())),
            }
        }
        if !readable {
            let cause =
                format!("no stored run can be read; {}", warnings.pop().unwrap_or_default());
            return Err(in_file(folder.display().to_string(), cause).into());
        }
    }

    let (keys, points) = points(&runs, &mut warnings);
    let scenarios = grouped(&runs, |run| &run.summary.scenario);
    let names: Vec<&str> = scenarios.iter().map(|runs| runs[0].summary.scenario.as_str()).collect();
    let mut results = Results::new(names.join(", "), keys, points, runs.iter());
    let first_format = runs.iter().any(|run| run.summary.unconverged.is_none());
    results.detailed = first_format || results.origins.len() > 1;
    if results.keys.iter().any(|key| key == "run") {
        warnings.push(
            "runs of easyo-run/1 do not record the values that were varied, so those that their \
             sweep's runs.csv does not list are shown one by one, and not averaged"
                .to_owned(),
        );
    }
    let of_scenarios =
        runs.iter().flat_map(|run| &run.context).flat_map(|context| &context.warnings);
    let of_scenarios = grouped(of_scenarios, |&text| text).into_iter().map(|same| same[0].clone());
    results.warnings.extend(of_scenarios.chain(warnings));
    Ok(results)
}

/// The keys in which runs differ, and the points.
fn points(runs: &[Measured], warnings: &mut Vec<String>) -> (Vec<String>, Vec<PointResults>) {
    let members = runs.iter().flat_map(|run| {
        let places =
            run.context.iter().flat_map(|all| all.points.iter().map(move |one| (all, one)));
        places.map(move |(context, place)| Member { run, context, place, values: Vec::new() })
    });
    let mut members: Vec<Member> = members.collect();
    members.sort_by_key(|member| (member.place.position, member.run.summary.seed));

    let varied =
        members.iter().flat_map(|member| &member.place.values).map(|pair| (&*pair.0, true));
    let fixed = members.iter().flat_map(|member| &member.context.fixed).map(|pair| &*pair.0);
    let fixed = fixed.filter(|&key| key != "seed").chain(["scenario"]).map(|key| (key, false));
    let candidates = grouped(varied.chain(fixed), |&(key, _)| key).into_iter().map(|same| same[0]);
    let differs = |key| members.iter().any(|member| member.value(key) != members[0].value(key));
    let keys = candidates.filter(|&(key, varied)| varied || differs(key));
    let mut keys: Vec<String> = keys.map(|(key, _)| key.to_owned()).collect();
    for member in &mut members {
        member.values = keys.iter().map(|key| member.value(key)).collect();
    }

    // Runs with the same names are kept apart if a file changed between them…
    let changed =
        |point: &[&Member]| point.iter().any(|m| m.context.digest != point[0].context.digest);
    if by_point(&members).iter().any(|point| changed(point)) {
        keys.push("variant".to_owned());
        members.iter_mut().for_each(|m| m.values.push(short(&m.context.digest).to_owned()));
        warnings.push(
            "some runs have the same values but may differ in their scenario, trace or program; \
             the column `variant` keeps them apart"
                .to_owned(),
        );
    }
    // …or if two builds or processors disagree about one run.
    if by_point(&members).iter().any(|point| disagreements(point) > 0) {
        keys.push("origin".to_owned());
        for member in &mut members {
            let (build, processor) = member.run.origin();
            member.values.push(format!("{build} on {processor}"));
        }
        warnings
            .push("the same run has different results; the column `origin` says where from".into());
    }
    let points = by_point(&members);
    let dropped: usize = points.iter().map(|point| disagreements(point)).sum();
    if dropped > 0 {
        let count = counted(dropped, "run");
        warnings
            .push(format!("{count} gave other results when repeated; only one of each is used"));
    }
    (keys, points.iter().map(|point| point_results(point)).collect())
}

fn by_point<'a, 'b>(members: &'a [Member<'b>]) -> Vec<Vec<&'a Member<'b>>> {
    grouped(members, |member| (&member.values, &member.run.summary.solver))
}

/// How many seeds of a point have two runs with different results.
fn disagreements(point: &[&Member]) -> usize {
    let seeds = grouped(point.iter().map(|member| member.run), |run| run.summary.seed);
    seeds.iter().filter(|runs| runs.iter().any(|run| figures(run) != figures(runs[0]))).count()
}

/// Of the runs of one seed, the one that measured the most is kept.
fn point_results(point: &[&Member]) -> PointResults {
    let measured = |run: &&Measured| Metric::ALL.iter().filter_map(|m| (m.read)(run)).count();
    let seeds = grouped(point.iter().map(|member| member.run), |run| run.summary.seed);
    let runs = seeds.into_iter().filter_map(|runs| runs.into_iter().max_by_key(measured).cloned());
    let (values, solver) = (point[0].values.clone(), point[0].run.summary.solver.clone());
    PointResults { values, solver, runs: runs.collect() }
}

impl Member<'_> {
    fn value(&self, key: &str) -> String {
        let mut given = self.place.values.iter().chain(self.context.fixed.iter().rev());
        let summary = &self.run.summary;
        match (given.find(|(known, _)| known == key), key) {
            (Some((_, value)), _) => value.clone(),
            (None, "scenario") => summary.scenario.clone(),
            (None, "control.rules") => summary.rules.clone(),
            (None, "control.v") => cell(summary.v),
            (None, "slots") => summary.slots.to_string(),
            (None, POLICY) => EASYO.to_owned(),
            (None, WARM_UP) => summary.warm_up.to_string(),
            (None, _) => UNCHANGED.to_owned(),
        }
    }
}

/// The columns of `runs.csv` that pick out a run.
const FIGURES: [&str; 5] = ["solver", "seed", "objective", "backlog", "battery"];

fn figures(run: &Measured) -> [String; 5] {
    let summary = &run.summary;
    let [objective, backlog, battery] =
        [summary.objective, summary.backlog, summary.battery].map(cell);
    [summary.solver.clone(), summary.seed.to_string(), objective, backlog, battery]
}

/// The points of each run in the `runs.csv` of `folder`, by the run's [`figures`].
fn listed_points(folder: &Path) -> Option<HashMap<[String; 5], Vec<Place>>> {
    let rows = Table::rows_of_csv(&fs::read_to_string(folder.join(TABLES[0])).ok()?)?;
    let (header, rows) = rows.split_first()?;
    let column =
        |name: &str| header.iter().rposition(|title| title.trim_start_matches("run_") == name);
    let columns: [usize; 5] =
        FIGURES.into_iter().filter_map(column).collect::<Vec<_>>().try_into().ok()?;
    let mut listed = HashMap::<_, Vec<Place>>::new();
    for (position, row) in rows.iter().enumerate() {
        let values = header.iter().cloned().zip(row.iter().cloned()).take(columns[0]);
        // These two columns are added again if they are still needed.
        let values = values.filter(|(key, _)| key != "variant" && key != "origin").collect();
        listed
            .entry(columns.map(|at| row[at].clone()))
            .or_default()
            .push(Place { values, position });
    }
    Some(listed)
}

/// What can be found out about a run of `easyo-run/1`, which holds only its figures.
fn first_format_context(
    run: &Measured,
    path: &Path,
    folder: &Path,
    listed: &HashMap<[String; 5], Vec<Place>>,
) -> Context {
    let name =
        |name: Option<&std::ffi::OsStr>| name.unwrap_or_default().to_string_lossy().into_owned();
    let summary = &run.summary;
    let alone = || {
        let values =
            [("control.v", cell(summary.v)), ("run", short(&name(path.file_stem())).into())];
        vec![Place {
            values: values.map(|(key, value)| (key.into(), value)).into(),
            position: usize::MAX,
        }]
    };
    let fixed = [("control.rules", summary.rules.clone()), ("slots", summary.slots.to_string())];
    Context {
        points: listed.get(&figures(run)).cloned().unwrap_or_else(alone),
        fixed: fixed.map(|(key, value)| (key.to_owned(), value)).into(),
        solver: summary.solver.clone(),
        warnings: Vec::new(),
        // Two folders may differ in a key that neither varied.
        digest: digest(&[&folder.to_string_lossy()]),
        build: name(path.parent().and_then(Path::file_name)),
        made_with: Provenance {
            command: String::new(),
            processor: "not recorded".to_owned(),
            versions: "easyo 0.1.0".to_owned(),
            build: "stored as easyo-run/1".to_owned(),
        },
    }
}
