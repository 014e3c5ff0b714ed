//! MATLAB's `.mat` files of version 5, which `save -v6` and `save -v7` write.
//!
//! `matfile` decodes the variables. It is given one at a time, since it refuses a whole file for one
//! variable of a class that it does not know, and takes a file that is cut off for a shorter one.

use std::io::{self, ErrorKind, Read};

use flate2::read::ZlibDecoder;
use matfile::{MatFile, NumericData};

use super::MAX_BYTES;
use super::variable::{Origin, Values, Variable};

const HEADER_BYTES: usize = 128;
/// The kinds of element that hold a variable.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;

/// Reads a number in the file's byte order.
type Word = fn([u8; 4]) -> u32;

/// The file's byte order, if its header ends with the marks of version 5.
fn byte_order(bytes: &[u8]) -> Option<Word> {
    match bytes.get(HEADER_BYTES - 4..HEADER_BYTES)? {
        b"\x00\x01IM" => Some(u32::from_le_bytes),
        b"\x01\x00MI" => Some(u32::from_be_bytes),
        _ => None,
    }
}

/// An item for each variable, with `None` for one that is no full array of numbers. The result is
/// `None` if this is not such a file.
pub(super) fn read(bytes: &[u8]) -> Option<io::Result<Vec<Option<Variable>>>> {
    byte_order(bytes).map(|word| variables(bytes, word))
}

fn variables(bytes: &[u8], word: Word) -> io::Result<Vec<Option<Variable>>> {
    let (header, mut rest) = bytes.split_at(HEADER_BYTES);
    let mut variables = Vec::new();
    while !rest.is_empty() {
        let mut element = Element::take(&mut rest, word)?;
        let mut unpacked = Vec::new();
        if element.kind == COMPRESSED {
            ZlibDecoder::new(element.contents).take(MAX_BYTES).read_to_end(&mut unpacked)?;
            element = Element::take(&mut &unpacked[..], word)?;
        }
        if element.kind != MATRIX {
            return Err(io::Error::other("a part of it is not a variable"));
        }
        let alone = MatFile::parse(header.chain(element.whole)).ok();
        variables.push(alone.and_then(|file| file.arrays().first().map(variable)));
    }
    Ok(variables)
}

/// A tag of two words, the kind and the length, and that many bytes.
struct Element<'a> {
    kind: u32,
    contents: &'a [u8],
    whole: &'a [u8],
}

impl<'a> Element<'a> {
    fn take(bytes: &mut &'a [u8], word: Word) -> io::Result<Self> {
        let (&kind, rest) = bytes.split_first_chunk().ok_or(ErrorKind::UnexpectedEof)?;
        let (&length, rest) = rest.split_first_chunk().ok_or(ErrorKind::UnexpectedEof)?;
        let (contents, rest) =
            rest.split_at_checked(word(length) as usize).ok_or(ErrorKind::UnexpectedEof)?;
        let whole = &bytes[..bytes.len() - rest.len()];
        *bytes = rest;
        Ok(Self { kind: word(kind), contents, whole })
    }
}

fn variable(array: &matfile::Array) -> Variable {
    fn widened<T: Copy>(real: &[T], widen: fn(T) -> f64) -> Values {
        Values::Real(real.iter().copied().map(widen).collect())
    }
    let values = match array.data() {
        NumericData::Double { real, imag: None } => Values::Real(real.clone()),
        NumericData::Single { real, imag: None } => widened(real, f64::from),
        NumericData::Int8 { real, imag: None } => widened(real, f64::from),
        NumericData::UInt8 { real, imag: None } => widened(real, f64::from),
        NumericData::Int16 { real, imag: None } => widened(real, f64::from),
        NumericData::UInt16 { real, imag: None } => widened(real, f64::from),
        NumericData::Int32 { real, imag: None } => widened(real, f64::from),
        NumericData::UInt32 { real, imag: None } => widened(real, f64::from),
        NumericData::Int64 { real, imag: None } => widened(real, |value| value as f64),
        NumericData::UInt64 { real, imag: None } => widened(real, |value| value as f64),
        _ => Values::Complex,
    };
    Variable {
        name: Some(array.name().to_owned()),
        origin: Origin::Matlab,
        shape: array.size().clone(),
        column_major: true,
        values,
    }
}
