//! Tables for the terminal.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::text::printable;

/// Aligned columns under a header. A column of figures is set flush right.
pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<S: ToString>(header: impl IntoIterator<Item = S>) -> Self {
        let mut table = Self { rows: Vec::new() };
        table.row(header);
        table
    }

    /// Adds a row; an empty one is a blank line.
    pub fn row<S: ToString>(&mut self, cells: impl IntoIterator<Item = S>) {
        let one_line = |cell: S| printable(&cell.to_string()).replace(['\n', '\t'], " ");
        self.rows.push(cells.into_iter().map(one_line).collect());
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_figure = |cell: &String| cell.starts_with(|c: char| c.is_ascii_digit() || c == '-');
        let columns: Vec<(usize, bool)> = (0..self.rows[0].len())
            .map(|column| {
                let cells = self.rows.iter().filter_map(|row| row.get(column));
                let width = cells.clone().map(|cell| cell.width()).max().unwrap_or(0);
                (width, cells.skip(1).filter(|cell| !cell.is_empty()).all(is_figure))
            })
            .collect();
        for (index, row) in self.rows.iter().enumerate() {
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
