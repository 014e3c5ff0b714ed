//! The flags of `solve`, `check-proof` and `compare` for the array files of NumPy and MATLAB.

use std::path::{Path, PathBuf};

use easyo_files::array_file::{ArrayFile, Axes, Settings};

use crate::error::{Error, Result};
use crate::output;

#[derive(clap::Args)]
pub(super) struct GainFlags {
    /// The noise power at each receiver, or the name of a variable beside the gains [default: 1]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    noise: Option<String>,
    /// Each sender's power limit, or the name of a variable beside the gains [default: 1]
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    max_power: Option<String>,
    /// The order of the gains' axes, such as sender,receiver,problem [default: receiver,sender, with the problem on whichever side fits]
    #[arg(long, value_name = "A,B,C")]
    axes: Option<Axes>,
}

#[derive(clap::Args)]
pub(super) struct ArrayFlags {
    #[command(flatten)]
    pub(super) gains: GainFlags,
    /// Score your own powers, one for each link of each problem; FILE:NAME chooses a variable
    #[arg(long, value_name = "FILE")]
    powers: Option<PathBuf>,
}

impl GainFlags {
    /// It is an error to give any if none of the `inputs` is an array file.
    pub(super) fn settings(&self, inputs: &[impl AsRef<Path>]) -> Result<Settings> {
        let settings = self.stated();
        let is_array = inputs.iter().any(|name| ArrayFile::named(name.as_ref()).is_some());
        if !is_array && settings != Settings::default() {
            let cause = "--noise, --max-power and --axes are only for gains in a .npy, .npz or \
                         .mat file; other inputs state their own";
            return Err(Error::Input(cause.to_owned()));
        }
        Ok(settings)
    }

    fn stated(&self) -> Settings {
        let Self { noise, max_power, axes } = self;
        Settings { noise: noise.clone(), max_power: max_power.clone(), axes: axes.clone() }
    }
}

impl ArrayFlags {
    /// The file that `--powers` names.
    pub(super) fn powers_file(&self) -> Result<Option<ArrayFile>> {
        let open = |name: &Path| {
            let cause = || format!("--powers: {} is not a .npy, .npz or .mat file", name.display());
            ArrayFile::named(name).ok_or_else(|| Error::Input(cause()))
        };
        self.powers.as_deref().map(open).transpose()
    }

    /// The powers in `file`, for this many `problems` with these numbers of `links`.
    pub(super) fn read_powers(
        &self,
        file: &ArrayFile,
        problems: usize,
        mut links: impl Iterator<Item = usize>,
    ) -> Result<Vec<Vec<f64>>> {
        let size = links.next().unwrap_or(0);
        if links.any(|other| other != size) {
            let cause = "--powers: the problems differ in size, so one array cannot hold their \
                         powers; score one size at a time";
            return Err(Error::Input(cause.to_owned()));
        }
        let powers = file.powers(problems, size, &self.gains.stated())?;
        output::note(powers.note);
        Ok(powers.rows)
    }
}
