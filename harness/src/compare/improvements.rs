//! Answers that beat a best known value of `standard`.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::comparison::Comparison;
use super::failures::temporary_folder;
use crate::error::Result;
use crate::input::counted;
use crate::output::{OutputFolder, write_file};
use crate::report::{Table, grouped};

pub(super) const IMPROVEMENTS: &str = "improvements.csv";
/// An answer must gain this gap. Less is only a closer approach to the same local optimum.
pub(super) const LEAST_GAIN: f64 = 1e-6;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Improvement {
    pub(super) input: String,
    pub(super) problem: String,
    pub(super) solver: String,
    pub(super) best_known: Option<f64>,
    pub(super) objective: f64,
    pub(super) power: Vec<f64>,
}

impl Comparison {
    /// Saves their powers in `out`, or else in a new temporary folder.
    pub(crate) fn save_improvements(&mut self, out: Option<&OutputFolder>) -> Result<()> {
        if self.improvements.is_empty() {
            return Ok(());
        }
        let csv = Table::of_objects(&json!(self.improvements)).csv();
        let folder = out.map_or_else(temporary_folder, |out| Ok(out.path().to_owned()))?;
        let path = folder.join(IMPROVEMENTS);
        match out {
            Some(out) => out.write(IMPROVEMENTS, csv)?,
            None => write_file(&path, csv)?,
        }
        self.improvements_file = Some(path);
        Ok(())
    }

    /// A sentence for each backend that has any.
    pub(super) fn news(&self) -> Vec<String> {
        let place = match &self.improvements_file {
            Some(path) => path.display().to_string(),
            None => "the results, under `improvements`".to_owned(),
        };
        let sentence = |own: &Vec<&Improvement>| {
            let Improvement { solver, input, problem, .. } = own[0];
            let count = counted(own.len(), "problem");
            format!(
                "{solver} beat the best known value on {count}, first {input}, {problem}. Its \
                 powers are in {place}."
            )
        };
        grouped(&self.improvements, |one| &one.solver).iter().map(sentence).collect()
    }
}
