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

/// `message`, followed by the last lines of the program's standard error if it wrote any.
pub(crate) fn with_stderr(mut message: String, stderr: &[u8]) -> String {
    let lines: Vec<_> = stderr.trim_ascii_end().split_inclusive(|&byte| byte == b'\n').collect();
    if !lines.is_empty() {
        message.push_str("\nits standard error ends with:");
    }
    for line in &lines[lines.len().saturating_sub(TAIL_LINES)..] {
        message.push_str("\n  ");
        message.push_str(&excerpt(line));
    }
    message
}
