//! Users' text and our numbers, made fit for where they go.

use std::borrow::Cow;
use std::ffi::OsString;
use std::sync::OnceLock;

/// `text` with control characters spelled out, so that it cannot steer a terminal.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() && c != '\n' && c != '\t' {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// `word` as one argument of a POSIX shell command.
pub fn shell_word(word: &str) -> Cow<'_, str> {
    let plain = |c: char| c.is_ascii_alphanumeric() || "_-+./:,=@".contains(c);
    if !word.is_empty() && !word.starts_with('=') && word.chars().all(plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''")).into()
    }
}

/// The command line that this process is running, if it is not a library's caller.
static ARGUMENTS: OnceLock<Vec<String>> = OnceLock::new();

/// Tells [`command_line`] the program's name, and [`own_command_line`] its arguments.
pub fn remember_arguments(arguments: &[OsString]) {
    ARGUMENTS.get_or_init(|| arguments.iter().map(|word| word.to_string_lossy().into()).collect());
}

/// The shell command that started this process, if that was a command of easyo.
pub fn own_command_line() -> Option<String> {
    Some(command_line(ARGUMENTS.get()?.iter().skip(1).map(String::as_str)))
}

/// The shell command that runs easyo with `arguments`.
pub fn command_line<'a>(arguments: impl IntoIterator<Item = &'a str>) -> String {
    let program = ARGUMENTS.get().and_then(|arguments| arguments.first());
    let program = shell_word(program.map_or("easyo", String::as_str)).into_owned();
    arguments.into_iter().fold(program, |line, word| format!("{line} {}", shell_word(word)))
}

/// `text` as a CSV cell that a spreadsheet will not run as a formula. Numbers stay as they are.
pub fn csv_text(text: &str) -> Cow<'_, str> {
    let risky = text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']);
    if risky && text.parse::<f64>().is_err() { format!("'{text}").into() } else { text.into() }
}

/// A number with all its digits, for a CSV file. One that is not finite leaves the cell empty.
pub fn cell(value: f64) -> String {
    match value.abs() {
        0.0 | 1e-4..1e15 => value.to_string(),
        size if size.is_finite() => format!("{value:e}"),
        _ => String::new(),
    }
}

/// A number to four significant digits, or to the unit if it has more.
pub fn figure(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        size @ 1e-3..1e9 => format!("{value:.*}", (3.0 - size.log10().floor()).max(0.0) as usize),
        _ => format!("{value:.3e}"),
    }
}

/// A time to three significant digits, in the unit that suits it.
pub fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..0.9995e-6 => (seconds * 1e9, "ns"),
        ..0.9995e-3 => (seconds * 1e6, "µs"),
        ..0.9995 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    format!("{value:.*} {unit}", usize::from(value < 99.95) + usize::from(value < 9.995))
}

/// `text` on one line, without the characters that XML forbids.
pub(crate) fn one_line(text: &str) -> String {
    printable(text).replace(['\n', '\t', '\u{fffe}', '\u{ffff}'], " ")
}

/// `text` as the content of an element or of a quoted attribute.
pub fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(one_line(text), |text, (c, entity)| text.replace(*c, entity))
}

/// `text` as LaTeX that prints it.
pub fn latex_text(text: &str) -> String {
    let mut latex = String::new();
    for c in one_line(text).chars() {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => latex.extend(['\\', c]),
            // After the end of a row the first three would be its options. The others form ligatures.
            '[' | ']' | '*' | '`' => latex.extend(['{', c, '}']),
            '-' | '\'' | ',' if latex.ends_with(c) => latex.extend(['{', '}', c]),
            '\\' => latex += r"\textbackslash{}",
            '~' => latex += r"\textasciitilde{}",
            '^' => latex += r"\textasciicircum{}",
            '<' => latex += r"\textless{}",
            '>' => latex += r"\textgreater{}",
            '|' => latex += r"\textbar{}",
            '"' => latex += r#"\texttt{"}"#,
            'µ' => latex += r"\textmu{}",
            '±' => latex += r"$\pm$",
            '×' => latex += r"\texttimes{}",
            _ => latex.push(c),
        }
    }
    latex
}

/// `text` as Markdown that shows it, in a paragraph or a table.
pub fn markdown_text(text: &str) -> String {
    let mut markdown = String::new();
    for c in one_line(text).chars() {
        match c {
            '&' => markdown += "&amp;",
            '<' => markdown += "&lt;",
            '>' => markdown += "&gt;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => {
                markdown.extend(['\\', c]);
            }
            _ => markdown.push(c),
        }
    }
    markdown
}

/// `text` on one line, with its middle cut out if it has over `room` characters.
pub(crate) fn shortened(text: &str, room: usize) -> String {
    let all: Vec<char> = one_line(text).chars().collect();
    if all.len() <= room {
        return all.into_iter().collect();
    }
    let (head, tail) = (room / 2, room.saturating_sub(1) / 2);
    all[..head].iter().chain(&['…']).chain(&all[all.len() - tail..]).collect()
}

/// `text` as part of a file name that is safe on every system and in a link.
pub fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let slug: String = words.collect::<Vec<_>>().join("-").chars().take(60).collect();
    if slug.is_empty() { "unnamed".to_owned() } else { slug.to_lowercase() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn users_text_stays_text() {
        assert_eq!(shell_word("it's $(x)"), r"'it'\''s $(x)'");
        assert_eq!(shell_word("runs/a.yaml"), "runs/a.yaml");
        assert_eq!([csv_text("=1+1"), csv_text("-2.5"), csv_text("a")], ["'=1+1", "-2.5", "a"]);
        assert_eq!(printable("a\u{1b}[2J"), r"a\u{1b}[2J");
    }

    #[test]
    fn numbers_keep_their_leading_digits() {
        assert_eq!(
            [4.71049, 23230.4, -0.0123456, 2e-7].map(figure),
            ["4.710", "23230", "-0.01235", "2.000e-7"]
        );
        assert_eq!([4.2e-6, 0.99999e-3, 61.0].map(duration), ["4.20 µs", "1.00 ms", "61.0 s"]);
    }
}
