//! A program's output, made short and safe enough to quote in a message.

const EXCERPT_CHARACTERS: usize = 200;
const TAIL_LINES: usize = 20;

/// The start of `bytes`, on one line.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes);
    let mut characters = text.trim_end().chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut excerpt: String = characters.by_ref().take(EXCERPT_CHARACTERS).collect();
    if characters.next().is_some() {
        excerpt.push('…');
    }
    excerpt
}

/// The last lines of a program's standard error, or `None` if it wrote nothing.
pub(crate) fn tail(stderr: &[u8]) -> Option<String> {
    let lines: Vec<_> = stderr.trim_ascii_end().split_inclusive(|&byte| byte == b'\n').collect();
    let last = lines[lines.len().saturating_sub(TAIL_LINES)..].iter().map(|line| excerpt(line));
    (!lines.is_empty()).then(|| last.collect::<Vec<_>>().join("\n"))
}
