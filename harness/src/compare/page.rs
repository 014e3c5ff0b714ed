//! Comparisons as a page, and as a folder of files.

use std::path::Path;

use serde_json::{Value, json};

use super::baseline::{self, LIMIT};
use super::comparison::Comparison;
use super::improvements::IMPROVEMENTS;
use super::overview::{self, Overview};
use super::plots::{Plots, plot_names};
use super::record::Start;
use super::runner::REPEAT_UNDER_SECONDS;
use super::stored::{PROBLEMS, RESULTS};
use crate::error::Result;
use crate::input::counted;
use crate::output::text::{duration, latex_text, markdown_text};
use crate::output::{FAILURES, OutputFolder, SIGNATURE};
use crate::report::{self, Page, Table, grouped};

/// A comparison with the name of the folder that it came from, which is empty if it stands alone.
type Named<'a> = (&'a str, &'a Comparison);

/// The files of a report on these inputs. A new comparison also has its results and failures.
pub(crate) fn file_names<'a>(inputs: impl Iterator<Item = &'a str>, new: bool) -> Vec<String> {
    let tables = ["summary.csv", "summary.tex", "summary.md", PROBLEMS];
    let others =
        tables.into_iter().chain([RESULTS, FAILURES, IMPROVEMENTS].into_iter().filter(|_| new));
    others.map(String::from).chain(report::page_file_names(plot_names(inputs))).collect()
}

impl Comparison {
    /// The report as one HTML page, with its plots inside it.
    pub fn html(&self) -> Result<String> {
        Ok(page(&[("", self)])?.html())
    }

    /// Writes what `easyo compare --out` does: `report.html`, `results.json`, the tables as CSV,
    /// LaTeX and Markdown, the plots, and the missed problems. It replaces only what easyo wrote,
    /// and writes nothing if another file is in the way.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        let mut saved = self.clone();
        let folder = saved.guard.writes_folder(folder.as_ref(), file_names(self.inputs(), true))?;
        saved.save_failures(Some(&folder))?;
        saved.save_improvements(Some(&folder))?;
        saved.write_to(&folder)
    }

    /// Writes the results and their report. The failures must have been saved.
    pub(crate) fn write_to(&self, folder: &OutputFolder) -> Result<()> {
        folder.write(RESULTS, self.results_json())?;
        write_reports(&[("", self)], folder)
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &str> {
        grouped(&self.results, |row| &row.input).into_iter().map(|rows| rows[0].input.as_str())
    }
}

/// Writes the tables, plots and page of one comparison or of several. Each keeps its own tables,
/// since times from different runs cannot be pooled.
pub(crate) fn write_reports(all: &[Named], folder: &OutputFolder) -> Result<()> {
    let csv = |rows: fn(&Comparison) -> Value| {
        let mut objects = Vec::new();
        for (name, comparison) in all {
            for mut object in rows(comparison).as_array().cloned().unwrap_or_default() {
                if all.len() > 1 {
                    object["source"] = json!(name);
                    object["processor"] = json!(comparison.made_with.processor);
                    object["build"] = json!(comparison.made_with.program());
                }
                objects.push(object);
            }
        }
        (!objects.is_empty()).then(|| Table::of_objects(&objects.into()).csv())
    };
    let (mut latex, mut markdown) = (format!("% {SIGNATURE}\n"), format!("<!-- {SIGNATURE} -->\n"));
    for (name, comparison) in all {
        for (caption, table) in comparison.tables() {
            let caption = within(name, &caption);
            latex += &format!(
                "\n\\begin{{table}}[ht]\n\\centering\\scriptsize\\setlength{{\\tabcolsep}}{{2pt}}\n\
                 \\caption{{{}}}\n{}\\end{{table}}\n",
                latex_text(&caption),
                table.latex()
            );
            markdown += &format!("\n### {}\n\n{}", markdown_text(&caption), table.markdown());
        }
    }
    for (name, text) in [
        ("summary.csv", csv(|comparison| json!(comparison.results))),
        (PROBLEMS, csv(|comparison| json!(comparison.solves))),
        ("summary.tex", Some(latex)),
        ("summary.md", Some(markdown)),
    ] {
        text.map(|text| folder.write(name, text)).transpose()?;
    }
    report::write_page(page(all)?, folder)
}

fn within(source: &str, text: &str) -> String {
    if source.is_empty() { text.to_owned() } else { format!("{source}: {text}") }
}

fn page(all: &[Named]) -> Result<Page> {
    let mut page = Page::new("Backends compared");
    for (name, comparison) in all {
        comparison.conclusions().iter().for_each(|text| page.conclusion(&within(name, text)));
    }
    if all.len() > 1 {
        page.paragraph("Each comparison keeps its own tables and plots: no times are pooled.");
    }
    for (name, comparison) in all {
        comparison.warnings.iter().for_each(|text| page.paragraph(&format!("Warning: {text}.")));
        findings(&mut page, name, comparison)?;
        misses(&mut page, name, comparison);
        method(&mut page, name, comparison);
    }
    Ok(page)
}

fn findings(page: &mut Page, source: &str, comparison: &Comparison) -> Result<()> {
    if !comparison.baseline.is_empty() {
        page.heading(&within(source, "Against the baseline"));
        page.table(&baseline::table(&comparison.baseline));
        page.paragraph(&format!(
            "Time is the new time over the old. Relative time divides that by the median for the \
             other backends, so a slower machine cancels out. A row is worse if it solves fewer \
             problems, or takes over {LIMIT} times the iterations or the relative time."
        ));
    }
    let (plots, rankings) = (Plots::new(comparison), comparison.rankings());
    if let Some(overview) = Overview::of(&rankings) {
        page.heading(&within(source, overview::CAPTION));
        page.table(&overview.table());
    }
    for input in comparison.inputs() {
        page.heading(&within(source, input));
        for ranking in rankings.iter().filter(|ranking| ranking.rows[0].input == input) {
            page.paragraph(&ranking.caption());
            page.table(&ranking.table());
        }
        page.plots(plots.of_input(input))?;
    }
    let profiles: Vec<_> = Start::BOTH.into_iter().filter_map(|s| plots.profile(s)).collect();
    if !profiles.is_empty() {
        page.heading(&within(source, "Performance profiles"));
        page.paragraph(
            "A profile gives the share of all problems that a backend solves within a multiple \
             of the fastest backend's time. Higher is better.",
        );
        page.plots(profiles)?;
    }
    let sizes: Vec<_> = Start::BOTH.into_iter().flat_map(|s| plots.time_by_size(s)).collect();
    if !sizes.is_empty() {
        page.heading(&within(source, "Time against size"));
        page.paragraph(
            "A plot joins only problems of one family. For networks of many sizes, add \
             --grid 20,200,2000.",
        );
        page.plots(sizes)?;
    }
    Ok(())
}

fn misses(page: &mut Page, source: &str, comparison: &Comparison) {
    if comparison.failures.is_empty() {
        return;
    }
    page.heading(&within(source, "Misses"));
    comparison.dropped().iter().for_each(|sentence| page.paragraph(sentence));
    for failures in grouped(&comparison.failures, |failure| &failure.solver) {
        let mut table = Table::new(["input", "problem", "start", "cause", "replay"]);
        for miss in &failures {
            let replay = miss.replay.as_deref().unwrap_or("-");
            table.row([&miss.input, &miss.problem, miss.start.name(), &miss.cause, replay]);
        }
        let count = counted(failures.len(), "problem");
        page.folded_table(&format!("{}: {count}", failures[0].solver), &table);
    }
}

fn method(page: &mut Page, source: &str, comparison: &Comparison) {
    page.heading(&within(source, "Method"));
    page.paragraph(
        "The gap of an answer is the optimum minus its objective, divided by the sum of the links' \
         weights. A convergence curve runs from a hollow marker at the backend's first feasible \
         iterate to a filled one at its answer.",
    );
    page.paragraph(&comparison.legend());
    page.paragraph(&format!(
        "Every backend got the same problems and the same tolerance, on one thread, after an \
         untimed solve. They took turns on each sequence of consecutive problems, in rotating \
         order. A time is the least of {} (solves over {} are not repeated). It runs from the \
         problem in memory to the powers, so set-up counts and certifying does not.",
        comparison.repeats,
        duration(REPEAT_UNDER_SECONDS)
    ));
    if !comparison.solvers.is_empty() {
        let mut table = Table::new(["solver", "given as", "method"]);
        comparison.solvers.iter().for_each(|one| table.row([&one.name, &one.spec, &one.method]));
        page.table(&table);
    }
    page.heading(&within(source, "How this was made"));
    comparison.made_with.describe(page);
}
