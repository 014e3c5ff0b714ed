//! One HTML page that needs no other file and no network.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::{Plot, Sheet};
use crate::error::Result;
use crate::file::{create_folder, write_file};
use crate::text::escape;

/// A `report.html` in the making. Every string passed to it is shown as plain text.
pub struct Page {
    folder: PathBuf,
    title: String,
    body: String,
    headings: Vec<String>,
    plot_names: HashSet<String>,
}

impl Page {
    /// Creates `folder` if need be.
    pub fn new(folder: &Path, title: &str) -> Result<Self> {
        create_folder(folder)?;
        Ok(Self {
            folder: folder.to_owned(),
            title: escape(title),
            body: String::new(),
            headings: Vec::new(),
            plot_names: HashSet::new(),
        })
    }

    pub fn heading(&mut self, text: &str) {
        let (index, text) = (self.headings.len(), escape(text));
        self.body += &format!("<h2 id=\"part-{index}\">{text}</h2>\n");
        self.headings.push(format!("<a href=\"#part-{index}\">{text}</a>"));
    }

    pub fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", escape(text));
    }

    /// A line to copy into a shell.
    pub fn command(&mut self, line: &str) {
        self.body += &format!("<pre>{}</pre>\n", escape(line));
    }

    pub fn table(&mut self, sheet: &Sheet) {
        self.body += &sheet.html();
    }

    /// A table that stays closed until its `summary` is clicked.
    pub fn folded_table(&mut self, summary: &str, sheet: &Sheet) {
        let (summary, table) = (escape(summary), sheet.html());
        self.body += &format!("<details><summary>{summary}</summary>\n{table}</details>\n");
    }

    /// A statement, whether it holds, and the numbers that decide it.
    pub fn verdict(&mut self, holds: bool, statement: &str, evidence: &str) {
        let (class, word) = if holds { ("holds", "Holds") } else { ("fails", "Does not hold") };
        let (statement, evidence) = (escape(statement), escape(evidence));
        self.body += &format!(
            "<p class=\"verdict {class}\"><b>{word}.</b> {statement}<small>{evidence}</small></p>\n"
        );
    }

    /// Shows `plots` side by side, and saves each beside the page as SVG and CSV.
    pub fn plots(&mut self, plots: impl IntoIterator<Item = Plot>) -> Result<()> {
        self.body += "<div class=\"plots\">\n";
        for plot in plots {
            let mut name = plot.name.clone();
            for copy in 2.. {
                if self.plot_names.insert(name.clone()) {
                    break;
                }
                name = format!("{}-{copy}", plot.name);
            }
            let svg = plot.svg()?;
            write_file(&self.folder.join(format!("{name}.svg")), &svg)?;
            plot.sheet().write_csv(&self.folder.join(format!("{name}.csv")))?;
            self.body += &format!(
                "<figure>{svg}<figcaption><a href=\"{name}.svg\">SVG</a> \
                 <a href=\"{name}.csv\">CSV</a></figcaption></figure>\n"
            );
        }
        self.body += "</div>\n";
        Ok(())
    }

    /// Writes the page, and returns its path.
    pub fn finish(self) -> Result<PathBuf> {
        let (title, body, style) = (&self.title, &self.body, include_str!("page.css"));
        let contents = self.headings.join("\n");
        let page = format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>\n\
             <nav>{contents}</nav>\n{body}</body>\n</html>\n"
        );
        let path = self.folder.join("report.html");
        write_file(&path, page)?;
        Ok(path)
    }
}
