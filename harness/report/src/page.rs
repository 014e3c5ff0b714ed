//! One HTML page that needs no other file and no network.

use std::collections::HashSet;

use crate::error::Result;
use crate::plot::Plot;
use crate::table::Table;
use crate::text::escape;

/// An HTML page in the making. Every string passed to it is shown as plain text.
#[derive(Debug, Clone)]
pub struct Page {
    title: String,
    /// Where the body starts after its opening findings, once there is a heading.
    contents_at: Option<usize>,
    body: String,
    contents: Vec<String>,
    /// The name and the text of each plot's SVG and CSV file.
    plot_files: Vec<(String, String)>,
    plot_names: HashSet<String>,
}

impl Page {
    /// An empty page. What is added before the first heading stands above the list of contents.
    pub fn new(title: &str) -> Self {
        Self {
            title: escape(title),
            contents_at: None,
            body: String::new(),
            contents: Vec::new(),
            plot_files: Vec::new(),
            plot_names: HashSet::new(),
        }
    }

    /// Starts a section, and lists it in the contents.
    pub fn heading(&mut self, text: &str) {
        let (index, text) = (self.contents.len(), escape(text));
        self.contents_at.get_or_insert(self.body.len());
        self.body += &format!("<h2 id=\"part-{index}\">{text}</h2>\n");
        self.contents.push(format!("<a href=\"#part-{index}\">{text}</a>"));
    }

    /// Adds a paragraph that stands out, for what the page has found.
    pub fn conclusion(&mut self, text: &str) {
        self.body += &format!("<p class=\"conclusion\">{}</p>\n", escape(text));
    }

    /// Adds a paragraph.
    pub fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", escape(text));
    }

    /// Adds a command to copy into a shell, or other text whose line breaks matter.
    pub fn command(&mut self, line: &str) {
        let lines: Vec<_> = line.lines().map(escape).collect();
        self.body += &format!("<pre>{}</pre>\n", lines.join("\n"));
    }

    /// Adds a table.
    pub fn table(&mut self, table: &Table) {
        self.body += &table.html();
    }

    /// Adds a table that stays closed until its `summary` is clicked.
    pub fn folded_table(&mut self, summary: &str, table: &Table) {
        let (summary, table) = (escape(summary), table.html());
        self.body += &format!("<details><summary>{summary}</summary>\n{table}</details>\n");
    }

    /// Adds a statement, whether it holds, and the numbers that decide it.
    pub fn verdict(&mut self, holds: bool, statement: &str, evidence: &str) {
        let (class, word) = if holds { ("holds", "Holds") } else { ("fails", "Does not hold") };
        let (statement, evidence) = (escape(statement), escape(evidence));
        self.body += &format!(
            "<p class=\"verdict {class}\"><b>{word}.</b> {statement}<small>{evidence}</small></p>\n"
        );
    }

    /// Adds `plots`, side by side. If a name is taken, the plot's files get a number.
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
            let title = escape(&plot.title);
            self.body += &format!(
                "<figure><h3>{title}</h3>\n{svg}\n<figcaption><a href=\"{name}.svg\">SVG</a> \
                 <a href=\"{name}.csv\">CSV</a></figcaption>\n</figure>\n"
            );
            self.plot_files.push((format!("{name}.svg"), svg));
            self.plot_files.push((format!("{name}.csv"), plot.table().csv()));
        }
        self.body += "</div>\n";
        Ok(())
    }

    /// The whole page, with its plots inside it and no links to files.
    pub fn html(&self) -> String {
        let page = self.html_with_links();
        page.split_inclusive('\n').filter(|line| !line.starts_with("<figcaption>")).collect()
    }

    /// The name and the text of each file for a folder: every plot as SVG and as CSV, and last
    /// `report.html`, which links to them.
    pub fn into_files(self) -> Vec<(String, String)> {
        let page = ("report.html".to_owned(), self.html_with_links());
        self.plot_files.into_iter().chain([page]).collect()
    }

    /// The names of the plots' files that the `html` of a page in a folder links to.
    #[doc(hidden)]
    pub fn linked_files(html: &str) -> impl Iterator<Item = &str> {
        let captions = html.lines().filter(|line| line.starts_with("<figcaption>"));
        let quoted = captions.flat_map(|line| line.split('"').skip(1).step_by(2));
        quoted.filter(|name| !name.contains(std::path::is_separator))
    }

    fn html_with_links(&self) -> String {
        let (title, style) = (&self.title, include_str!("page.css"));
        let (opening, sections) = self.body.split_at(self.contents_at.unwrap_or(self.body.len()));
        let contents = self.contents.join("\n");
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<h1>{title}</h1>\n\
             {opening}<nav>{contents}</nav>\n{sections}</body>\n</html>\n"
        )
    }
}
