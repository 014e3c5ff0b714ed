//! Rows of cells, for the terminal, a page or a CSV file.

use std::path::Path;

use serde_json::Value;

use crate::Table;
use crate::error::{Error, Result};
use crate::file::AtomicFile;
use crate::text::{csv_text, escape};

/// A header and the rows under it.
#[derive(Debug, Clone)]
pub struct Sheet(Vec<Vec<String>>);

/// A number with all its digits, for a CSV file. One that is not finite leaves the cell empty.
pub fn cell(value: f64) -> String {
    match value.abs() {
        0.0 | 1e-4..1e15 => value.to_string(),
        size if size.is_finite() => format!("{value:e}"),
        _ => String::new(),
    }
}

impl Sheet {
    pub fn new<S: ToString>(header: impl IntoIterator<Item = S>) -> Self {
        let mut sheet = Self(Vec::new());
        sheet.row(header);
        sheet
    }

    /// A row for each object in a JSON array. They have the same keys, in the same order.
    pub fn of_objects(array: &Value) -> Self {
        let objects = || array.as_array().into_iter().flatten().filter_map(Value::as_object);
        let mut sheet = Self::new(objects().take(1).flat_map(|first| first.keys()));
        for object in objects() {
            sheet.row(object.values().map(|value| match value {
                Value::Null => String::new(),
                Value::String(text) => text.clone(),
                other => other.to_string(),
            }));
        }
        sheet
    }

    pub fn row<S: ToString>(&mut self, cells: impl IntoIterator<Item = S>) {
        self.0.push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    pub fn terminal(&self) -> Table {
        let mut table = Table::new(&self.0[0]);
        self.0[1..].iter().for_each(|row| table.row(row));
        table
    }

    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let mut file = AtomicFile::create(path)?;
        let mut writer = csv::Writer::from_writer(&mut file);
        let written = self.0.iter().try_for_each(|row| {
            writer.write_record(row.iter().map(|cell| csv_text(cell).into_owned()))
        });
        written.map_err(Into::into).and_then(|()| writer.flush()).map_err(Error::writing(path))?;
        drop(writer);
        file.finish()
    }

    /// A table that scrolls sideways on a narrow screen, with its figures flush right.
    pub(super) fn html(&self) -> String {
        let is_figure = |cell: &String| {
            cell.is_empty() || cell.starts_with(|c: char| c.is_ascii_digit() || "-<".contains(c))
        };
        let figures: Vec<bool> = (0..self.0[0].len())
            .map(|column| self.0[1..].iter().filter_map(|row| row.get(column)).all(is_figure))
            .collect();
        let mut html = String::from("<div class=\"scroll\"><table>\n");
        for (index, row) in self.0.iter().enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            html += "<tr>";
            for (cell, &figure) in row.iter().zip(&figures) {
                let long = if cell.len() > 24 { " class=\"long\"" } else { "" };
                let class = if figure { " class=\"figure\"" } else { long };
                html += &format!("<{tag}{class}>{}</{tag}>", escape(cell));
            }
            html += "</tr>\n";
        }
        html + "</table></div>\n"
    }
}
