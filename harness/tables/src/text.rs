//! Bytes to text: gzip, byte-order marks, UTF-16, Windows code pages and line ends.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::bufread::MultiGzDecoder;

use super::{at_line, in_file};
use crate::error::{Error, Result, suggestion};

/// The unit in which size limits are stated.
pub const MEGABYTE: usize = 1_000_000;
/// The first bytes of a gzip file.
const GZIP: [u8; 2] = [0x1f, 0x8b];

/// How a file spelled its characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16 {
        big_endian: bool,
    },
    Utf32 {
        big_endian: bool,
    },
    /// Anything else. Nothing marks a code page, but digits are the same in all of them.
    Windows1252,
}

impl Encoding {
    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16 { .. } => "UTF-16",
            Self::Utf32 { .. } => "UTF-32",
            Self::Windows1252 => "Windows-1252",
        }
    }

    /// What to tell a user whose names are taken from this text, if they may be misspelt.
    pub fn caveat(self, name: &str) -> Option<String> {
        (self == Self::Windows1252).then(|| {
            format!("{name} is not UTF-8, and was read as Windows-1252; if names look wrong, save it as UTF-8")
        })
    }

    /// UTF-16 or UTF-32, known by a byte-order mark or by where the zero bytes fall.
    fn wide(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => {
                Some(Self::Utf32 { big_endian: false })
            }
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => {
                Some(Self::Utf32 { big_endian: true })
            }
            [0xff, 0xfe, ..] => Some(Self::Utf16 { big_endian: false }),
            [0xfe, 0xff, ..] => Some(Self::Utf16 { big_endian: true }),
            _ => [false, true].into_iter().find_map(|big_endian| {
                let units = bytes.chunks_exact(2).take(2048);
                let latin = units.clone().filter(|unit| {
                    unit[usize::from(!big_endian)] == 0 && unit[usize::from(big_endian)] != 0
                });
                (2 * latin.count() > units.len()).then_some(Self::Utf16 { big_endian })
            }),
        }
    }
}

/// Text whose lines end in `\n`, without byte-order marks.
#[derive(Debug)]
pub struct Text {
    pub content: String,
    pub encoding: Encoding,
}

impl Text {
    /// Reads a whole file of at most `limit` bytes. For a gzip file that is the size once unpacked.
    pub fn read(path: &Path, limit: usize) -> Result<Self> {
        let (name, file) = (path.display().to_string(), open(path)?);
        if file.metadata().is_ok_and(|found| found.len() > limit as u64) {
            return Err(too_large(&name, "the file", limit));
        }
        let reader = unpacked(&name, BufReader::new(file))?;
        Self::decode(&name, read_all(&name, reader, limit)?)
    }

    pub fn decode(name: &str, bytes: Vec<u8>) -> Result<Self> {
        refuse_archive(name, &bytes)?;
        let text = Self::convert(bytes);
        if let Some(at) = text.content.find('\0') {
            let line = line_at(&text.content, at);
            return Err(at_line(name, line, "a zero byte: the file is damaged, or is not text"));
        }
        if text.content.trim().is_empty() {
            return Err(in_file(name, "the file is empty"));
        }
        Ok(text)
    }

    fn convert(bytes: Vec<u8>) -> Self {
        let (content, encoding) = match Encoding::wide(&bytes) {
            Some(encoding @ Encoding::Utf16 { big_endian }) => {
                let decoder = if big_endian { UTF_16BE } else { UTF_16LE };
                (decoder.decode_without_bom_handling(&bytes).0.into_owned(), encoding)
            }
            Some(encoding @ Encoding::Utf32 { big_endian }) => {
                let code = if big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                let letter = |&unit| char::from_u32(code(unit)).unwrap_or('\u{fffd}');
                (bytes.as_chunks().0.iter().map(letter).collect(), encoding)
            }
            _ => match String::from_utf8(bytes) {
                Ok(content) => (content, Encoding::Utf8),
                Err(error) => (legacy(error.as_bytes()), Encoding::Windows1252),
            },
        };
        Self { content: tidy(content), encoding }
    }
}

/// Reads `bytes` as Windows-1252, or only their stray bytes if they are mostly UTF-8.
fn legacy(bytes: &[u8]) -> String {
    let decode = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    let text: String = if sound >= stray {
        bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), decode(chunk.invalid())])
            .collect()
    } else {
        decode(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)).into()
    };
    // The bytes that this code page leaves unassigned come from another one.
    text.replace(|c| ('\u{80}'..='\u{9f}').contains(&c), "\u{fffd}")
}

/// Settles line ends, and drops byte-order marks (joined files have several), the fences of
/// Markdown and DOS's end mark. Every line keeps its number.
fn tidy(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    if text.contains('\u{feff}') {
        text = text.replace('\u{feff}', "");
    }
    if text.contains("```") {
        let lines = text.split('\n').map(|line| if line.starts_with("```") { "" } else { line });
        text = lines.collect::<Vec<_>>().join("\n");
    }
    text.truncate(text.trim_end_matches('\u{1a}').len());
    text
}

/// The line that holds byte `offset`.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// The lines of a file of any length, read as they are asked for.
pub struct Lines {
    name: String,
    reader: Box<dyn BufRead + Send>,
    /// The most bytes in a line.
    limit: usize,
    /// Lines that are decoded and not yet given out.
    ready: std::vec::IntoIter<String>,
}

impl Lines {
    pub fn open(path: &Path, limit: usize) -> Result<Self> {
        Self::new(&path.display().to_string(), BufReader::new(open(path)?), limit)
    }

    pub fn new(name: &str, reader: impl BufRead + Send + 'static, limit: usize) -> Result<Self> {
        let mut reader = unpacked(name, reader)?;
        let head = reader.fill_buf().map_err(|error| unreadable(name, &error))?;
        refuse_archive(name, head)?;
        // Only in a narrow encoding is the byte `\n` always a line end.
        let reader: Box<dyn BufRead + Send> = if Encoding::wide(head).is_some() {
            Box::new(io::Cursor::new(Text::decode(name, read_all(name, reader, limit)?)?.content))
        } else {
            reader
        };
        Ok(Self { name: name.to_owned(), reader, limit, ready: Vec::new().into_iter() })
    }
}

impl Iterator for Lines {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.len() == 0 {
            let mut bytes = Vec::new();
            match self.reader.by_ref().take(self.limit as u64 + 1).read_until(b'\n', &mut bytes) {
                Ok(0) => return None,
                Ok(length) if length <= self.limit => {}
                Ok(_) => return Some(Err(too_large(&self.name, "a line", self.limit))),
                Err(error) => return Some(Err(unreadable(&self.name, &error))),
            }
            let text = Text::convert(bytes).content;
            self.ready = text.lines().map(str::to_owned).collect::<Vec<_>>().into_iter();
        }
        self.ready.next().map(Ok)
    }
}

fn open(path: &Path) -> Result<File> {
    File::open(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound => in_file(path.display(), format!("no such file{}", near(path))),
        _ => unreadable(&path.display().to_string(), &error),
    })
}

/// The bytes of `reader`, unpacked if they are gzip. The content decides, not the file's name.
fn unpacked(
    name: &str,
    mut reader: impl BufRead + Send + 'static,
) -> Result<Box<dyn BufRead + Send>> {
    let head = reader.fill_buf().map_err(|error| unreadable(name, &error))?;
    Ok(if head.starts_with(&GZIP) {
        Box::new(BufReader::new(MultiGzDecoder::new(reader)))
    } else {
        Box::new(reader)
    })
}

/// A suggestion from among the files beside `path`.
fn near(path: &Path) -> String {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let entries = folder.read_dir().into_iter().flatten().flatten().take(10_000);
    let names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    suggestion(&wanted, names.iter().map(String::as_str))
}

fn read_all(name: &str, reader: impl Read, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    match reader.take(limit as u64 + 1).read_to_end(&mut bytes) {
        Ok(length) if length <= limit => Ok(bytes),
        Ok(_) => Err(too_large(name, "the file", limit)),
        Err(error) => Err(unreadable(name, &error)),
    }
}

fn refuse_archive(name: &str, bytes: &[u8]) -> Result<()> {
    let cause = match bytes {
        [b'P', b'K', 3, 4, ..] => {
            "this is a ZIP archive or a workbook; unpack it, or save it as CSV"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => "this is an Excel workbook; save it as CSV",
        [0x1f, 0x8b, ..] => "this file was compressed twice; unpack it first",
        [0xfd, b'7', b'z', ..]
        | [0x28, 0xb5, 0x2f, 0xfd, ..]
        | [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => {
            "this file is compressed, and not with gzip; unpack it first"
        }
        _ if bytes.get(257..262) == Some(b"ustar") && bytes[..257].contains(&0) => {
            "this is a tar archive; unpack it first"
        }
        _ => return Ok(()),
    };
    Err(in_file(name, cause))
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    match error.kind() {
        ErrorKind::IsADirectory => in_file(name, "this is a folder, not a file"),
        // Reading from a disk gives neither of these, and unpacking does.
        ErrorKind::UnexpectedEof | ErrorKind::InvalidInput if error.raw_os_error().is_none() => {
            in_file(name, format!("the gzip data is damaged or cut short: {error}"))
        }
        _ => in_file(name, format!("cannot read it: {error}")),
    }
}

pub fn too_large(name: &str, what: &str, limit: usize) -> Error {
    in_file(name, format!("{what} is over the limit of {} MB", limit / MEGABYTE))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn gzip_is_unpacked_up_to_the_limit() {
        let pack = |text: &str| {
            let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
            packer.write_all(text.as_bytes()).unwrap();
            packer.finish().unwrap()
        };
        let file = tempfile::NamedTempFile::new().unwrap();
        let read = |bytes: &[u8]| {
            std::fs::write(file.path(), bytes).unwrap();
            Text::read(file.path(), MEGABYTE).map_or_else(|error| error.0, |text| text.content)
        };
        let joined = [pack("a\r\n"), pack("b\r\n")].concat();
        assert_eq!(read(&joined), "a\nb\n");
        let lines = Lines::open(file.path(), MEGABYTE).unwrap();
        assert_eq!(lines.collect::<Result<Vec<_>>>().unwrap(), ["a", "b"]);
        assert!(read(&joined[..joined.len() - 5]).contains("damaged or cut short"));
        assert!(read(&pack(&"0\n".repeat(MEGABYTE))).contains("over the limit of 1 MB"));
    }
}
