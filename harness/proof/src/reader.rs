//! Reads steps and their numbers, and says where a proof fails.

use std::fmt;
use std::io::{BufRead, ErrorKind};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a proof was refused.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// The number of the step in this problem's proof, from 1. It is 0 before the first.
    pub step: u64,
    /// The byte that names the step's kind.
    pub tag: u8,
    /// Where the step starts in the file, in bytes.
    pub offset: u64,
    /// What is wrong with it.
    pub cause: String,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { step, tag, offset, cause } = self;
        match step {
            0 => write!(f, "at byte {offset}: {cause}"),
            _ => write!(f, "step {step} ({}) at byte {offset}: {cause}", tag.escape_ascii()),
        }
    }
}

impl std::error::Error for Error {}

#[derive(Debug)]
pub(crate) struct Reader<R> {
    source: R,
    bytes_read: u64,
    step: u64,
    tag: u8,
    offset: u64,
}

impl<R: BufRead> Reader<R> {
    pub(crate) fn new(source: R) -> Self {
        Self { source, bytes_read: 0, step: 0, tag: 0, offset: 0 }
    }

    pub(crate) fn begin_proof(&mut self) {
        self.step = 0;
        self.offset = self.bytes_read;
    }

    /// Reads the byte that names the next step.
    pub(crate) fn next_step(&mut self) -> Result<()> {
        let offset = self.bytes_read;
        [self.tag] = self.bytes()?;
        self.offset = offset;
        self.step += 1;
        Ok(())
    }

    /// The kind of the step being read.
    pub(crate) fn step(&self) -> u8 {
        self.tag
    }

    pub(crate) fn is_at_end(&mut self) -> Result<bool> {
        match self.source.fill_buf() {
            Ok(rest) => Ok(rest.is_empty()),
            Err(error) => self.fail(error),
        }
    }

    pub(crate) fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.bytes_read += N as u64;
        match self.source.read_exact(&mut bytes) {
            Ok(()) => Ok(bytes),
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                self.fail("the file is cut off")
            }
            Err(error) => self.fail(error),
        }
    }

    /// A whole number of four bytes, which must be under `count`.
    pub(crate) fn index(&mut self, count: usize) -> Result<usize> {
        let index = u32::from_le_bytes(self.bytes()?) as usize;
        self.require(index < count, "an index or a count is out of range")?;
        Ok(index)
    }

    /// Any number of eight bytes but NaN.
    pub(crate) fn number(&mut self) -> Result<f64> {
        let number = f64::from_le_bytes(self.bytes()?);
        self.require(!number.is_nan(), "a number is NaN")?;
        Ok(number)
    }

    /// Fills `numbers` with values from 0 to `most`. Before each eight there is a byte that marks
    /// those that are given, and a given one is the upper half of its eight bytes.
    pub(crate) fn multipliers(&mut self, numbers: &mut [f64], most: f64) -> Result<()> {
        for eight in numbers.chunks_mut(8) {
            let [mut given] = self.bytes()?;
            self.require(u32::from(given) >> eight.len() == 0, "there are too many multipliers")?;
            eight.fill(0.0);
            while given != 0 {
                let number = f64::from_bits(u64::from(u32::from_le_bytes(self.bytes()?)) << 32);
                self.require(number > 0.0 && number <= most, "a multiplier is out of range")?;
                eight[given.trailing_zeros() as usize] = number;
                given &= given - 1;
            }
        }
        Ok(())
    }

    pub(crate) fn require(&self, holds: bool, cause: &str) -> Result<()> {
        if holds { Ok(()) } else { self.fail(cause) }
    }

    #[cold]
    pub(crate) fn fail<T>(&self, cause: impl ToString) -> Result<T> {
        Err(Error { step: self.step, tag: self.tag, offset: self.offset, cause: cause.to_string() })
    }
}
