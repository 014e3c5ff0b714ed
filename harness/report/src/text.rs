//! Users' text and our numbers, made fit for where they go.

use std::borrow::Cow;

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

/// The shell command that runs this program again, with `arguments`.
pub fn command_line<'a>(arguments: impl IntoIterator<Item = &'a str>) -> String {
    let program = std::env::args_os().next().and_then(|name| name.into_string().ok());
    let program = shell_word(program.as_deref().unwrap_or("easyo")).into_owned();
    arguments.into_iter().fold(program, |line, word| format!("{line} {}", shell_word(word)))
}

/// `text` as a CSV cell that a spreadsheet will not run as a formula. Numbers stay as they are.
pub fn csv_text(text: &str) -> Cow<'_, str> {
    let risky = text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']);
    if risky && text.parse::<f64>().is_err() { format!("'{text}").into() } else { text.into() }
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
