//! Finished runs as a page.

use super::plots::PLOTTED;
use super::results::Results;
use crate::error::Result;
use crate::input::counted;
use crate::output::OutputFolder;
use crate::output::text::duration;
use crate::report::{self, Page};

impl Results {
    /// Writes the CSV files, the plots and the page.
    pub(crate) fn write(&self, folder: &OutputFolder) -> Result<()> {
        self.write_csv(folder)?;
        report::write_page(self.page()?, folder)
    }

    pub(super) fn page(&self) -> Result<Page> {
        let mut page = Page::new(&format!("A sweep of {}", self.scenario));
        page.conclusion(&self.conclusion());
        self.show_trouble(&mut page);
        page.heading("Plots");
        let seeds = || self.points.iter().map(|point| point.runs.len());
        let (fewest, most) = (seeds().min().unwrap_or(0), seeds().max().unwrap_or(0));
        let seeds = if fewest == most {
            counted(most, "seed")
        } else {
            format!("{fewest} to {most} seeds")
        };
        let slots = match self.runs().any(|run| run.summary.warm_up > 0) {
            true => "the slots after the warm-up",
            false => "slots",
        };
        page.paragraph(&format!(
            "Each figure is a mean over {slots} and over {seeds}. With two seeds or more, ± and the \
             error bars give a 95% Student's t interval. The objective counts data when it is \
             sensed, and the delivered objective only when it arrives. summary.csv and runs.csv \
             hold these figures and more."
        ));
        page.plots(self.present(&PLOTTED).into_iter().flat_map(|metric| self.plots(metric)))?;
        page.heading("Figures");
        page.table(&self.table());
        if self.runs().any(|run| run.summary.theorem_applies == Some(false)) {
            page.paragraph(
                "Theorem 1's bounds apply only to EASYO. Under the other policies, every slot was \
                 checked for its limits and for the conservation of data and energy.",
            );
        }
        page.heading("How this was made");
        for (origin, sentence) in self.origins.iter().zip(self.origin_sentences()) {
            page.paragraph(&sentence);
            if !origin.made_with.command.is_empty() {
                page.command(&origin.made_with.command);
            }
        }
        Ok(page)
    }

    /// Adds the failed runs and the warnings to `page`, if there are any.
    pub(crate) fn show_trouble(&self, page: &mut Page) {
        if !self.failures.is_empty() {
            let count = counted(self.failures.len(), "run");
            page.verdict(false, "Every run passes its checks.", &format!("{count} failed."));
            let lines = self.failures.iter().take(20).flat_map(|failure| failure.lines());
            lines.for_each(|line| page.command(line));
        }
        for warning in self.earlier_warnings.iter().chain(&self.warnings) {
            page.paragraph(&format!("Warning: {warning}."));
        }
    }

    /// Which build made which runs on which processor. Each has its own time.
    pub(crate) fn origin_sentences(&self) -> impl Iterator<Item = String> {
        self.origins.iter().map(|origin| {
            let (runs, time) = (counted(origin.runs, "run"), duration(origin.seconds));
            let made = &origin.made_with;
            // Runs that were never stored do not identify their build.
            let build = if origin.build.is_empty() {
                String::new()
            } else {
                format!("build {}, ", origin.build)
            };
            format!(
                "{runs} in {time} from {build}{}. Processor: {}.",
                made.program(),
                made.processor
            )
        })
    }
}
