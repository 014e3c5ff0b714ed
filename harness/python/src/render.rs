//! Tables as text, and pages with plots, in the style of the command line's reports.

use easyo_report::text::printable;
use easyo_report::{Axis, Page, Plot, Series, Style, Table};
use pyo3::prelude::*;

use crate::error::to_python;

/// An `easyo._result.Chart`.
#[derive(FromPyObject)]
pub(crate) struct Chart {
    title: String,
    x_label: String,
    y_label: String,
    lines: Vec<(String, Vec<(f64, f64)>)>,
    log_x: bool,
    level: Option<(String, f64)>,
}

impl Chart {
    fn plot(self) -> Plot {
        let x = if self.log_x { Axis::log(self.x_label) } else { Axis::linear(self.x_label) };
        let lines = self.lines.into_iter().enumerate();
        Plot::new(&self.title, &self.title, x, Axis::from_zero(self.y_label))
            .with(lines.map(|(n, (label, points))| Series::line(label, Style::nth(n), points)))
            .with(self.level.map(|(label, height)| Series::level(label, height)))
    }
}

fn built(header: Vec<String>, rows: Vec<Vec<String>>) -> Table {
    let mut table = Table::new(header);
    rows.into_iter().for_each(|row| table.row(row));
    table
}

/// Aligned columns of text.
#[pyfunction]
pub(crate) fn table(header: Vec<String>, rows: Vec<Vec<String>>) -> String {
    printable(&built(header, rows).to_string())
}

/// A whole HTML page. `details` are blocks of text that keep their line breaks.
#[pyfunction]
pub(crate) fn page(
    title: &str,
    conclusion: &str,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    details: Vec<String>,
    charts: Vec<Chart>,
) -> PyResult<String> {
    let mut page = Page::new(title);
    page.conclusion(conclusion);
    page.table(&built(header, rows));
    details.iter().for_each(|text| page.command(text));
    page.plots(charts.into_iter().map(Chart::plot)).map_err(to_python)?;
    Ok(page.html())
}
