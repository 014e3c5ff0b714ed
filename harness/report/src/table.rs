//! Tables for the terminal, a page, CSV, LaTeX and Markdown.

use std::fmt;

use serde_json::Value;
use unicode_width::UnicodeWidthStr;

use crate::text::{csv_text, escape, latex_text, markdown_text, one_line};

/// A header and the rows under it. It displays as aligned columns for a terminal.
///
/// ```
/// let mut table = easyo_report::Table::new(["solver", "solved"]);
/// table.row(["my_method", "100%"]);
/// assert!(table.latex().contains(r"my\_method & 100\%"));
/// ```
#[derive(Debug, Clone)]
pub struct Table {
    rows: Vec<Vec<String>>,
    bold_row: Option<usize>,
}

impl Table {
    /// A table with these columns, and no rows.
    pub fn new<S: ToString>(header: impl IntoIterator<Item = S>) -> Self {
        let mut table = Self { rows: Vec::new(), bold_row: None };
        table.row(header);
        table
    }

    /// Adds a row. An empty one is a blank line.
    pub fn row<S: ToString>(&mut self, cells: impl IntoIterator<Item = S>) {
        self.rows.push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    /// Shows the latest row in bold, in the formats that can.
    pub fn highlight_last_row(&mut self) {
        self.bold_row = Some(self.rows.len() - 1);
    }

    /// A row for each object in a JSON array. They have the same keys, in the same order.
    #[doc(hidden)]
    pub fn of_objects(array: &Value) -> Self {
        let objects = || array.as_array().into_iter().flatten().filter_map(Value::as_object);
        let mut table = Self::new(objects().take(1).flat_map(|first| first.keys()));
        for object in objects() {
            table.row(object.values().map(|value| match value {
                Value::Null => String::new(),
                Value::String(text) => text.clone(),
                other => other.to_string(),
            }));
        }
        table
    }

    /// The header and the rows that [`csv`](Self::csv) wrote as `text`.
    #[doc(hidden)]
    pub fn rows_of_csv(text: &str) -> Option<Vec<Vec<String>>> {
        let original = |cell: &str| {
            cell.strip_prefix('\'').filter(|text| csv_text(text) == cell).unwrap_or(cell).to_owned()
        };
        let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
        reader.into_records().map(|row| Some(row.ok()?.iter().map(original).collect())).collect()
    }

    /// The table as CSV. Text that a spreadsheet would run as a formula gets a leading `'`.
    pub fn csv(&self) -> String {
        let mut writer = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
        for row in &self.rows {
            let cells = row.iter().map(|cell| csv_text(cell).into_owned());
            writer.write_record(cells).expect("writing to memory cannot fail");
        }
        let bytes = writer.into_inner().expect("writing to memory cannot fail");
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// The table as a `tabular` environment, which needs no package.
    pub fn latex(&self) -> String {
        let columns: String = self.numeric().map(|right| if right { 'r' } else { 'l' }).collect();
        let rows = self.lines(latex_text, ["\\textbf{", "}"], " & ");
        let rows: Vec<_> = rows.map(|row| row + " \\\\\n").collect();
        let (header, body) = (&rows[0], rows[1..].concat());
        format!(
            "\\begin{{tabular}}{{{columns}}}\n\\hline\n{header}\\hline\n{body}\\hline\n\
             \\end{{tabular}}\n"
        )
    }

    /// The table in GitHub's Markdown.
    pub fn markdown(&self) -> String {
        let rule: String =
            self.numeric().map(|right| if right { "|--:" } else { "|:--" }).collect();
        let rows = self.lines(markdown_text, ["**", "**"], " | ");
        let rows: Vec<_> = rows.map(|row| format!("| {row} |\n")).collect();
        format!("{}{rule}|\n{}", rows[0], rows[1..].concat())
    }

    /// A table that scrolls sideways on a narrow screen.
    pub(crate) fn html(&self) -> String {
        let numeric: Vec<bool> = self.numeric().collect();
        let mut html = String::from("<div class=\"scroll\"><table>\n");
        for (index, row) in self.rows.iter().enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            html += if self.bold_row == Some(index) { "<tr class=\"best\">" } else { "<tr>" };
            for (cell, &numeric) in row.iter().zip(&numeric) {
                let long = if cell.len() > 24 { " class=\"long\"" } else { "" };
                let class = if numeric { " class=\"figure\"" } else { long };
                html += &format!("<{tag}{class}>{}</{tag}>", escape(cell));
            }
            html += "</tr>\n";
        }
        html + "</table></div>\n"
    }

    /// For each column, whether it holds only numbers, which are set flush right.
    fn numeric(&self) -> impl Iterator<Item = bool> {
        let is_number = |cell: &String| {
            cell.is_empty() || cell.starts_with(|c: char| c.is_ascii_digit() || c == '-')
        };
        (0..self.rows[0].len()).map(move |column| {
            self.rows[1..].iter().filter_map(|row| row.get(column)).all(is_number)
        })
    }

    /// Each row as one line of escaped cells.
    fn lines(
        &self,
        escape: fn(&str) -> String,
        [open, close]: [&str; 2],
        separator: &str,
    ) -> impl Iterator<Item = String> {
        self.rows.iter().enumerate().map(move |(index, row)| {
            let cells = row.iter().map(|cell| match escape(cell.trim()) {
                text if self.bold_row != Some(index) || text.is_empty() => text,
                text => format!("{open}{text}{close}"),
            });
            cells.collect::<Vec<_>>().join(separator)
        })
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows: Vec<Vec<String>> =
            self.rows.iter().map(|row| row.iter().map(|cell| one_line(cell)).collect()).collect();
        let width = |column: usize| {
            rows.iter().filter_map(|row| Some(row.get(column)?.width())).max().unwrap_or(0)
        };
        let columns: Vec<(usize, bool)> = (0..).map(width).zip(self.numeric()).collect();
        for (index, row) in rows.iter().enumerate() {
            let mut line = String::new();
            for (cell, &(width, flush_right)) in row.iter().zip(&columns) {
                let padding = " ".repeat(width - cell.width());
                line += &if flush_right {
                    format!("{padding}{cell}  ")
                } else {
                    format!("{cell}{padding}  ")
                };
            }
            write!(f, "{}{}", if index == 0 { "" } else { "\n" }, line.trim_end())?;
        }
        Ok(())
    }
}
