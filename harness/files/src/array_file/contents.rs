//! Opening an array file of any kind, and choosing one of its variables.

use std::fs;
use std::io::ErrorKind;

use super::variable::Variable;
use super::{ArrayFile, matlab, numpy};

const HDF5: &[u8] = b"\x89HDF\r\n\x1a\n";

/// The arrays of numbers in a file.
pub(super) struct Contents {
    pub(super) variables: Vec<Variable>,
    /// How many of its variables are something else.
    others: usize,
}

impl Contents {
    /// The file's first bytes decide its kind, whatever its name.
    pub(super) fn read(file: &ArrayFile) -> Result<Self, String> {
        let bytes = fs::read(&file.path).map_err(|error| format!("cannot read it: {error}"))?;
        let found = if bytes.starts_with(b"\x93NUMPY") {
            numpy::read_npy(&bytes[..], None).map(|variable| vec![variable])
        } else if bytes.starts_with(b"PK") {
            numpy::read_npz(&bytes)
        } else {
            matlab::read(&bytes).ok_or_else(|| why_unknown(&bytes))?
        };
        let found = found.map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => "the file is cut off".to_owned(),
            _ => format!("the file is damaged: {}", error.to_string().lines().next().unwrap_or("")),
        })?;
        let others = found.iter().filter(|variable| variable.is_none()).count();
        let variables: Vec<_> = found.into_iter().flatten().collect();
        let whole = |variable: &Variable| {
            variable.real().map_or(true, |values| Some(values.len()) == variable.size())
        };
        match variables.iter().find(|variable| !whole(variable)) {
            Some(variable) => Err(format!("the file is damaged: {variable} has too few entries")),
            None => Ok(Self { variables, others }),
        }
    }

    pub(super) fn named(&self, name: &str) -> Result<&Variable, String> {
        let found = self.variables.iter().find(|variable| variable.name.as_deref() == Some(name));
        found.ok_or_else(|| format!("it has no array of numbers called `{name}`; {}", self.list()))
    }

    /// The variable that `file` names, or else the only one there is, or else the only one that
    /// `fits`. Complex ones count only if no real one fits.
    pub(super) fn choose(
        &self,
        file: &ArrayFile,
        wanted: &str,
        fits: impl Fn(&Variable) -> bool,
    ) -> Result<&Variable, String> {
        if let Some(name) = &file.variable {
            return self.named(name);
        }
        if let ([only], 0) = (&self.variables[..], self.others) {
            return Ok(only);
        }
        let mut fitting: Vec<_> = self.variables.iter().filter(|variable| fits(variable)).collect();
        if fitting.iter().any(|variable| variable.is_real()) {
            fitting.retain(|variable| variable.is_real());
        }
        match fitting[..] {
            [] => Err(format!("no variable has the shape of {wanted}; {}", self.list())),
            [only] => Ok(only),
            [first, ..] => Err(format!(
                "{} could each be {wanted}; choose one, as in {}:{}",
                listed(fitting.iter().copied()),
                file.path.display(),
                first.name.as_deref().unwrap_or_default()
            )),
        }
    }

    fn list(&self) -> String {
        let arrays = match self.variables.is_empty() {
            true => "no array of numbers".to_owned(),
            false => listed(&self.variables),
        };
        if self.others == 0 {
            return format!("it holds {arrays}");
        }
        format!(
            "it holds {arrays}, and {} that easyo cannot read, such as text, a struct, a cell, a \
             sparse matrix or float16; save each as a full array of doubles",
            crate::input::counted(self.others, "variable")
        )
    }
}

pub(super) fn listed<'a>(variables: impl IntoIterator<Item = &'a Variable>) -> String {
    Vec::from_iter(variables.into_iter().map(Variable::to_string)).join(", ")
}

fn why_unknown(bytes: &[u8]) -> &'static str {
    if bytes.starts_with(b"MATLAB 7.3") {
        "this is a MATLAB 7.3 file, which is HDF5, and easyo reads version 5; in MATLAB, load it \
         and save it again with save('gains.mat', 'G', '-v7')"
    } else if bytes.starts_with(HDF5) {
        "this is an HDF5 file, which easyo does not read; load the array with h5py and write it \
         with numpy.save, or with h5read and save(…, '-v7') in MATLAB"
    } else if bytes.is_empty() {
        "the file is empty"
    } else {
        "this is not a .npy, .npz or MATLAB version 5 file; write one with numpy.save, or with \
         save('-v7', 'gains.mat', 'G') in MATLAB or Octave"
    }
}
