//! A comparison as text, as JSON, and as a folder with a page.

use std::path::Path;

use serde_json::{Value, json};

use super::Comparison;
use super::figures::{CHARGE, Figures};
use super::measure::{REPEAT_UNDER_SECONDS, Settings, Start};
use super::misses::Miss;
use crate::error::Result;
use crate::input::counted;
use crate::output::text::{duration, printable};
use crate::output::write_file;
use crate::report::{Ink, Page, Provenance, Sheet, cell};
use crate::{Backend, Registry};

impl Comparison<'_> {
    fn all_figures(&self) -> Vec<Figures<'_>> {
        let groups =
            (0..self.inputs.len()).flat_map(|input| Start::BOTH.map(|start| (input, start)));
        groups.flat_map(|(input, start)| self.figures(input, start)).collect()
    }

    /// A caption and a table for each kind of start that `input` has.
    fn tables(&self, input: usize) -> impl Iterator<Item = (String, Sheet)> {
        Start::BOTH.into_iter().filter_map(move |start| {
            let figures = self.figures(input, start);
            let count = counted(figures.first()?.problems, "problem");
            let (name, tolerance) = (&self.inputs[input].name, self.settings.tolerance);
            let caption =
                format!("{name}: {count}, {} start, tolerance {tolerance:e}", start.name());
            Some((caption, table(&figures)))
        })
    }

    fn trial_sheet(&self) -> Sheet {
        let mut sheet = Sheet::new([
            "input",
            "problem",
            "links",
            "solver",
            "start",
            "status",
            "claimed",
            "gap",
            "iterations",
            "seconds",
        ]);
        for (key, trial) in &self.trials {
            let input = &self.inputs[key.input];
            sheet.row([
                input.name.clone(),
                input.cases[key.case].place.clone(),
                input.cases[key.case].size().to_string(),
                self.backends[key.backend].name().to_owned(),
                key.start.name().to_owned(),
                trial.status.to_owned(),
                trial.claimed.to_string(),
                cell(trial.gap),
                trial.iterations.map(|count| count.to_string()).unwrap_or_default(),
                trial.seconds.map(cell).unwrap_or_default(),
            ]);
        }
        sheet
    }

    /// The backends that were dropped, each in a sentence.
    fn dropped(&self) -> impl Iterator<Item = String> {
        self.backends.iter().enumerate().filter_map(|(index, backend)| {
            let untried = self.trials_of(index, Start::Cold).filter(|(_, t)| t.seconds.is_none());
            let (name, count) = (backend.name(), Some(untried.count()).filter(|&count| count > 0)?);
            let count = counted(count, "problem");
            Some(format!("{name} kept hanging or crashing, and was charged for {count} untried."))
        })
    }
}

fn table(figures: &[Figures]) -> Sheet {
    let mut sheet = Sheet::new([
        "solver",
        "solved",
        "false claims",
        "median gap",
        "worst gap",
        "iterations",
        "median time",
        "95% time",
        "charged mean",
        "ratio",
    ]);
    let shown = |value: f64, show: &dyn Fn(f64) -> String| {
        if value.is_finite() { show(value) } else { "-".to_owned() }
    };
    let gap = |gap| shown(gap, &|gap| format!("{gap:.1e}"));
    let best = figures.iter().map(|row| row.charged_seconds).fold(f64::NAN, f64::min);
    for row in figures {
        sheet.row([
            row.solver.to_owned(),
            format!("{}%", 100 * row.solved / row.problems),
            row.false_convergence.to_string(),
            gap(row.median_gap),
            gap(row.worst_gap),
            shown(row.median_iterations, &|count| count.to_string()),
            shown(row.median_seconds, &duration),
            shown(row.p95_seconds, &duration),
            shown(row.charged_seconds, &duration),
            shown(row.charged_seconds / best, &|ratio| {
                format!("{ratio:.*}×", usize::from(ratio < 100.0))
            }),
        ]);
    }
    sheet
}

fn legend() -> String {
    format!(
        "Solved means that the certificate shows a gap within the tolerance; a false claim is a\n\
         \"converged\" that it refuses. The charged mean is a geometric mean of time in which a miss\n\
         costs {CHARGE} times the slowest answer to that problem."
    )
}

/// The tables, and each backend's first miss.
pub(crate) fn as_text(comparison: &Comparison, misses: &[Miss]) -> String {
    let tables = (0..comparison.inputs.len()).flat_map(|input| comparison.tables(input));
    let mut parts: Vec<_> =
        tables.map(|(caption, sheet)| format!("{caption}\n{}", sheet.terminal())).collect();
    parts.push(legend());
    for backend in comparison.backends {
        let mut own = misses.iter().filter(|miss| miss.solver == backend.name());
        if let Some(Miss { input, problem, solver, start, cause, replay }) = own.next() {
            let count = counted(1 + own.count(), "problem");
            parts.push(format!(
                "{solver} missed {count}, first {input}, {problem}, {start}: {cause}\nreplay: {replay}"
            ));
        }
    }
    parts.extend(comparison.dropped());
    printable(&parts.join("\n\n"))
}

pub(crate) fn as_json(comparison: &Comparison, misses: &[Miss]) -> Value {
    json!({
        "format": "easyo-comparison/1",
        "tolerance": comparison.settings.tolerance,
        "repeats": comparison.settings.repeats,
        "made_with": Provenance::of_this_process(),
        "results": comparison.all_figures(),
        "failures": misses,
    })
}

/// Writes results.json, summary.csv, problems.csv, report.html and its plots.
pub(crate) fn write_report(
    comparison: &Comparison,
    misses: &[Miss],
    registry: &Registry,
    folder: &Path,
) -> Result<()> {
    let mut page = Page::new(folder, "Backends compared")?;
    let json = as_json(comparison, misses);
    write_file(&folder.join("results.json"), format!("{json:#}\n"))?;
    Sheet::of_objects(&json["results"]).write_csv(&folder.join("summary.csv"))?;
    comparison.trial_sheet().write_csv(&folder.join("problems.csv"))?;

    let inks = Ink::of_backends(comparison.backends.iter().map(Backend::name), &registry.names());
    page.paragraph(&legend());
    for (index, input) in comparison.inputs.iter().enumerate() {
        page.heading(&input.name);
        for (caption, sheet) in comparison.tables(index) {
            page.paragraph(&caption);
            page.table(&sheet);
        }
        page.plots(comparison.convergence(index, &inks))?;
    }

    page.heading("All problems together");
    let starts =
        || Start::BOTH.into_iter().filter(|&start| comparison.trials_of(0, start).count() > 0);
    page.paragraph("A profile gives the share of problems that a backend solves within a multiple of the best time. For more sizes of network, add --grid 20,200,2000.");
    let profiles = starts().map(|start| comparison.profile(start, &inks));
    page.plots(profiles.chain(starts().map(|start| comparison.time_by_size(start, &inks))))?;

    if !misses.is_empty() {
        page.heading("Misses");
        comparison.dropped().for_each(|sentence| page.paragraph(&sentence));
        for backend in comparison.backends {
            let own: Vec<_> = misses.iter().filter(|miss| miss.solver == backend.name()).collect();
            let mut sheet = Sheet::new(["input", "problem", "start", "cause", "replay"]);
            own.iter().for_each(|m| sheet.row([m.input, m.problem, m.start, m.cause, &m.replay]));
            if !own.is_empty() {
                page.folded_table(
                    &format!("{}: {}", backend.name(), counted(own.len(), "problem")),
                    &sheet,
                );
            }
        }
    }

    page.heading("Method");
    let (Settings { repeats, .. }, long) = (comparison.settings, duration(REPEAT_UNDER_SECONDS));
    page.paragraph(&format!(
        "Every backend got the same problems and the same tolerance, on one thread, after an \
         untimed solve. They took turns on each stretch of consecutive problems, in rotating order. \
         A time is the least of {repeats} (solves over {long} are not repeated), and runs from the \
         problem in memory to the powers: set-up counts and certifying does not. A warm solve \
         follows those before it in its stretch; a cold one follows a reset."
    ));
    let mut methods = Sheet::new(["solver", "method"]);
    comparison.backends.iter().for_each(|backend| methods.row([backend.name(), backend.about()]));
    page.table(&methods);
    crate::report::finish(page)
}
