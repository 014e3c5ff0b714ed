//! The syntax of a `--solver` value.
//!
//! ```text
//! list    = entry, entry, …
//! entry   = [LABEL=] NAME [settings]  |  [LABEL=] exec [settings] : COMMAND
//! settings = "[" key=value, key=[value, value, …], … "]"
//! ```
//!
//! A command is the whole rest of the list, whatever characters it holds.

/// The most combinations that the lists of values in one entry may make.
const MAX_COMBINATIONS: usize = 1000;

/// One entry of a list.
#[derive(Debug, PartialEq)]
pub(super) struct Entry<'a> {
    pub(super) label: Option<&'a str>,
    pub(super) target: Target<'a>,
    settings: Vec<Setting<'a>>,
}

#[derive(Debug, PartialEq, Clone, Copy)]
pub(super) enum Target<'a> {
    Named(&'a str),
    Command(&'a str),
}

#[derive(Debug, PartialEq)]
struct Setting<'a> {
    key: &'a str,
    values: Vec<&'a str>,
}

/// One value for each of an entry's keys.
pub(crate) type Combination<'a> = Vec<(&'a str, &'a str)>;

/// Every combination of the values in `[key=value,…]`. Families take their parameters this way too.
pub(crate) fn combinations(settings: &str) -> Result<Vec<Combination<'_>>, String> {
    Ok(combine(&parse_settings(settings)?))
}

fn combine<'a>(settings: &[Setting<'a>]) -> Vec<Combination<'a>> {
    settings.iter().fold(vec![Vec::new()], |starts, Setting { key, values }| {
        let extend = |start: &Combination<'a>| -> Vec<_> {
            values.iter().map(|value| [&start[..], &[(*key, *value)]].concat()).collect()
        };
        starts.iter().flat_map(extend).collect()
    })
}

impl<'a> Entry<'a> {
    /// Every combination of its values. The last key varies fastest.
    pub(super) fn combinations(&self) -> Vec<Combination<'a>> {
        combine(&self.settings)
    }

    /// The label of one combination: the entry's own, followed by the values that tell this
    /// combination from the others.
    pub(super) fn label_of(&self, combination: &Combination) -> Option<String> {
        let varied: Vec<_> = (self.settings.iter().zip(combination))
            .filter(|(setting, _)| setting.values.len() > 1)
            .map(|(_, (key, value))| format!("{key}={value}"))
            .collect();
        let suffix =
            if varied.is_empty() { String::new() } else { format!("[{}]", varied.join(",")) };
        self.label.map(|label| format!("{label}{suffix}"))
    }
}

/// The entries of `list`. Text for which `is_name` holds is a backend's name as it stands, even if
/// it has brackets or an equals sign.
pub(super) fn parse<'a>(
    list: &'a str,
    is_name: impl Fn(&str) -> bool,
) -> Result<Vec<Entry<'a>>, String> {
    let mut entries = Vec::new();
    let mut rest = Some(list);
    while let Some(text) = rest {
        let entry;
        (entry, rest) = first_entry(text, &is_name)?;
        entries.push(entry);
    }
    Ok(entries)
}

/// The first entry of `list`, and what follows its comma.
fn first_entry<'a>(
    list: &'a str,
    is_name: impl Fn(&str) -> bool,
) -> Result<(Entry<'a>, Option<&'a str>), String> {
    // Each equals sign before the name moves the start of the name, and lengthens the label.
    let mut start = 0;
    let (target, settings, rest) = loop {
        let text = list[start..].trim_start();
        if let Some((settings, command)) = external(text) {
            break (Target::Command(command.trim()), settings, None);
        }
        let (entry, rest) = split_outside_brackets(text, ',');
        let entry = entry.trim_end();
        if is_name(entry) {
            break (Target::Named(entry), "", rest);
        }
        if let (before, Some(_)) = split_outside_brackets(entry, '=') {
            start = list.len() - text.len() + before.len() + 1;
            continue;
        }
        let (name, settings) = entry.split_at(entry.find('[').unwrap_or(entry.len()));
        break (Target::Named(name.trim_end()), settings, rest);
    };
    let label = start.checked_sub(1).map(|end| list[..end].trim());
    if label.is_some_and(|label| label.is_empty() || label.contains(char::is_control)) {
        return Err("a label is one line of text before the `=`, as in mine=bcd".to_owned());
    }
    Ok((Entry { label, target, settings: parse_settings(settings)? }, rest))
}

/// The settings and the command, if `text` starts with `exec:` or `exec[…]:`.
fn external(text: &str) -> Option<(&str, &str)> {
    let (settings, command) = split_outside_brackets(text.strip_prefix("exec")?, ':');
    let is_one_group = |text: &str| {
        text.starts_with('[')
            && text.ends_with(']')
            && [',', '=']
                .iter()
                .all(|&separator| split_outside_brackets(text, separator).1.is_none())
    };
    (settings.is_empty() || is_one_group(settings)).then_some((settings, command?))
}

/// Reads `[key=value,…]`, or nothing.
fn parse_settings(text: &str) -> Result<Vec<Setting<'_>>, String> {
    let malformed = || {
        format!(
            "cannot read `{text}`: write parameters as [key=value,key=[value,value]], in quotes"
        )
    };
    let mut rest = match text {
        "" => None,
        _ => Some(bracketed(text).ok_or_else(malformed)?).filter(|inner| !inner.trim().is_empty()),
    };
    let (mut settings, mut combinations) = (Vec::<Setting>::new(), 1);
    while let Some(remaining) = rest {
        let setting;
        (setting, rest) = split_outside_brackets(remaining, ',');
        let (key, values) = setting.split_once('=').ok_or_else(malformed)?;
        let (key, values) = (key.trim(), values.trim());
        let values: Vec<_> =
            bracketed(values).unwrap_or(values).split(',').map(str::trim).collect();
        if values.iter().chain([&key]).any(|word| word.is_empty() || word.contains(['[', ']'])) {
            return Err(malformed());
        }
        if settings.iter().any(|earlier| earlier.key == key) {
            return Err(format!("`{key}` is set twice; to try two values, write {key}=[A,B]"));
        }
        combinations *= values.len();
        if combinations > MAX_COMBINATIONS {
            return Err(format!("`{text}` makes more than {MAX_COMBINATIONS} combinations"));
        }
        settings.push(Setting { key, values });
    }
    Ok(settings)
}

fn bracketed(text: &str) -> Option<&str> {
    text.strip_prefix('[')?.strip_suffix(']')
}

/// Splits at the first `separator` that is not within square brackets, if there is one.
fn split_outside_brackets(text: &str, separator: char) -> (&str, Option<&str>) {
    let mut depth = 0_usize;
    let found = text.find(|character| {
        match character {
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        character == separator && depth == 0
    });
    found.map_or((text, None), |at| (&text[..at], Some(&text[at + separator.len_utf8()..])))
}
