//! Gains and powers in the array files of NumPy and MATLAB: `.npy`, `.npz` and `.mat`.

mod axes;
mod contents;
mod gains;
mod link_values;
mod matlab;
mod numpy;
#[cfg(test)]
mod tests;
mod variable;

use std::fmt;
use std::path::{Path, PathBuf};

pub use axes::Axes;
pub use gains::Gains;

/// The most that one variable may unpack to. MATLAB's version 5 has the same limit.
const MAX_BYTES: u64 = 1 << 31;
/// HDF5 is among them so that its users are told the way out.
const EXTENSIONS: [&str; 5] = ["npy", "npz", "mat", "h5", "hdf5"];

/// An array file, and perhaps one of its variables.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ArrayFile {
    pub path: PathBuf,
    variable: Option<String>,
}

/// What the user says of the arrays, beside their file.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Settings {
    /// A number, or the name of a variable beside the gains. The default is 1.
    pub noise: Option<String>,
    /// The same, for the power limit.
    pub max_power: Option<String>,
    /// The order of the gains' axes. Without it, a matrix is [receiver, sender].
    pub axes: Option<Axes>,
}

/// The user's powers for a list of problems.
#[derive(Debug)]
pub struct Powers {
    /// A power for each link of each problem.
    pub rows: Vec<Vec<f64>>,
    /// Says which variable and which order of axes was taken.
    pub note: String,
}

impl ArrayFile {
    /// `gains.mat`, or `gains.mat:G` for one variable. It is `None` for a name of another kind.
    pub fn named(name: &Path) -> Option<Self> {
        let is_array = |path: &Path| {
            let extension = path.extension().unwrap_or_default();
            EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        if is_array(name) {
            return Some(Self { path: name.to_owned(), variable: None });
        }
        let (path, variable) = name.to_str().filter(|_| !name.exists())?.rsplit_once(':')?;
        is_array(Path::new(path))
            .then(|| Self { path: path.into(), variable: Some(variable.to_owned()) })
    }

    /// A Shannon problem for each matrix of gains, with weights of 1 and no prices.
    pub fn gains(&self, settings: &Settings) -> Result<Gains, crate::Error> {
        gains::read(self, settings).map_err(|cause| self.refuse(cause))
    }

    /// Powers for this many `problems`, which have this many `links` each.
    pub fn powers(
        &self,
        problems: usize,
        links: usize,
        settings: &Settings,
    ) -> Result<Powers, crate::Error> {
        link_values::powers(self, problems, links, settings).map_err(|cause| self.refuse(cause))
    }

    fn refuse(&self, cause: String) -> crate::Error {
        crate::input::in_file(self.path.display(), cause)
    }
}

impl fmt::Display for ArrayFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        self.variable.iter().try_for_each(|variable| write!(f, ":{variable}"))
    }
}
